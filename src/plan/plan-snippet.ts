import { formatDirective, hasDirective, type Snippet } from "../extract/snippet.js";
import { childrenOf, type Node } from "../json/node.js";
import type { MappedText } from "../text/mapped-text.js";
import { collecting, type Problem, problemAt, withCode } from "../text/problem.js";
import { placeOfLine } from "../text/source-file.js";
import { bareEllipsisAt, consoleSteps } from "./console-steps.js";
import { exampleSteps, whyUnsendable } from "./http-steps.js";
import { type Modifier, modifiersOf, readModifiers, substitutionsOf } from "./modifiers.js";
import type { PlanContext, PlannedSnippet } from "./plan.js";
import { hasKibanaRequest, otherProgramIn } from "./request-line.js";
import { parseResult } from "./result.js";
import { type ClassifiedSnippet, opensWithRequest } from "./roles.js";
import { requestIn } from "./shown-requests.js";
import { type Substituted, substitute } from "./substitute.js";
import { withoutTable } from "./table-in-request.js";
import { whyTemplate } from "./templates.js";
import type { Doubt, Stage, Step } from "./test.js";

export function planSnippet(classified: ClassifiedSnippet, context: PlanContext): PlannedSnippet {
  const { snippet, role, example } = classified;
  const errors = snippet.problem ? [snippet.problem] : [];
  const contentErrors: Problem[] = [];
  const written = readModifiers(snippet.directives, errors);
  const modifiers = written.filter((modifier) => hasEffect(modifier, classified));
  const warnings = misplaced(written, classified).concat(snippet.warnings ?? [], example?.warnings ?? []);
  if (hasDirective(snippet, "CONSOLE") && hasDirective(snippet, "NOTCONSOLE")) {
    errors.push(
      problemAt(
        placeOfLine(snippet.source, snippet.lastLine),
        "conflicting-directives",
        "a snippet cannot be both CONSOLE and NOTCONSOLE.",
      ),
    );
  }
  const { text, idle } = collecting(errors, () => substitute(snippet.content, substitutionsOf(modifiers), context)) ?? {
    text: snippet.content,
    idle: [],
  };
  const skip =
    modifiersOf(modifiers, "skip")[0]?.reason ??
    (role !== "test"
      ? undefined
      : example
        ? whyUnsendable(example, modifiers)
        : whyNotSent(snippet, text.text, context));
  const readable = errors.length === 0;
  const named = (kind: "setup" | "teardown"): Stage[] =>
    modifiersOf(modifiers, kind).flatMap(({ names, at }) =>
      names.flatMap((name) => {
        const found = collecting(errors, () => context.named(kind, name, at));
        for (const problem of found?.errors ?? []) contentErrors.push(problem);
        return found ? [found.stage] : [];
      }),
    );
  const [setups, teardowns] = [named("setup"), named("teardown")];
  const at = placeOfLine(snippet.source, snippet.line);
  context.budget.spend(at, "characters", text.text.length);
  let steps: Step[] = [];
  if (readable && role !== "result") {
    const sent = classified.inferred && !example && skip === undefined ? withoutTable(text, warnings) : text;
    steps = requestSteps(classified, sent, modifiers, context, contentErrors);
  } else if (readable && skip === undefined)
    steps = resultSteps(classified, { text, idle }, modifiers, contentErrors, warnings);
  context.budget.spend(
    at,
    "values",
    steps.reduce((sum, step) => sum + valuesIn(step), 0),
  );
  return { ...classified, modifiers, text, idle, steps, setups, teardowns, skip, errors, contentErrors, warnings };
}

function whyNotSent(snippet: Snippet, text: string, { infer, isSearchCluster }: PlanContext): string | undefined {
  if (hasKibanaRequest(text)) return "a request for Kibana (kbn:), not for the cluster";
  if (!infer) return undefined;
  if (bareEllipsisAt(text) >= 0) return "a template: its request holds a bare ...";
  if (hasDirective(snippet, "TEST")) return undefined;
  const program = isSearchCluster && otherProgramIn(text);
  if (program) return `a request for ${program}, not for the cluster`;
  // Outside Elastic's docs, `console` means a terminal, and no list has all the commands that are typed there.
  const isCommand = /^[a-z][^{]*$/.test(text.trim()) && !opensWithRequest(snippet) && !requestIn(snippet);
  return isCommand ? "a terminal command: the block holds no request" : whyTemplate(snippet, text);
}

/** A step itself takes as much memory as ten values. */
function valuesIn(step: Step): number {
  const count = (node: Node): number => childrenOf(node).reduce((sum, child) => sum + count(child), 1);
  const holder = step.kind === "assertion" ? step.assertion : step;
  const trees = step.kind === "request" ? step.body : "expected" in holder && holder.expected ? [holder.expected] : [];
  return trees.reduce((sum, { root }) => sum + count(root), 10);
}

/** The reference keeps one list of substitutions and one skip for a snippet, whichever directive they are in. */
function hasEffect({ kind }: Modifier, { role }: ClassifiedSnippet): boolean {
  if (role === "result") return kind === "substitute" || kind === "skip" || kind === "non_json";
  return role === "test" || (kind !== "skip" && kind !== "continued");
}

function misplaced(modifiers: readonly Modifier[], classified: ClassifiedSnippet): Problem[] {
  return modifiers.flatMap((modifier) => {
    const onResult = classified.role === "result" && modifier.directive === "TEST";
    if (!onResult && hasEffect(modifier, classified)) return [];
    const block = { result: "a result block", setup: "TESTSETUP", teardown: "TEARDOWN", test: "a test" }[
      classified.role
    ];
    const message = hasEffect(modifier, classified)
      ? "this TEST follows a result block, so it applies to the result and not to the request. Write TESTRESPONSE."
      : `TEST[${modifier.kind}] has no effect on ${block}.${onResult ? " Move it to the request's block." : ""}`;
    return [problemAt(modifier.at, "misplaced-modifier", message)];
  });
}

function requestSteps(
  classified: ClassifiedSnippet,
  text: MappedText,
  modifiers: readonly Modifier[],
  { apis }: PlanContext,
  problems: Problem[],
): Step[] {
  const options = {
    apis,
    written: "snippet" as const,
    inferred: classified.inferred,
    isShown: !classified.snippet.hidden,
    catch: modifiersOf(modifiers, "catch").at(-1)?.catch,
    eventuallyMs: modifiersOf(modifiers, "eventually").at(-1)?.ms,
    warnings: modifiersOf(modifiers, "warning").map((warning) => ({
      text: warning.text,
      isPattern: false,
      required: true,
    })),
    checkShards: classified.role === "test" && modifiersOf(modifiers, "skip_shard_failures").length === 0,
  };
  const { example } = classified;
  return example ? exampleSteps(example, options, problems) : consoleSteps(text, options, problems);
}

function resultSteps(
  { snippet, inferred }: ClassifiedSnippet,
  { text, idle }: Substituted,
  modifiers: readonly Modifier[],
  errors: Problem[],
  warnings: Problem[],
): Step[] {
  const problems: Problem[] = [];
  const doubts: Doubt[] = [];
  const expected = collecting(problems, () => parseResult(text, inferred, doubts));
  const [problem] = problems;
  if (!problem) {
    const at = placeOfLine(snippet.source, snippet.line);
    return [
      {
        kind: "result",
        at,
        expected,
        references: !inferred,
        snippet,
        substitutions: substitutionsOf(modifiers),
        idle,
        doubts,
      },
    ];
  }
  // Only a block that holds JSON is inferred to be a result, so one that does not is no mistake in the test.
  const advice = `So it is not compared. If it is no result, add ${formatDirective(problem.page, "NOTCONSOLE")} below it.`;
  if (inferred) warnings.push(withCode({ ...problem, message: `${problem.message} ${advice}` }, "unread-result"));
  else errors.push(problem);
  return [];
}
