import { effectOfWritten, indicesOf, kindOf, refreshesItself } from "../api/request-kind.js";
import type { RequestStep, Stage, Step, Test } from "../plan/test.js";

/** Tests that run after one run of their setup, in this order. */
export interface SharedRun {
  /** It reads statistics or the like, which are as it would find them alone only if nothing runs before it. */
  readonly first?: Test;
  /** They read only what is stored. */
  readonly readers: readonly Test[];
  /** It may write, since nothing runs after it. */
  readonly last?: Test;
}

export function testsOf({ first, readers, last }: SharedRun): Test[] {
  return [first ?? [], readers, last ?? []].flat();
}

/** A larger group is split, so that one job is not left with all of it. */
const MOST_READERS = 60;

/** The fewest runs of their setup that these tests can share. Those in none of the runs need one of their own. */
export function sharedRuns(group: readonly [Test, ...Test[]]): SharedRun[] {
  const setup = setupOf(group[0]);
  if (setup.length === 0 || !isSettled(setup)) return [];
  const places = group.map(placeOf);
  const those = (place: Place): Test[] => group.filter((_, index) => places[index] === place);
  const [firsts, readers, lasts] = [those("first"), those("anywhere"), those("last")];
  const count = Math.max(Math.ceil(readers.length / MOST_READERS), Math.min(firsts.length, lasts.length));
  return Array.from({ length: count }, (_, index) => ({
    first: firsts[index],
    readers: nthPart(readers, index),
    last: lasts[index],
  }));
}

/** Tests with no setup that only read, in groups. Each finds the cluster empty, whichever ran before it. */
export function readersOfNothing(group: readonly [Test, ...Test[]]): Test[][] {
  const readers = setupOf(group[0]).length === 0 ? group.filter((test) => placeOf(test) === "anywhere") : [];
  return Array.from({ length: Math.ceil(readers.length / MOST_READERS) }, (_, index) => nthPart(readers, index));
}

function nthPart(readers: readonly Test[], index: number): Test[] {
  return readers.slice(index * MOST_READERS, (index + 1) * MOST_READERS);
}

function setupOf(test: Test): Step[] {
  return [...test.before, ...leadingSetups(test)].flatMap(({ steps }) => steps);
}

type Place = "first" | "anywhere" | "last" | "alone";

function placeOf(test: Test): Place {
  if (test.after.length > 0 || test.teardowns.length > 0 || test.skip !== undefined) return "alone";
  const [place = "anywhere", other] = new Set(
    ownRequests(test)
      .map(placeOfRequest)
      .filter((each) => each !== "anywhere"),
  );
  return other === undefined ? place : "alone";
}

function placeOfRequest(step: RequestStep): Place {
  // A warning that comes from a shard is not given again when the request cache answers.
  if (step.warnings.length > 0) return "alone";
  const [kind, effect] = [kindOf(step), effectOfWritten(step)];
  if (kind === "read") return "anywhere";
  // With a body, term vectors may add to the mapping.
  if (effect === "status") return step.method === "GET" && step.body.length === 0 ? "first" : "alone";
  return kind !== "other" || effect === "index-operation" ? "last" : "alone";
}

/** The named setups before its first snippet. */
export function leadingSetups({ stages }: Test): readonly Stage[] {
  return stages.slice(
    0,
    stages.findIndex(({ role }) => role !== "setup"),
  );
}

export function ownSteps(test: Test): Step[] {
  return test.stages.slice(leadingSetups(test).length).flatMap(({ steps }) => steps);
}

function ownRequests(test: Test): RequestStep[] {
  return ownSteps(test).filter((step) => step.kind === "request");
}

/**
 * Whether a setup leaves a state that time does not change. Documents that it did not refresh would show up a
 * second later, and a test that fails alone would then pass.
 */
function isSettled(setup: readonly Step[]): boolean {
  let unrefreshed: string[] = [];
  for (const step of setup) {
    if (step.kind !== "request") continue;
    const [kind, indices] = [kindOf(step), indicesOf(step)];
    if (kind === "other") return false;
    // A bulk body may name any index, and only a refresh of all is sure to reach those.
    const reachesOthers =
      step.path.includes("_bulk") &&
      step.body.some(({ root, text }) => text.text.slice(root.start, root.end).includes("_index"));
    if (kind === "documents" && !refreshesItself(step)) unrefreshed.push(reachesOthers ? "" : (indices[0] ?? ""));
    if (kind === "refresh")
      unrefreshed = indices.length === 0 ? [] : unrefreshed.filter((index) => !indices.includes(index));
  }
  return unrefreshed.length === 0;
}
