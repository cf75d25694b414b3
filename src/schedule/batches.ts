import { indicesOf, kindOf, refreshesItself } from "../api/request-kind.js";
import { type RequestStep, type Stage, type Step, stepsOf, type Test } from "../plan/test.js";
import { groupBy } from "../text/group-by.js";

/** Tests that run on one cluster with no clean-up between them. */
export type Batch =
  | { readonly kind: "alone"; readonly test: Test }
  /** `readers` only read. `last` may write, since nothing runs after it. */
  | { readonly kind: "shared"; readonly readers: readonly Test[]; readonly last?: Test }
  /** A page's tests up to the last one that is `wanted`: the others are there for what they make. */
  | { readonly kind: "in-order"; readonly tests: readonly Test[]; readonly wanted: ReadonlySet<Test> };

/** A larger group is split, so that one job is not left with all of it. */
const MOST_READERS = 60;

/** `pageOf` gives all the tests of a test's page. */
export function batchesOf(tests: readonly Test[], pageOf: (test: Test) => readonly Test[], share: boolean): Batch[] {
  const batches: Batch[] = [];
  const ordered = tests.filter(({ inOrder }) => inOrder);
  // A skipped test that is tried gets a run of its own, so that what it does changes no other verdict.
  for (const wanted of groupBy(ordered, ({ page, skip, line }) => `${skip === undefined ? "" : line} ${page}`)) {
    const last = wanted.at(-1) ?? wanted[0];
    batches.push({
      kind: "in-order",
      tests: pageOf(last).filter(({ line }) => line <= last.line),
      wanted: new Set(wanted),
    });
  }
  const ids = new Map<Stage, number>();
  const idOf = (stage: Stage): number => ids.get(stage) ?? ids.set(stage, ids.size).size - 1;
  const setupKey = (test: Test): string => `${test.before.map(idOf)} ${leadingSetups(test).map(idOf)}`;
  const isolated = tests.filter(({ inOrder }) => !inOrder);
  for (const group of groupBy(isolated, setupKey)) {
    const setup = [...group[0].before, ...leadingSetups(group[0])].flatMap(({ steps }) => steps);
    const sharing = share && setup.length > 0 && isSettled(setup) ? group.filter(mayShare) : [];
    const readers = sharing.filter((test) => ownRequests(test).every((step) => kindOf(step) === "read"));
    const placed = new Set(readers);
    const writers = sharing.filter((test) => !placed.has(test));
    for (let start = 0; start < readers.length; start += MOST_READERS) {
      const last = writers.pop();
      if (last) placed.add(last);
      batches.push({ kind: "shared", readers: readers.slice(start, start + MOST_READERS), last });
    }
    for (const test of group) if (!placed.has(test)) batches.push({ kind: "alone", test });
  }
  return batches;
}

/** The named setups before its first snippet. */
export function leadingSetups({ stages }: Test): readonly Stage[] {
  return stages.slice(
    0,
    stages.findIndex(({ role }) => role !== "setup"),
  );
}

function ownSteps(test: Test): Step[] {
  return test.stages.slice(leadingSetups(test).length).flatMap(({ steps }) => steps);
}

function ownRequests(test: Test): RequestStep[] {
  return ownSteps(test).filter((step) => step.kind === "request");
}

/** A warning that comes from a shard is not given again when the request cache answers. */
function mayShare(test: Test): boolean {
  const isPlain = (step: RequestStep): boolean => kindOf(step) !== "other" && step.warnings.length === 0;
  return (
    test.after.length === 0 &&
    test.teardowns.length === 0 &&
    test.skip === undefined &&
    ownRequests(test).every(isPlain)
  );
}

/**
 * Whether a set-up leaves a state that time does not change. Documents that it did not refresh would show up a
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

/** Roughly the milliseconds that a server spends. It depends on the steps alone, so it is the same everywhere. */
function stepCost(step: Step): number {
  if (step.kind !== "request") return step.kind === "analyzers" ? 40 : 0;
  const size = step.body.reduce((sum, { root }) => sum + root.end - root.start, 0);
  const kind = kindOf(step);
  return (kind === "read" || (kind === "other" && step.method === "GET") ? 4 : 20) + Math.round(size / 1000);
}

const costOfSteps = (steps: readonly Step[]): number => steps.reduce((sum, step) => sum + stepCost(step), 0);

export function costAlone(test: Test): number {
  return costOfSteps(stepsOf(test));
}

export function costOf(batch: Batch): number {
  if (batch.kind === "alone") return costAlone(batch.test);
  const [first, ...rest] = batch.kind === "in-order" ? batch.tests : [...batch.readers, batch.last ?? []].flat();
  return (first ? costAlone(first) : 0) + costOfSteps(rest.flatMap(ownSteps));
}
