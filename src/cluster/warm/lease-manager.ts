import { titleOf } from "../../api/product.js";
import { baselineToText } from "../../cleanup/baseline.js";
import { ANYTHING, cleanerOf } from "../../cleanup/cleaner.js";
import { messageOf } from "../../errors.js";
import type { HttpRequest } from "../../http/message.js";
import type { OwnCluster } from "../own-cluster.js";
import type { Channel } from "./channel.js";
import type { DaemonReply, DaemonRequest, Description, LeaseMessage, Use } from "./protocol.js";

export type RunChannel = Channel<DaemonReply, DaemonRequest | LeaseMessage>;

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Lends one cluster to one run at a time, and sees that each gets it clean. */
export class LeaseManager {
  /** Resolves when the cluster should stop: with the reason if something went wrong. */
  readonly ending: Promise<string | undefined>;
  #end: (problem?: string) => void = () => {};
  #over = false;
  #use: Use = "idle";
  #borrower: RunChannel | undefined;
  #cleaning: Promise<void> = Promise.resolve();
  #idleTimer: NodeJS.Timeout | undefined;
  #stopsAt: number | undefined;

  constructor(
    private readonly cluster: OwnCluster,
    private readonly idleTimeoutMs: number,
  ) {
    this.ending = new Promise((resolve) => {
      this.#end = resolve;
    });
    void cluster.server.ended.then(() => this.stop("its server died"));
    this.#rest("idle");
  }

  stop(problem?: string): void {
    this.#over = true;
    this.#end(problem);
  }

  log(line: string): void {
    this.#borrower?.send({ kind: "log", line });
  }

  /** A connection that is left open here closes when the daemon ends, which tells the other end that all is gone. */
  async serve(channel: RunChannel): Promise<void> {
    const question = await channel.next();
    if (question?.kind === "stop") this.stop();
    if (question?.kind === "lease") await this.#lend(channel);
    if (question?.kind === "describe" && (await this.#isWell())) {
      channel.send({ kind: "description", description: this.#describe() });
    }
    if (this.#over) channel.send({ kind: "ended", reason: (await this.ending) ?? "it was stopped" });
  }

  #describe(): Description {
    const { product, version, address } = this.cluster.connection.identity.info;
    const server = titleOf({ product, version });
    return { server, address, use: this.#use, stopsAt: this.#stopsAt };
  }

  /** A run that has the cluster may keep it busy, and judges for itself. */
  async #isWell(): Promise<boolean> {
    if (this.#use === "idle" && !(await this.cluster.connection.responsive()))
      this.stop("its server stopped answering");
    return !this.#over;
  }

  async #lend(channel: RunChannel): Promise<void> {
    if (this.#use !== "idle") return channel.send({ kind: "refused", use: this.#use });
    this.#use = "in use";
    this.#stopsAt = undefined;
    clearTimeout(this.#idleTimer);
    await this.#cleaning;
    const { server, connection, baseline } = this.cluster;
    if (!this.#over && !(await connection.responsive())) this.stop("its server stopped answering");
    if (this.#over) return;

    const { identity } = connection;
    channel.send({
      kind: "granted",
      urls: server.urls,
      authorization: server.authorization,
      identity,
      baseline: baselineToText(baseline),
      logTail: server.logTail(),
    });
    this.#borrower = channel;
    const { last, notes } = await followLease(channel, server);
    this.#borrower = undefined;
    if (last?.kind === "retire") return this.stop(last.reason);
    if (last === undefined) this.#cleaning = this.#cleanAfterKilledRun(notes);
    this.#rest(last?.kind === "keep" ? "kept" : "idle");
    channel.close();
  }

  async #cleanAfterKilledRun(notes: readonly HttpRequest[]): Promise<void> {
    const { server, connection, baseline } = this.cluster;
    const cleaner = cleanerOf(connection.identity, baseline, {
      shared: false,
      emptyRepositories: server.emptyRepositories,
    });
    for (const request of [ANYTHING, ...notes]) cleaner.assume(request);
    await cleaner.clean(connection.api()).catch((error: unknown) => {
      this.stop(`it could not be cleaned after a run was killed (${messageOf(error)})`);
    });
  }

  #rest(use: Use): void {
    const delay = Math.min(this.idleTimeoutMs, LONGEST_TIMER_MS);
    this.#use = use;
    this.#stopsAt = Date.now() + delay;
    this.#idleTimer = setTimeout(() => this.stop(), delay);
  }
}

/** Reads up to the message that ends a lease. A run that was killed sends none. */
async function followLease(
  channel: RunChannel,
  server: OwnCluster["server"],
): Promise<{ last?: DaemonRequest | LeaseMessage; notes: HttpRequest[] }> {
  let notes: HttpRequest[] = [];
  for (;;) {
    const message = await channel.next();
    if (message?.kind === "note") notes.push(message.request);
    else if (message?.kind === "cleaned") notes = [];
    else if (message?.kind === "empty-repositories") {
      channel.send({ kind: "emptied", error: await server.emptyRepositories?.().then(() => undefined, messageOf) });
    } else return { last: message, notes };
  }
}
