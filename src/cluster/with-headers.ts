import type { Cluster } from "./cluster.js";

/** For a server of our own, where only the tests need the configured headers: it takes the clean-up as it is. */
export function withHeaders(cluster: Cluster, headers: Readonly<Record<string, string>> = {}): Cluster {
  if (Object.keys(headers).length === 0) return cluster;
  return {
    ...cluster,
    send: (request, signal) => cluster.send({ ...request, headers: { ...headers, ...request.headers } }, signal),
  };
}
