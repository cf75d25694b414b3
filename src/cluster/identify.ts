import type { ClusterInfo, Identity, NodeInfo } from "../api/identity.js";
import { type AdminClient, UnexpectedReplyError } from "../cleanup/admin-client.js";
import { ClusterError } from "../errors.js";
import { entriesAt, itemsAt, textAt } from "../json/access.js";
import { member, type Value } from "../json/value.js";

const NODE_FIELDS = ["version", "build_flavor", "build_type", "attributes", "modules.name", "plugins.name"];
const NODES = `/_nodes/plugins?filter_path=${NODE_FIELDS.map((field) => `nodes.*.${field}`).join(",")}`;

/** Maven's core-only distributions of 8 and later carry these and no other part of X-Pack. */
const XPACK_CORE = new Set(["x-pack-core", "x-pack-security"]);

/** Asks a cluster what it is. `apis` has one entry for each of its addresses. */
export async function identify(apis: readonly [AdminClient, ...AdminClient[]], address: string): Promise<Identity> {
  const [api] = apis;
  // `GET /` is served by a module that the core-only distributions of 8 and 9 lack.
  const root = await api.call("GET", "/", { tolerate: [405] });
  if (root !== undefined && textAt(root, "version", "lucene_version") === undefined) {
    throw new UnexpectedReplyError("GET / did not answer as Elasticsearch or OpenSearch does");
  }
  const nodes = entriesAt(await api.call("GET", NODES), "nodes");
  const version = textAt(root, "version", "number") ?? textAt(nodes[0]?.[1], "version");
  if (nodes[0] === undefined || version === undefined) throw new ClusterError("GET /_nodes named no node");
  const build = member(root, "version") ?? nodes[0][1];
  const uuid = textAt(root ?? (await api.call("GET", "/_cluster/state/version")), "cluster_uuid") ?? "";
  const reachable = nodes.length === 1 ? [nodes[0][0]] : await Promise.all(apis.map(localNode));
  const plugins = [...new Set(nodes.flatMap(([, node]) => namesOf(node, "plugins")))];
  const components = [...new Set([...nodes.flatMap(([, node]) => namesOf(node, "modules")), ...plugins])];
  const rank = (id: string): number => (reachable.includes(id) ? reachable.indexOf(id) : reachable.length);
  // OpenSearch leaves `distribution` out when it is set to pose as Elasticsearch 7.10.
  const opensearch =
    textAt(root, "version", "distribution") === "opensearch" || /opensearch/i.test(textAt(root, "tagline") ?? "");
  const info: ClusterInfo = {
    product: opensearch ? "opensearch" : "elasticsearch",
    version,
    luceneVersion: textAt(build, "lucene_version") ?? "",
    buildFlavor: textAt(build, "build_flavor") ?? "oss",
    buildType: textAt(build, "build_type") ?? "unknown",
    xpack: components.some((name) => name.startsWith("x-pack-") && !XPACK_CORE.has(name)),
    components,
    nodes: nodes.map(([id, node]) => nodeInfo(id, node)).sort((a, b) => rank(a.id) - rank(b.id)),
    address,
  };
  return { info, uuid, plugins, reachable };
}

async function localNode(api: AdminClient): Promise<string> {
  return entriesAt(await api.call("GET", "/_nodes/_local/os?filter_path=nodes.*.name"), "nodes")[0]?.[0] ?? "";
}

function namesOf(node: Value, list: "modules" | "plugins"): string[] {
  return itemsAt(node, list).flatMap((item) => textAt(item, "name") ?? []);
}

function nodeInfo(id: string, node: Value): NodeInfo {
  const attributes = entriesAt(member(node, "attributes")).map(([name, value]) => [name, String(value)]);
  return { id, version: textAt(node, "version") ?? "", attributes: Object.fromEntries(attributes) };
}
