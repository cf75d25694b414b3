import { reportsShards } from "../api/hidden-failures.js";
import type { Snippet } from "../extract/snippet.js";
import { collecting, type Problem } from "../text/problem.js";
import type { ConsoleOptions } from "./console-steps.js";
import { holdsCurl, mayAssign, showsStatusLine } from "./http/detect.js";
import { readShownResponse } from "./http/shown-response.js";
import type { HttpExample } from "./http-example.js";
import { type Modifier, modifiersOf, substitutionsOf } from "./modifiers.js";
import type { PlannedSnippet } from "./plan.js";
import { showing, withResponse } from "./printed-results.js";
import { isCalledResponse } from "./responses.js";
import { parseResult } from "./result.js";
import type { Step } from "./test.js";

/** The steps of an example, with what its directives say. */
export function exampleSteps({ steps, problem }: HttpExample, options: ConsoleOptions, problems: Problem[]): Step[] {
  if (problem) problems.push(problem);
  const last = steps.findLast(({ kind }) => kind === "request");
  return steps.map((step) =>
    step.kind === "request"
      ? {
          ...step,
          ...(step === last && { catch: options.catch, eventuallyMs: options.eventuallyMs }),
          warnings: options.warnings ?? [],
          checkShards: (options.checkShards ?? false) && reportsShards(step.path),
        }
      : step,
  );
}

/** The reason to skip an example. One that continues a test cannot be skipped, so there the reason is an error. */
export function whyUnsendable({ problem }: HttpExample, modifiers: readonly Modifier[]): string | undefined {
  const isContinued = modifiersOf(modifiers, "continued").length > 0;
  return problem?.code === "unsendable-example" && !isContinued ? problem.message : undefined;
}

const JSON_LANGUAGES = /^(?:json\w*|ndjson|js|javascript)$/;
const TEXT_LANGUAGES = /^(?:te?xt|plain(?:text)?|none|output|csv|(?:ba|z)?sh|shell(?:-session)?|console|http)$/;

/** Whether a block that nothing marks looks like what `curl` prints. `before` is the block above it. */
export function mayBeOutput(snippet: Snippet, before: Snippet | undefined): boolean {
  const { language = "text", content } = snippet;
  if (showsStatusLine(snippet)) return true;
  if (JSON_LANGUAGES.test(language)) return /^\s*(?:\/\/.*\n\s*)?(?:[{["\d]|\.\.\.|true|false|null)/.test(content.text);
  if (!TEXT_LANGUAGES.test(language) || holdsCurl(snippet) || mayAssign(snippet)) return false;
  if (/^\s*(?:\{|\[\s*[[{"\]])/.test(content.text)) return true;
  // Any text may follow a command, so only the page's own word makes it a response.
  const isCommand = /sh$|^shell|^console$|^http$/.test(language) || /^\s*\$ /.test(content.text);
  return !isCommand && isCalledResponse(snippet, before);
}

/** Ties each block that shows a status line, or the output of `curl`, to the request above it. */
export function withShownResponses(snippets: readonly PlannedSnippet[]): PlannedSnippet[] {
  const paired = [...snippets];
  for (const [index, result] of snippets.entries()) {
    const request = paired[index - 1];
    if (result.role !== "result" || request?.role !== "test" || result.skip !== undefined) continue;
    const hasHead = showsStatusLine(result.snippet);
    if (result.inferred && (request.example || hasHead)) paired.splice(index - 1, 2, ...inferredPair(request, result));
    else if (hasHead) paired.splice(index - 1, 2, ...markedPair(request, result));
  }
  return paired;
}

function inferredPair(request: PlannedSnippet, result: PlannedSnippet): [PlannedSnippet, PlannedSnippet] {
  const warnings: Problem[] = [];
  const steps = withResponse(request.steps, result.text, result.snippet, warnings);
  const own = steps.findLastIndex(({ kind }) => kind === "request") + 1;
  const added = steps.slice(own).filter((step) => !request.steps.includes(step));
  return [
    { ...request, steps: steps.slice(0, steps.length - added.length) },
    { ...result, steps: added, warnings },
  ];
}

/** Below its head, a marked result is what any other is: it may hold references, or be a pattern. */
function markedPair(request: PlannedSnippet, result: PlannedSnippet): [PlannedSnippet, PlannedSnippet] {
  const { head, body } = readShownResponse(result.text);
  const last = request.steps.findLastIndex(({ kind }) => kind === "request");
  const step = request.steps[last];
  if (!head || step?.kind !== "request") return [request, result];
  const contentErrors: Problem[] = [];
  const expected = body && collecting(contentErrors, () => parseResult(body, false));
  const { snippet, idle, modifiers } = result;
  const substitutions = substitutionsOf(modifiers);
  const steps: Step[] = expected
    ? [{ kind: "result", at: head.at, expected, references: true, snippet, substitutions, idle }]
    : [];
  return [
    { ...request, steps: request.steps.with(last, showing(step, { values: 0, ...step.reading?.shown, head })) },
    { ...result, steps, contentErrors },
  ];
}
