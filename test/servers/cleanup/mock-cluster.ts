import type { Server } from "node:http";
import { type OwnCluster, prepare } from "../../../src/cluster/own-cluster.js";
import { type Mock, mock, NEVER, QUIET } from "../../support/cluster-fixture.js";
import { ELASTICSEARCH_7, local } from "../../support/server-fixture.js";

export interface MockCluster extends Mock {
  /** What a GET answers, by path, and any other request by its method and path. A number is a status. Tests change it to play the server's part. */
  readonly replies: Record<string, unknown>;
  /** Each request other than a GET, with its body. */
  readonly writes: string[];
  onWrite: (line: string) => void;
}

/** An empty cluster with these modules, for what cannot run here. Its replies follow the servers' documentation. */
export async function mockCluster(version: object, modules: readonly string[], server?: Server): Promise<MockCluster> {
  const named = (names: readonly string[]): object[] => names.map((name) => ({ name }));
  const plugins = modules.filter((name) => name.startsWith("opensearch-"));
  const replies: Record<string, unknown> = {
    "/": { cluster_uuid: "u", version: { lucene_version: "9", ...version } },
    "/_nodes/plugins": {
      nodes: { n: { modules: named(modules.filter((name) => !plugins.includes(name))), plugins: named(plugins) } },
    },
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
    const reply = replies[`${method === "GET" ? "" : `${method} `}${url.split("?")[0]}`] || {};
    if (typeof reply === "number") response.writeHead(reply).end("{}");
    else response.end(typeof reply === "string" ? reply : JSON.stringify(reply));
  }, server);
  const cluster: MockCluster = { ...listening, replies, writes, onWrite: () => {} };
  return cluster;
}

/** The mock, as if docs-test had started it. */
export function prepared({ url }: Mock, more: object = {}, config = local(ELASTICSEARCH_7)): Promise<OwnCluster> {
  const started = {
    urls: [url],
    ended: new Promise<void>(() => {}),
    logTail: () => "",
    stop: async () => {},
    keep: async () => "",
    ...more,
  };
  return prepare(started, { config, observer: QUIET, signal: NEVER });
}

/** Makes these the mock's indices. Each has what the cluster state would show of it. */
export function setIndices({ replies }: MockCluster, indices: Record<string, object>): void {
  const state = { metadata: { cluster_uuid: "u", indices } };
  Object.assign(replies, { "/_cluster/state/metadata": state, "/_cluster/state/metadata/*": state });
}
