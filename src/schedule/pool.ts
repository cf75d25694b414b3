import { type Cluster, type ClusterSource, isSearchCluster } from "../cluster/cluster.js";
import { ClusterError, messageOf } from "../errors.js";
import { type Machine, thisMachine } from "../server/machine.js";
import { clustersInMemory } from "./job-count.js";
import { Supply } from "./supply.js";

/** One cluster at a time, and another when that one is lost or spent. */
export class Job {
  private current?: Promise<Cluster>;
  private cleaning?: Promise<void>;

  constructor(
    private readonly supply: Supply,
    private readonly signal: AbortSignal,
    readonly notify: (message: string) => void,
  ) {}

  cluster(): Promise<Cluster> {
    if (this.cleaning) return this.cleaning.then(() => this.cluster());
    this.current ??= this.supply.acquire();
    return this.current;
  }

  /** Only the next use of the cluster waits for it, so the last clean-up of a server overlaps with its stop. */
  startCleaning(): void {
    this.cleaning = this.clean().then(() => {
      this.cleaning = undefined;
    });
    // Whoever next needs the cluster, or retires it, gets its error.
    this.cleaning.catch(() => undefined);
  }

  /** A cluster that cannot be cleaned is retired, so that it fails no later test. */
  async clean(): Promise<void> {
    const cluster = await this.current;
    if (!cluster) return;
    if (cluster.isSpent?.()) return this.replace(cluster);
    try {
      await cluster.clean();
    } catch (error) {
      this.signal.throwIfAborted();
      this.notify(`Replacing a cluster that could not be cleaned: ${messageOf(error)}`);
      await this.replace(cluster);
    }
  }

  /** If the server no longer answers, retires it and gives the end of its log. */
  async loss(): Promise<string | undefined> {
    const cluster = await this.cluster();
    if (await cluster.responsive()) return undefined;
    this.signal.throwIfAborted();
    this.notify("Replacing a server that died or stopped answering");
    const log = cluster.logTail();
    await this.replace(cluster);
    return log;
  }

  async retire(): Promise<void> {
    const leaving = this.current;
    this.current = undefined;
    await (await leaving?.catch(() => undefined))?.release();
    await this.cleaned().catch((error: unknown) => {
      if (error instanceof ClusterError) throw error;
    });
  }

  async cleaned(): Promise<void> {
    await this.cleaning;
  }

  /** Leaves the cluster running, and says where it is and how to stop it. */
  async keep(): Promise<string> {
    const cluster = await this.cluster();
    const { info } = cluster;
    this.current = undefined;
    return `The ${isSearchCluster(info) ? "cluster" : "service"} is left as it is, at ${info.address}\nTo stop it: ${await cluster.keep()}`;
  }

  private replace(cluster: Cluster): Promise<void> {
    this.current = undefined;
    return this.supply.discard(cluster);
  }
}

/** The jobs of a run, each with a cluster of its own. */
export class Pool {
  private readonly jobs: Job[] = [];
  private readonly closing = new AbortController();
  private readonly signal: AbortSignal;
  private readonly supply: Supply;

  constructor(
    readonly source: ClusterSource,
    signal: AbortSignal,
    private readonly notify: (message: string) => void,
    readonly machine: Machine = source.machine ?? thisMachine(),
  ) {
    this.signal = AbortSignal.any([signal, this.closing.signal]);
    const most = Math.min(source.capacity, clustersInMemory(source, machine));
    this.supply = new Supply(source, this.signal, () => most - this.jobs.length, notify);
  }

  /** For work that will use clusters up: each job's next one is started ahead, where there is memory for it. */
  startAhead(): void {
    this.supply.keepSpares(this.jobs.length);
  }

  /** Starts clusters in the background, until there are `count`. */
  grow(count: number): void {
    while (this.jobs.length < Math.min(count, this.source.capacity)) {
      const job = new Job(this.supply, this.signal, this.notify);
      // Whoever first needs the cluster gets its error.
      job.cluster().catch(() => undefined);
      this.jobs.push(job);
    }
  }

  /** The cluster that is ready first. */
  async any(): Promise<Cluster> {
    this.grow(1);
    try {
      return await Promise.any(this.jobs.map((job) => job.cluster()));
    } catch (error) {
      throw error instanceof AggregateError ? error.errors[0] : error;
    }
  }

  /** Hands the items out in order. It ends without waiting for a cluster that is still starting. */
  each<Item>(
    items: readonly Item[],
    work: (item: Item, job: Job) => Promise<void>,
    stopped: () => boolean,
  ): Promise<void> {
    this.grow(1);
    const queue = items.toReversed();
    let [busy, alive] = [0, this.jobs.length];
    const errors: unknown[] = [];
    return new Promise((resolve, reject) => {
      const isOver = (): boolean => queue.length === 0 || errors.length > 0 || stopped();
      const settle = (): void => {
        if (busy === 0 && isOver()) errors.length > 0 ? reject(errors[0]) : resolve();
      };
      const serve = async (job: Job): Promise<void> => {
        while (!isOver()) {
          try {
            await job.cluster();
          } catch (error) {
            if (--alive === 0 || !(error instanceof ClusterError)) errors.push(error);
            else if (!isOver()) this.notify(`Going on with one cluster fewer: ${error.message}`);
            return settle();
          }
          const item = isOver() ? undefined : queue.pop();
          if (item === undefined) break;
          busy++;
          await work(item, job).catch((error: unknown) => errors.push(error));
          busy--;
        }
        settle();
      };
      for (const job of this.jobs) void serve(job);
    });
  }

  /** Rejects only if a remote cluster could not be put back. */
  async close(): Promise<void> {
    // A cluster that outlives the run has to be clean, and the user should hear if it is not.
    if (this.source.warm) await Promise.allSettled(this.jobs.map((job) => job.cleaned()));
    this.closing.abort();
    const outcomes = await Promise.allSettled([...this.jobs.splice(0).map((job) => job.retire()), this.supply.drain()]);
    const failed = outcomes.find((outcome) => outcome.status === "rejected");
    if (failed) throw failed.reason;
  }
}
