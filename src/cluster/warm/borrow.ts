import { baselineFromText } from "../../cleanup/baseline.js";
import { cleanerOf } from "../../cleanup/cleaner.js";
import { ClusterError, messageOf } from "../../errors.js";
import type { Cluster, SourceOptions } from "../cluster.js";
import { connect } from "../connection.js";
import { trackedCluster } from "../tracked-cluster.js";
import { ask, type DaemonChannel, within } from "./channel.js";
import { hasEnded } from "./find.js";
import type { DaemonReply, Lease, LeaseMessage } from "./protocol.js";
import { removeRecord, type WarmRecord } from "./records.js";

/** The daemon may be cleaning up after a killed run, or stopping a server that hangs. */
const TIMEOUT_MS = 25_000;
const TAIL_LINES = 60;

/**
 * Takes the warm cluster for this run alone, or says why not and gives undefined.
 * `onReturn` is called when it has been handed back fit for another use.
 */
export async function borrowWarm(
  record: WarmRecord,
  options: SourceOptions,
  signal: AbortSignal,
  onReturn: () => void,
): Promise<Cluster | undefined> {
  signal.throwIfAborted();
  const channel = ask(record.socket, { kind: "lease" });
  const answer = await within(channel, TIMEOUT_MS, channel.next(), signal);
  if (answer?.kind === "granted" && !signal.aborted) {
    options.observer.progress(`Using the warm cluster at ${answer.identity.info.address}`);
    return leased(channel, answer, options, signal, onReturn);
  }
  channel.close();
  signal.throwIfAborted();
  if (answer?.kind === "ended") removeRecord(record);
  options.observer.progress(refusalMessage(answer));
  return undefined;
}

function refusalMessage(answer: DaemonReply | undefined): string {
  if (answer?.kind !== "refused") return hasEnded(answer?.kind === "ended" ? answer.reason : "it does not answer");
  return answer.use === "kept"
    ? "Not using the warm cluster: a run with --keep left it as it was. `docs-test cluster start` replaces it."
    : "Not using the warm cluster: another run has it.";
}

async function leased(
  channel: DaemonChannel,
  lease: Lease,
  { observer, timeoutMs }: SourceOptions,
  signal: AbortSignal,
  onReturn: () => void,
): Promise<Cluster> {
  const log = lease.logTail.split("\n");
  let onEmptied = (_error?: string): void => {};
  const closed = (async (): Promise<void> => {
    for (let message = await channel.next(); message !== undefined; message = await channel.next()) {
      if (message.kind === "emptied") onEmptied(message.error);
      if (message.kind !== "log") continue;
      observer.log(message.line);
      if (!/^(\[\d+\] )?\s+at /.test(message.line) && log.push(message.line) > TAIL_LINES) log.shift();
    }
  })();
  const finish = (message: LeaseMessage): Promise<void> => {
    channel.send(message);
    return within(channel, TIMEOUT_MS, closed);
  };

  // Only the daemon can reach the server's files.
  const emptyRepositories = async (): Promise<void> => {
    const emptied = new Promise<string | undefined>((resolve) => {
      onEmptied = resolve;
    });
    channel.send({ kind: "empty-repositories" });
    const gone = closed.then(() => "the warm cluster's process does not answer");
    const error = await within(channel, TIMEOUT_MS, Promise.race([emptied, gone]));
    if (error !== undefined) throw new ClusterError(error);
  };

  const connection = await connect(
    lease.urls.map((url) => ({ url, authorization: lease.authorization })),
    signal,
    lease.identity,
  );
  const cleaner = cleanerOf(lease.identity, baselineFromText(lease.baseline), { shared: false, emptyRepositories });
  let problem: string | undefined;
  const responsive = async (): Promise<boolean> => {
    const answers = await connection.responsive();
    if (!answers) problem ??= "its server stopped answering";
    return answers;
  };
  const clean = async (): Promise<void> => {
    await cleaner.clean(connection.api()).catch((error: unknown) => {
      problem ??= `it could not be cleaned (${messageOf(error)})`;
      throw error;
    });
    channel.send({ kind: "cleaned" });
  };
  const cluster = trackedCluster(connection, cleaner, timeoutMs, {
    logTail: () => log.join("\n"),
    async release() {
      if (problem === undefined && (await responsive())) await clean().catch(() => undefined);
      await finish(problem === undefined ? { kind: "return" } : { kind: "retire", reason: problem });
      if (problem === undefined) onReturn();
    },
    keep: () => finish({ kind: "keep" }).then(() => "docs-test cluster stop"),
  });
  return {
    ...cluster,
    send(request, sendSignal) {
      // Nothing on the server tells where a repository was once it has been unregistered.
      if (request.method !== "GET" && request.target.startsWith("/_snapshot/")) channel.send({ kind: "note", request });
      return cluster.send(request, sendSignal);
    },
    clean,
    responsive,
  };
}
