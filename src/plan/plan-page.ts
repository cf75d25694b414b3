import type { Extraction, Snippet } from "../extract/snippet.js";
import { digest } from "../text/digest.js";
import { type Problem, problemAt } from "../text/problem.js";
import { placeOfLine } from "../text/source-file.js";
import { withShownResponses } from "./http-steps.js";
import { withoutIllustrations } from "./illustrations.js";
import { leadInStages, leadInTeardowns, startsAnew, withLeadIn } from "./lead-in.js";
import { modifiersOf } from "./modifiers.js";
import type { Plan, PlanContext, PlannedSnippet } from "./plan.js";
import { planSnippet } from "./plan-snippet.js";
import { withPrerequisites } from "./prerequisites.js";
import { classifySnippets } from "./roles.js";
import type { Stage, Step, Test } from "./test.js";
import { untestedExamples } from "./untested.js";

/** The snippets of one test: a request first, then results and `continued` requests. */
interface Chain {
  readonly snippets: [PlannedSnippet, ...PlannedSnippet[]];
  readonly skip?: string;
  readonly errors: Problem[];
}

/** `leadIns` has, for a snippet, those of other files that it carries on from. */
export function planPage(
  page: Extraction,
  leadIns: ReadonlyMap<Snippet, readonly Snippet[]>,
  context: PlanContext,
): Plan {
  const classified = classifySnippets(page, context.infer, context.httpExamples);
  const paired = withShownResponses(
    classified.map((one) => withLeadIn(planSnippet(one, context), leadIns.get(one.snippet), context)),
  );
  const snippets = context.isSearchCluster ? withoutIllustrations(paired) : paired;
  const errors = doubledIds(page.snippets);
  const warnings = snippets
    .flatMap((snippet) => snippet.warnings)
    .concat(lateFixtures(snippets), untestedExamples(page, snippets, context));
  const chains = chainSnippets(snippets, context.isolation === "page", errors);
  const setups = snippets.filter(({ role }) => role === "setup");
  const teardowns = snippets.filter(({ role }) => role === "teardown");
  const fixtureErrors = [...setups, ...teardowns].flatMap(problemsOf);
  const shared = {
    inOrder: context.isolation === "page",
    before: setups.flatMap((snippet): Stage[] => [
      ...snippet.setups,
      { role: "setup", label: "TESTSETUP", steps: snippet.steps },
    ]),
    after: [
      ...setups.flatMap((snippet) => snippet.teardowns),
      ...teardowns.flatMap((snippet): Stage[] => [
        ...snippet.setups,
        { role: "teardown", label: "TEARDOWN", steps: snippet.steps },
        ...snippet.teardowns,
      ]),
    ],
  };
  const tests = chains.map((chain): Test => {
    const problem = fixtureErrors[0] ?? chain.errors[0] ?? chain.snippets.flatMap(problemsOf)[0];
    return withPrerequisites({ ...testOf(chain), ...shared, problem });
  });
  const chainErrors = chains.flatMap((chain) => [
    ...chain.errors,
    ...chain.snippets.flatMap((snippet) => (chain.skip === undefined ? problemsOf(snippet) : snippet.errors)),
  ]);
  return { tests, snippets, errors: errors.concat(fixtureErrors, chainErrors), warnings };
}

function problemsOf(snippet: PlannedSnippet): Problem[] {
  return [...snippet.errors, ...snippet.contentErrors, ...(snippet.leadIn ?? []).flatMap(problemsOf)];
}

function chainSnippets(snippets: readonly PlannedSnippet[], inOrder: boolean, errors: Problem[]): Chain[] {
  const chains: Chain[] = [];
  let open: Chain | undefined;
  let fixture: string | undefined;
  for (const planned of snippets) {
    const { role, snippet, skip } = planned;
    const position = fixture ? `straight after ${fixture}` : "before the first test of its page";
    if (role === "setup" || role === "teardown") {
      open = undefined;
      fixture = role === "setup" ? "TESTSETUP" : "TEARDOWN";
    } else if (startsAnew(planned)) {
      open = { snippets: [planned], skip: planned.leadIn?.find((one) => one.role === "test")?.skip, errors: [] };
      chains.push(open);
    } else if (role === "result" && open) {
      open.snippets.push(planned);
    } else if (role === "result") {
      errors.push(
        problemAt(
          placeOfLine(snippet.source, snippet.line),
          "result-without-request",
          `this result has no request: it comes ${position}.`,
        ),
        ...planned.errors,
      );
    } else {
      const [continued] = modifiersOf(planned.modifiers, "continued");
      const previous = continued && open;
      // What cannot be sent starts a skipped test, and leaves the test before it as it is.
      const isUnsendable = skip !== undefined && modifiersOf(planned.modifiers, "skip").length === 0;
      if (previous && !inOrder && !isUnsendable) previous.snippets.push(planned);
      else
        chains.push({
          snippets: [planned],
          skip: previous?.skip ?? (continued && !isUnsendable ? undefined : skip),
          errors: [],
        });
      open = chains.at(-1);
      if (continued && !previous)
        open?.errors.push(
          problemAt(
            continued.at,
            "nothing-to-continue",
            `there is no test to continue: this snippet comes ${position}.`,
          ),
        );
      if (continued && skip !== undefined && !isUnsendable) {
        open?.errors.push(
          problemAt(
            continued.at,
            "conflicting-directives",
            "a snippet cannot be both continued and skipped. Skip the test that it continues.",
          ),
        );
      }
    }
  }
  return chains;
}

function testOf({ snippets, skip }: Chain): Omit<Test, "inOrder" | "before" | "after" | "problem"> {
  const { snippet: first } = snippets[0];
  // Known-failures files hold digests that were made before a result could stand under a heading of its own.
  const written = snippets
    .filter(
      ({ role, inferred, snippet }, index) =>
        !inferred || role !== "result" || snippet.section === snippets[index - 1]?.snippet.section,
    )
    .flatMap(({ snippet }) => [digestedText(snippet), ...snippet.directives.map(({ argument }) => argument ?? "")]);
  return {
    page: first.source.name,
    source: first.source,
    name: `line_${first.line}`,
    line: first.line,
    firstLine: first.firstLine,
    lastLine: snippets.at(-1)?.snippet.lastLine ?? first.lastLine,
    ids: snippets.flatMap(({ snippet }) => snippet.id ?? []),
    title: first.section?.title,
    digests: { opening: digest(digestedText(first)), whole: digest(written.join("")) },
    skip,
    conditions: first.testEnv
      ? [{ fact: { kind: "xpack" }, wanted: true, reason: `needs X-Pack (testenv ${first.testEnv})` }]
      : [],
    stages: snippets.flatMap((snippet, index): Stage[] => [
      ...leadInStages(snippet),
      ...snippet.setups,
      { role: "example", label: "the example", steps: expectingShownError(snippet, snippets[index + 1]) },
    ]),
    teardowns: snippets.flatMap((snippet) => [...snippet.teardowns, ...leadInTeardowns(snippet)]),
  };
}

function digestedText({ digested, content }: Snippet): string {
  return digested ?? content.text;
}

/** With no directives, a page can only say that a request fails by showing the error as its result. */
function expectingShownError({ steps }: PlannedSnippet, next: PlannedSnippet | undefined): readonly Step[] {
  const [result] = next?.inferred ? next.steps : [];
  const root = result?.kind === "result" ? result.expected?.root : undefined;
  const last = steps.at(-1);
  const showsError = root?.kind === "map" && root.entries.some(({ key }) => key === "error");
  return showsError && last?.kind === "request" && !last.catch && !last.reading
    ? steps.with(-1, { ...last, catch: { kind: "any" } })
    : steps;
}

function doubledIds(snippets: readonly Snippet[]): Problem[] {
  const lines = new Map<string, number>();
  return snippets.flatMap(({ id, line, source, firstLine }) => {
    if (id === undefined) return [];
    const first = lines.get(id);
    if (first === undefined) lines.set(id, line);
    return first === undefined
      ? []
      : [
          problemAt(
            placeOfLine(source, firstLine),
            "duplicate-name",
            `the id "${id}" is already used by the block on line ${first}.`,
          ),
        ];
  });
}

function lateFixtures(snippets: readonly PlannedSnippet[]): Problem[] {
  const firstTest = snippets.findIndex(({ role }) => role === "test");
  return snippets
    .filter(({ role }, index) => firstTest >= 0 && index > firstTest && (role === "setup" || role === "teardown"))
    .map(({ snippet, role }) => {
      const message = `this ${role === "setup" ? "TESTSETUP" : "TEARDOWN"} applies to the tests above it too. Move it to the top of the page.`;
      return problemAt(placeOfLine(snippet.source, snippet.line), "late-setup", message);
    });
}
