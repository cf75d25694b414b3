import { setTimeout as sleep } from "node:timers/promises";
import { installsByItself } from "../api/server-state.js";
import type { AdminClient } from "../cleanup/admin-client.js";
import { takeBaseline } from "../cleanup/baseline.js";
import { cleanerOf } from "../cleanup/cleaner.js";
import type { Baseline } from "../cleanup/kind.js";
import { awaitClusterTasks } from "../cleanup/tasks.js";
import type { ClusterConfig } from "../config/config.js";
import { ClusterError, messageOf } from "../errors.js";
import { textAt } from "../json/access.js";
import type { Server, ServerRequest } from "../server/server.js";
import type { Cluster } from "./cluster.js";
import { type Connection, connect } from "./connection.js";
import { trackedCluster } from "./tracked-cluster.js";

/** A server that docs-test started, ready for its first test. */
export interface OwnCluster {
  readonly server: Server;
  readonly connection: Connection;
  readonly baseline: Baseline;
}

/** Lets a new server finish installing, and takes its baseline. If that fails, the server is stopped. */
export async function prepare(server: Server, { config, observer, signal }: ServerRequest): Promise<OwnCluster> {
  let connection: Connection | undefined;
  try {
    connection = await connect(
      server.urls.map((url) => ({ url, authorization: server.authorization })),
      signal,
    );
    const info = { ...connection.identity.info, distribution: server.distribution };
    const identity = { ...connection.identity, info };
    connection = { ...connection, identity };
    const api = connection.api(signal);
    if (identity.info.xpack) await ensureTrial(api, config, signal);
    if (installsByItself(identity)) {
      observer.progress("Waiting for the server to install its templates and policies");
      await awaitQuiet(api, signal);
    }
    return { server, connection, baseline: await takeBaseline(api, identity, { shared: false }) };
  } catch (error) {
    const log = server.logTail();
    await connection?.close();
    await server.stop();
    signal.throwIfAborted();
    throw new ClusterError(`The server started, but cannot be used: ${messageOf(error)}\n${log}`.trim(), {
      cause: error,
    });
  }
}

/** The cluster for one run: releasing it stops the server. */
export function freshCluster({ server, connection, baseline }: OwnCluster, timeoutMs: number): Cluster {
  const cleaner = cleanerOf(connection.identity, baseline, {
    shared: false,
    emptyRepositories: server.emptyRepositories,
  });
  return trackedCluster(connection, cleaner, timeoutMs, {
    logTail: () => server.logTail(),
    release: () => server.stop(),
    keep: () => server.keep(),
  });
}

const TIMEOUT_MS = 60_000;
const QUIET_MS = 750;

async function ensureTrial(api: AdminClient, config: ClusterConfig, signal: AbortSignal): Promise<void> {
  if ((config.settings["xpack.license.self_generated.type"] ?? "trial") !== "trial") return;
  const deadline = performance.now() + TIMEOUT_MS;
  while (performance.now() < deadline) {
    // The server generates its first licence a moment after it starts to answer.
    const reply = await api.call("GET", "/_license", { tolerate: [404] });
    const type = textAt(reply, "license", "type");
    if (type === "basic") await api.call("POST", "/_license/start_trial?acknowledge=true");
    else if (textAt(reply, "license", "status") === "active") return;
    await sleep(100, undefined, { signal });
  }
  throw new ClusterError("it has no active licence");
}

/** Whatever it installs later is told from a test's work by its name. */
async function awaitQuiet(api: AdminClient, signal: AbortSignal): Promise<void> {
  const deadline = performance.now() + TIMEOUT_MS;
  let last: string | undefined;
  while (performance.now() < deadline) {
    await awaitClusterTasks(api, true);
    const version = textAt(await api.call("GET", "/_cluster/state/version"), "version");
    if (version === last) return;
    last = version;
    await sleep(QUIET_MS, undefined, { signal });
  }
}
