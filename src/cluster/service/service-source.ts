import type { ServiceConfig } from "../../config/config.js";
import { ClusterError } from "../../errors.js";
import { type Endpoint, httpClient } from "../../http/client.js";
import { RequestError } from "../../http/message.js";
import { MEGABYTE } from "../../limits.js";
import { findEngine } from "../../server/docker/find-engine.js";
import { type Probe, probeOf, waitUntilReady } from "../../server/service/readiness.js";
import { startService } from "../../server/service/start-service.js";
import type { Cluster, ClusterSource, SourceOptions } from "../cluster.js";
import { endpointOf } from "../remote/endpoint.js";
import type { Lifecycle } from "../tracked-cluster.js";
import { isWrite, onlyTakesReads } from "./writes.js";

/** A guess: nothing tells what a service needs. */
const BYTES_PER_SERVICE = 512 * MEGABYTE;

/** Where the services of a run come from. It starts nothing until one is acquired. */
export async function serviceSource(config: ServiceConfig, options: SourceOptions): Promise<ClusterSource> {
  const { origin } = config;
  const { headers } = options;
  if (origin.kind === "url")
    return runningService({ ...(await endpointOf(origin.url, process.env)), headers }, config, options);
  let isFirst = true;
  return {
    capacity: Number.POSITIVE_INFINITY,
    warm: false,
    bytesPerCluster: BYTES_PER_SERVICE,
    machine: origin.kind === "image" ? (await findEngine()).engine?.machine : undefined,
    async acquire(signal) {
      // There may be hundreds, and each takes the same steps.
      const observer = isFirst ? options.observer : { ...options.observer, progress: () => {} };
      isFirst = false;
      const server = await startService(origin, { config, headers, observer, signal });
      const endpoint = { url: server.urls[0] ?? "", headers };
      return serviceAt(endpoint, probeOf(endpoint, config), config, options, { ...server, release: server.stop });
    },
  };
}

function runningService(endpoint: Endpoint, config: ServiceConfig, options: SourceOptions): ClusterSource {
  const failure = (what: string): ClusterError =>
    new ClusterError(`The service at ${endpoint.url} cannot be used: ${what}. Check the URL, and that it is running.`);
  return {
    capacity: 1,
    warm: true,
    bytesPerCluster: 0,
    async acquire(signal) {
      const probe = probeOf(endpoint, config);
      await waitUntilReady(probe, config.startTimeoutMs, { signal, failure, ended: new Promise(() => {}) });
      return serviceAt(endpoint, probe, config, options, {
        logTail: () => "",
        release: async () => {},
        keep: async () => "docs-test did not start it, and has undone nothing on it",
      });
    },
  };
}

function serviceAt(
  endpoint: Endpoint,
  probe: Probe,
  config: ServiceConfig,
  { timeoutMs }: SourceOptions,
  lifecycle: Lifecycle,
): Cluster {
  const client = httpClient(endpoint);
  let wasWritten = false;
  let ending: Promise<unknown> | undefined;
  const end = <Result>(how: () => Promise<Result>): Promise<Result> => {
    // A server that stops gracefully waits for its connections.
    const result = client.close().then(how);
    ending = result;
    return result;
  };
  return {
    info: { product: "service", address: endpoint.url },
    async send(request, signal) {
      if (ending) throw new RequestError("invalid", "the request was not sent: the service has been released");
      if (isWrite(request) && onlyTakesReads(config)) {
        throw new RequestError("invalid", 'the request was not sent: it writes, and "service.writes" is not true');
      }
      wasWritten ||= isWrite(request);
      return client.send(request, timeoutMs, signal);
    },
    isSpent: () => wasWritten && config.origin.kind !== "url",
    clean: async () => {},
    responsive: async () => (await probe()).answers,
    logTail: lifecycle.logTail,
    async release() {
      await (ending ?? end(lifecycle.release));
    },
    keep: () => end(lifecycle.keep),
  };
}
