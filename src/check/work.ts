import { Dealer, parseShard, type ShardChoice } from "../gate/shard.js";
import { MEGABYTE } from "../limits.js";
import type { Test } from "../plan/test.js";
import { memoryOf } from "../project/outline.js";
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

/** The memory that the pages of one part may take. The page that passes it is the last of its part. */
const PART_BYTES = 96 * MEGABYTE;

/** Reads and plans the selection. Servers start as soon as there is work for them, while the rest is planned. */
export class WorkReader {
  isDone = false;
  private readonly choice?: ShardChoice;
  private pages?: AsyncIterator<Selected>;
  private share?: { readonly shard: Shard; readonly has: (test: Test) => boolean };
  private isEmpty = true;
  private cost = 0;
  private count = 0;

  /** A watch takes all its work at once, and may have none. Throws a UsageError. */
  constructor(
    private readonly selection: Selection,
    private readonly options: CheckOptions & { readonly watching?: boolean },
    private readonly clusters: Clusters,
    private readonly narrow?: Narrowing,
  ) {
    this.choice = options.shard === undefined ? undefined : parseShard(options.shard);
  }

  /** The next part. */
  async next(): Promise<Work> {
    const isFirst = !this.pages;
    let selected = await this.read();
    if (this.choice && isFirst) {
      // A shard's tests depend on all the others, so docs of several parts are read twice.
      const dealer = new Dealer();
      const isOnePart = this.isDone;
      dealer.add(selected);
      if (!isOnePart) selected = [];
      while (!this.isDone) dealer.add(await this.read());
      this.share = dealer.share(this.choice, this.selection.project.config);
      if (!isOnePart) [this.pages, this.isDone] = [undefined, false];
      if (!isOnePart) selected = await this.read();
    }
    if (!this.share) return { selected };
    const { shard, has } = this.share;
    return { selected: selected.map(({ page, tests }) => ({ page, tests: tests.filter(has) })), shard };
  }

  private async read(): Promise<Selected[]> {
    const { selection, options, narrow } = this;
    const share = (options.repeat ?? 1) / (this.choice?.total ?? 1);
    const part: Selected[] = [];
    this.pages ??= selection.pages();
    for (let bytes = 0; bytes < PART_BYTES || options.watching; ) {
      const { done, value: whole } = await this.pages.next();
      options.signal?.throwIfAborted();
      this.isDone = done === true;
      if (done) break;
      this.isEmpty &&= whole.tests.length === 0 && whole.page.errors.length === 0;
      const selected = narrow ? narrow(whole) : whole;
      if (!selected) continue;
      part.push(selected);
      bytes += memoryOf(selected.page);
      const runnable = selected.tests.filter((test) => needsCluster(test, options.runSkipped));
      for (const test of runnable) [this.cost, this.count] = [this.cost + share * costAlone(test), this.count + share];
      if (runnable.length > 0 && this.count >= 1) await this.clusters.prepare(this.cost, Math.floor(this.count));
    }
    if (this.isDone && this.isEmpty && !options.watching) throw selection.nothingSelected();
    return part;
  }
}

/** The next part of `options.reader`, or without one the first part of the selection. */
export function gatherWork(
  selection: Selection,
  options: CheckOptions & { readonly reader?: WorkReader },
  clusters: Clusters,
  narrow?: Narrowing,
): Promise<Work> {
  return (options.reader ?? new WorkReader(selection, options, clusters, narrow)).next();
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
