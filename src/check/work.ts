import { parseShard, runDigest, testsOfShard } from "../gate/shard.js";
import type { Test } from "../plan/test.js";
import type { Selected, Selection } from "../project/selection.js";
import type { Shard } from "../report/report.js";
import { costAlone } from "../schedule/batches.js";
import { needsCluster } from "../schedule/scheduler.js";
import type { Clusters } from "./clusters.js";
import type { CheckOptions } from "./options.js";

/** The pages that a run reports on, each with the tests that it runs. */
export interface Work {
  readonly selected: readonly Selected[];
  readonly shard?: Shard;
}

/** Narrows a page to what is worth running again, or leaves it out. */
export type Narrowing = (selected: Selected) => Selected | undefined;

/** Reads and plans the selection. Servers start as soon as there is work for them, while the rest is planned. */
export async function gatherWork(
  selection: Selection,
  options: CheckOptions & { readonly watching?: boolean },
  clusters: Clusters,
  narrow?: Narrowing,
): Promise<Work> {
  const choice = options.shard === undefined ? undefined : parseShard(options.shard);
  const share = (options.repeat ?? 1) / (choice?.total ?? 1);
  const all: Selected[] = [];
  let [cost, count, isEmpty] = [0, 0, true];
  for await (const whole of selection.pages()) {
    options.signal?.throwIfAborted();
    isEmpty &&= whole.tests.length === 0 && whole.page.errors.length === 0;
    const selected = narrow ? narrow(whole) : whole;
    if (!selected) continue;
    all.push(selected);
    const runnable = selected.tests.filter((test) => needsCluster(test, options.runSkipped));
    for (const test of runnable) [cost, count] = [cost + share * costAlone(test), count + share];
    if (runnable.length > 0 && count >= 1) await clusters.prepare(cost, Math.floor(count));
  }
  if (isEmpty && !options.watching) throw selection.nothingSelected();
  if (!choice) return { selected: all };
  const chosen = testsOfShard(
    all.flatMap(({ tests }) => tests),
    choice,
  );
  return {
    selected: all.map(({ page, tests }) => ({ page, tests: tests.filter((test) => chosen.has(test)) })),
    shard: { ...choice, run: runDigest(all, selection.project.config) },
  };
}

/** Plans again the pages that use `{version}` and its like, now with the cluster's values. */
export async function withClusterValues(
  work: Work,
  selection: Selection,
  options: CheckOptions,
  clusters: Clusters,
): Promise<Work> {
  const mayRun = (test: Test): boolean => test.skip === undefined || options.runSkipped === true;
  const selected: Selected[] = [];
  for (const { page, tests } of work.selected) {
    if (!page.awaitsCluster || !tests.some(mayRun)) {
      selected.push({ page, tests });
      continue;
    }
    selection.project.usePlaceholders(await clusters.placeholders());
    const replanned = await selection.project.load(page.file, page.source);
    const names = new Set(tests.map(({ name }) => name));
    selected.push({ page: replanned, tests: replanned.tests.filter(({ name }) => names.has(name)) });
  }
  return { ...work, selected };
}
