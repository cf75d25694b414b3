import type { Server } from "node:http";
import { type Mock, mock } from "../../support/cluster-fixture.js";

export interface MockCluster extends Mock {
  /** What a GET answers, by path. A number is a status. Tests change it to play the server's part. */
  readonly replies: Record<string, unknown>;
  /** Each request other than a GET, with its body. */
  readonly writes: string[];
  onWrite: (line: string) => void;
}

/** An empty cluster with these modules, for what cannot run here. Its replies follow the servers' documentation. */
export async function mockCluster(version: object, modules: readonly string[], server?: Server): Promise<MockCluster> {
  const replies: Record<string, unknown> = {
    "/": { cluster_uuid: "u", version: { lucene_version: "9", ...version } },
    "/_nodes/plugins": { nodes: { n: { modules: modules.map((name) => ({ name })) } } },
    "/_cluster/state/metadata": { metadata: { cluster_uuid: "u" } },
    "/_cluster/state/metadata/*": { metadata: { cluster_uuid: "u" } },
    "/_license": { license: { type: "trial", status: "active" } },
  };
  const writes: string[] = [];
  const listening = await mock(({ method, url = "" }, response, body) => {
    if (method !== "GET") {
      writes.push(`${method} ${url} ${body}`.trim());
      cluster.onWrite(`${method} ${url}`);
    }
    const reply = (method === "GET" && replies[url.split("?")[0] ?? ""]) || {};
    if (typeof reply === "number") response.writeHead(reply).end("{}");
    else response.end(typeof reply === "string" ? reply : JSON.stringify(reply));
  }, server);
  const cluster: MockCluster = { ...listening, replies, writes, onWrite: () => {} };
  return cluster;
}
