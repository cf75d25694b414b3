import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Config } from "../../config/config.js";
import { ClusterError, codeOf, UsageError } from "../../errors.js";
import type { ServerObserver } from "../../server/server.js";
import { ask, within } from "./channel.js";
import { isRunning } from "./find.js";
import { fingerprintOf } from "./fingerprint.js";
import type { Description } from "./protocol.js";
import { makeStateFolder, readRecords, removeRemains, type WarmRecord } from "./records.js";
import { spawnDaemon } from "./spawn-daemon.js";

/** A warm cluster belongs to the docs that it was started for, and to any others with the same cluster configuration. */
export type WarmConfig = Pick<Config, "root" | "cluster" | "service">;

export interface RunningStatus extends Description {
  readonly state: "running";
  /** Whether it was started with the configuration as it is now. If not, runs do not use it. */
  readonly current: boolean;
  /** Of the process that holds it. */
  readonly pid: number;
}

export interface StoppedStatus {
  readonly state: "stopped";
  /** Why, when it stopped because something went wrong. */
  readonly reason?: string;
  /** The docs roots of this user's other warm clusters. */
  readonly elsewhere: readonly string[];
}

export type WarmStatus = RunningStatus | StoppedStatus;

const DESCRIBE_MS = 10_000;
const STOP_MS = 60_000;

/** Starts a warm cluster unless a fit one runs already. One with an older configuration is stopped first. */
export async function startWarm(
  config: WarmConfig,
  observer: ServerObserver,
  signal: AbortSignal,
): Promise<RunningStatus> {
  if (config.service) throw new UsageError("A service is not kept warm: each run starts its own. Try check --watch.");
  if (config.cluster.origin.kind === "url") {
    throw new UsageError("A cluster at a URL is running already, and docs-test does not start or stop it.");
  }
  const fingerprint = fingerprintOf(config.cluster);
  const unlock = await lockStart(fingerprint, signal);
  try {
    let fit: RunningStatus | undefined;
    for (const record of recordsOf(config, fingerprint)) {
      const status = await statusOf(record, fingerprint);
      if (status.state === "running" && status.current && status.use !== "kept") fit = status;
      else if (await stop(record)) observer.progress("Stopped the earlier warm cluster");
    }
    if (fit !== undefined) return fit;
    await spawnDaemon({ root: config.root, config: config.cluster, fingerprint }, observer, signal);
    const status = await warmStatus(config);
    if (status.state === "running") return status;
    throw new ClusterError(`The warm cluster stopped as soon as it had started: ${status.reason ?? "it was idle"}.`);
  } finally {
    await unlock();
  }
}

export async function warmStatus(config: WarmConfig): Promise<WarmStatus> {
  const fingerprint = fingerprintOf(config.cluster);
  const statuses = await Promise.all(recordsOf(config, fingerprint).map((record) => statusOf(record, fingerprint)));
  const running = statuses.filter((status) => status.state === "running");
  return running.find(({ current }) => current) ?? running[0] ?? statuses[0] ?? stopped();
}

/** Resolves when its servers are gone, even if a run is using them. Gives whether there was one to stop. */
export async function stopWarm(config: WarmConfig): Promise<boolean> {
  return (await Promise.all(recordsOf(config, fingerprintOf(config.cluster)).map(stop))).includes(true);
}

function recordsOf({ root }: WarmConfig, fingerprint: string): WarmRecord[] {
  return readRecords().filter((record) => record.root === root || record.fingerprint === fingerprint);
}

async function statusOf(record: WarmRecord, fingerprint: string): Promise<WarmStatus> {
  if (record.ended !== undefined) return stopped(record.ended, record);
  const channel = ask(record.socket, { kind: "describe" });
  const answer = await within(channel, DESCRIBE_MS, channel.next());
  channel.close();
  if (answer?.kind !== "description")
    return stopped(answer?.kind === "ended" ? answer.reason : "its process is gone or does not answer", record);
  return { state: "running", ...answer.description, current: record.fingerprint === fingerprint, pid: record.pid };
}

function stopped(reason?: string, own?: WarmRecord): StoppedStatus {
  const others = readRecords().filter(({ pid, ended }) => pid !== own?.pid && ended === undefined && isRunning(pid));
  return { state: "stopped", reason, elsewhere: others.map(({ root }) => root) };
}

async function stop(record: WarmRecord): Promise<boolean> {
  const channel = ask(record.socket, { kind: "stop" });
  const started = performance.now();
  const answer = await within(channel, STOP_MS, channel.next());
  // The daemon says that it is ending, and the connection closes when it has.
  if (answer !== undefined) await within(channel, STOP_MS, channel.next());
  if (performance.now() - started >= STOP_MS) {
    throw new ClusterError(`The warm cluster does not stop. End process ${record.pid}, and its servers follow.`);
  }
  removeRemains(record);
  return answer !== undefined;
}

/** Two `cluster start` at once start one cluster: the second waits, and then finds it. */
async function lockStart(fingerprint: string, signal: AbortSignal): Promise<() => Promise<void>> {
  const { lock } = await import("proper-lockfile");
  const file = path.join(makeStateFolder(), fingerprint);
  for (;;) {
    try {
      const release = await lock(file, { realpath: false, onCompromised: () => {} });
      return () => release().catch(() => undefined);
    } catch (error) {
      if (codeOf(error) !== "ELOCKED") throw error;
      await sleep(200);
      signal.throwIfAborted();
    }
  }
}
