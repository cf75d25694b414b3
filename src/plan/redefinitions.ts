import { changesOf, undoingPath } from "../api/changes.js";
import { saysAlreadyExists } from "../api/server-error.js";
import type { RequestStep, Step, Test } from "./test.js";

/**
 * The requests that define an index which an earlier example of the page, or a setup, has made. Each has the target of
 * the DELETE that lets the server read the new definition. `tests` are those that run, in order.
 */
export function redefinitionsIn(tests: readonly Test[]): Map<RequestStep, string> {
  const found = new Map<RequestStep, string>();
  const made = new Set(indicesMadeBy(tests[0]?.before.flatMap(({ steps }) => steps) ?? []));
  for (const { stages } of tests) {
    const steps = stages.flatMap((stage) => stage.steps);
    for (const stage of stages) {
      for (const step of stage.steps) {
        const undoing = step.kind === "request" ? undoingPath(step) : undefined;
        if (step.kind !== "request" || !undoing || !made.has(undoing.name)) continue;
        if (showsThatItExists(step, steps[steps.indexOf(step) + 1])) continue;
        found.set(step, `/${undoing.path.map(encodeURIComponent).join("/")}`);
        // A block that defines an index twice by itself is wrong.
        made.delete(undoing.name);
      }
      for (const name of indicesMadeBy(stage.steps)) made.add(name);
      for (const name of indicesRemovedLastBy(stage.steps)) made.delete(name);
    }
  }
  return found;
}

function indexChanges(steps: readonly Step[]): ReturnType<typeof changesOf> {
  return steps
    .flatMap((step) => (step.kind === "request" ? changesOf(step) : []))
    .filter(({ subject }) => subject === "index");
}

export function indicesMadeBy(steps: readonly Step[]): string[] {
  return indexChanges(steps).flatMap(({ name, does }) => (does === "defines" || does === "fills" ? [name] : []));
}

function indicesRemovedLastBy(steps: readonly Step[]): string[] {
  const last = new Map(indexChanges(steps).map(({ name, does }) => [name, does]));
  return [...last].flatMap(([name, does]) => (does === "removes" ? [name] : []));
}

/** An example that expects an error may be about this very one, unless its pattern or its result names another. */
function showsThatItExists({ catch: expected }: RequestStep, next: Step | undefined): boolean {
  if (expected?.kind === "pattern") return /exist|already/i.test(expected.pattern);
  return expected !== undefined && (next?.kind !== "result" || saysAlreadyExists(next.snippet.content.text));
}
