import type { Cluster, ClusterSource } from "../cluster/cluster.js";
import { ClusterError } from "../errors.js";

/** Hands out the clusters of a source. Where clusters get replaced, it starts the next ones ahead. */
export class Supply {
  private readonly spares: Promise<Cluster>[] = [];
  private readonly leaving = new Set<Promise<unknown>>();
  private wanted = 0;
  private inUse = 0;
  /** The start of a spare has failed. Two servers of this kind may not be able to run at once. */
  private oneAtATime = false;

  constructor(
    private readonly source: ClusterSource,
    private readonly signal: AbortSignal,
    /** How many clusters there is room for, beside those of the jobs. */
    private readonly room: () => number,
    private readonly notify: (message: string) => void,
  ) {}

  /** From now on, keeps this many clusters started ahead. */
  keepSpares(count: number): void {
    this.wanted = Math.max(this.wanted, count);
    this.refill();
  }

  async acquire(): Promise<Cluster> {
    const spare = this.spares.shift();
    if (spare) this.startSpares();
    const cluster = await (spare?.catch((error: unknown) => this.afterFailedSpare(error)) ?? this.start());
    this.inUse++;
    this.refill();
    return cluster;
  }

  /** Releases a cluster that another will follow. With a spare at hand, nothing waits for it to stop. */
  async discard(cluster: Cluster): Promise<void> {
    this.inUse--;
    this.wanted ||= 1;
    if (this.spares.length === 0) await cluster.release();
    else this.letGo(Promise.resolve(cluster));
  }

  /** Stops the spares, and waits for all that are stopping. */
  async drain(): Promise<void> {
    for (const spare of this.spares.splice(0)) this.letGo(spare);
    await Promise.all(this.leaving);
  }

  private start(): Promise<Cluster> {
    return this.source.acquire(this.signal);
  }

  /** A spare waits for a first cluster, so that it neither slows that start nor takes a port that both want. */
  private refill(): void {
    if (this.inUse > 0) this.startSpares();
  }

  private startSpares(): void {
    while (!this.oneAtATime && !this.signal.aborted && this.spares.length < Math.min(this.wanted, this.room())) {
      const spare = this.start();
      // Whoever takes it gets its error.
      spare.catch(() => undefined);
      this.spares.push(spare);
    }
  }

  private async afterFailedSpare(error: unknown): Promise<Cluster> {
    if (!(error instanceof ClusterError)) throw error;
    const isNews = !this.oneAtATime;
    this.oneAtATime = true;
    await this.drain();
    const cluster = await this.start();
    if (isNews) {
      this.notify(
        "A second server did not start beside the first, so from now on each starts after the one before has stopped. " +
          `Check for a fixed port or folder. ${error.message}`,
      );
    }
    return cluster;
  }

  private letGo(cluster: Promise<Cluster>): void {
    const gone: Promise<unknown> = cluster
      .then((started) => started.release())
      .catch(() => undefined)
      .then(() => this.leaving.delete(gone));
    this.leaving.add(gone);
  }
}
