import type { Snippet } from "../extract/snippet.js";
import { modifiersOf } from "./modifiers.js";
import type { PlanContext, PlannedSnippet } from "./plan.js";
import { planSnippet } from "./plan-snippet.js";
import { markedRole } from "./roles.js";
import type { Stage } from "./test.js";

export function withLeadIn(
  planned: PlannedSnippet,
  snippets: readonly Snippet[] | undefined,
  context: PlanContext,
): PlannedSnippet {
  if (!snippets) return planned;
  const leadIn = snippets.map((snippet) =>
    planSnippet({ snippet, role: markedRole(snippet) ?? "test", inferred: false }, context),
  );
  return { ...planned, leadIn };
}

/** Whether the test of a snippet starts in another file, and not in its own page. */
export function startsAnew({ leadIn = [] }: PlannedSnippet): boolean {
  return leadIn.some(({ role, modifiers }) => role === "test" && modifiersOf(modifiers, "continued").length === 0);
}

export function leadInStages({ leadIn = [] }: PlannedSnippet): Stage[] {
  return leadIn.filter(({ role }) => role !== "teardown").flatMap((planned) => stagesOf(planned, "setup"));
}

export function leadInTeardowns({ leadIn = [] }: PlannedSnippet): Stage[] {
  return leadIn.flatMap((planned) => [
    ...(planned.role === "teardown" ? stagesOf(planned, "teardown") : []),
    ...planned.teardowns,
  ]);
}

function stagesOf({ snippet, setups, steps }: PlannedSnippet, role: Stage["role"]): Stage[] {
  return [...setups, { role, label: `the example in ${snippet.source.name}:${snippet.line}`, steps }];
}
