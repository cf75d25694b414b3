import { setTimeout as sleep } from "node:timers/promises";
import type { ClusterConfig } from "../config/config.js";
import { bytesPerCluster, engineFor, startServer } from "../server/start-server.js";
import type { Cluster, ClusterSource, SourceOptions } from "./cluster.js";
import { findWarm } from "./warm/find.js";
import { withHeaders } from "./with-headers.js";

/** Where the clusters of a run come from. It starts nothing until one is acquired. */
export async function clusterSource(config: ClusterConfig, options: SourceOptions): Promise<ClusterSource> {
  if (config.origin.kind === "url") {
    const { remoteSource } = await import("./remote/remote-source.js");
    return remoteSource(config.origin.url, options);
  }
  const record = await findWarm(config, options.observer);
  let warmIsTaken = false;
  return {
    capacity: Number.POSITIVE_INFINITY,
    warm: record !== undefined,
    bytesPerCluster: bytesPerCluster(config),
    machine: (await engineFor(config))?.machine,
    async acquire(signal) {
      if (record !== undefined && !warmIsTaken) {
        warmIsTaken = true;
        const { borrowWarm } = await import("./warm/borrow.js");
        const cluster = await borrowWarm(record, options, signal, () => {
          warmIsTaken = false;
        });
        if (cluster !== undefined) return withHeaders(cluster, options.headers);
      }
      return withHeaders(await startFresh(config, options, signal), options.headers);
    },
  };
}

/** Long enough for the JVM to be spawned first; the client then loads while it starts. */
const HEAD_START_MS = 500;

async function startFresh(config: ClusterConfig, options: SourceOptions, signal: AbortSignal): Promise<Cluster> {
  const request = { config, observer: options.observer, signal };
  const starting = startServer(request);
  await Promise.race([starting, sleep(HEAD_START_MS, undefined, { ref: false })]);
  const [server, { freshCluster, prepare }] = await Promise.all([starting, import("./own-cluster.js")]);
  return freshCluster(await prepare(server, request), options.timeoutMs);
}
