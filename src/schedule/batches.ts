import { kindOf, waitsForRefresh } from "../api/request-kind.js";
import { type Stage, type Step, stepsOf, type Test } from "../plan/test.js";
import { groupBy } from "../text/group-by.js";
import { leadingSetups, ownSteps, readersOfNothing, type SharedRun, sharedRuns, testsOf } from "./sharing.js";

/** Tests that run on one cluster with no clean-up between them. */
export type Batch =
  | { readonly kind: "alone"; readonly test: Test }
  | ({ readonly kind: "shared" } & SharedRun)
  /** They have no setup and only read, so they share a scratch index. */
  | { readonly kind: "reading"; readonly tests: readonly Test[] }
  /** A page's tests up to the last one that is `wanted`: the others are there for what they make. */
  | { readonly kind: "in-order"; readonly tests: readonly Test[]; readonly wanted: ReadonlySet<Test> };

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
    const runs = share ? sharedRuns(group) : [];
    const reading = share ? readersOfNothing(group) : [];
    const placed = new Set([...runs.flatMap(testsOf), ...reading.flat()]);
    for (const readers of reading) batches.push({ kind: "reading", tests: readers });
    for (const run of runs) batches.push({ kind: "shared", ...run });
    for (const test of group) if (!placed.has(test)) batches.push({ kind: "alone", test });
  }
  return batches;
}

/** Roughly the milliseconds that a server spends. It depends on the steps alone, so it is the same everywhere. */
function stepCost(step: Step): number {
  if (step.kind !== "request") return step.kind === "analyzers" ? 40 : 0;
  if (waitsForRefresh(step)) return 1000;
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
  const [first, ...rest] = batch.kind === "shared" ? testsOf(batch) : batch.tests;
  return (first ? costAlone(first) : 0) + costOfSteps(rest.flatMap(ownSteps));
}
