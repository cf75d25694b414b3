import type { Identity } from "../api/identity.js";
import { isElasticsearchFrom } from "../api/version.js";
import { ClusterError } from "../errors.js";
import { entriesAt, itemsAt, textAt, toValue, without } from "../json/access.js";
import { member } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import { type Definitions, definitions, listed } from "./definitions.js";
import type { Inventory, Kind } from "./kind.js";

export function hasXPack(module: string): (identity: Identity) => boolean {
  return ({ info }) => info.xpack && info.components.includes(`x-pack-${module}`);
}

function feature(module: string, row: Definitions): Kind {
  return definitions({ existsOn: hasXPack(module), optional: true, ...row });
}

/** Something with progress or secrets of its own, listed under `key` with its name at `id`. */
function job(
  module: string,
  name: string,
  path: string,
  key: string,
  id: string,
  more: Partial<Definitions> = {},
): Kind {
  return feature(module, { name, path, pick: listed(key, id.split(".")), putBack: "never", ...more });
}

function force(api: AdminClient, target: string): Promise<unknown> {
  return api.call("DELETE", `${target}?force=true`, { tolerate: [404] });
}

/** Before 7.7, not every running job can be deleted by force. */
function stopFirst(query: string): Definitions["remove"] {
  return async (api, target) => {
    await api.call("POST", `${target}/_stop?${query}`, { tolerate: [404] });
    await api.call("DELETE", target, { tolerate: [404] });
  };
}

function all(path: string): string {
  return `/${path}?size=10000`;
}

/** For a feature whose module has changed its name, or has none of its own. */
function from(version: string): (identity: Identity) => boolean {
  return ({ info }) => info.xpack && isElasticsearchFrom(info, version);
}

/** No shard goes to a node that is about to shut down, so this comes before anything that may write. */
export const shutdownRecords: Kind = definitions({
  name: "shutdown records",
  existsOn: from("7.13"),
  optional: true,
  path: "_nodes",
  list: "/_nodes/shutdown",
  pick: listed("nodes", ["node_id"], (item) => ({
    type: member(item, "type"),
    reason: member(item, "reason"),
    allocation_delay: member(item, "allocation_delay"),
    target_node_name: member(item, "target_node_name"),
    grace_period: member(item, "grace_period"),
  })),
  remove: (api, target) => api.call("DELETE", `${target}/shutdown`, { tolerate: [404] }),
  putBack: (api, target, body) => api.call("PUT", `${target}/shutdown`, { body }),
});

/** They write to indices or take snapshots, so they go before those. */
export const X_PACK_JOBS: readonly Kind[] = [
  job("rollup", "rollup jobs", "_rollup/job", "jobs", "config.id", {
    list: "/_rollup/job/_all",
    remove: stopFirst("wait_for_completion=true"),
  }),
  job("transform", "transforms", "_transform", "transforms", "id", {
    existsOn: ({ info }) => info.xpack,
    list: "/_transform?size=1000",
    remove: stopFirst("force=true&wait_for_completion=true"),
  }),
  job("ml", "datafeeds", "_ml/datafeeds", "datafeeds", "datafeed_id", { remove: force }),
  job("ml", "anomaly detection jobs", "_ml/anomaly_detectors", "jobs", "job_id", { remove: force }),
  job("ml", "data frame analytics jobs", "_ml/data_frame/analytics", "data_frame_analytics", "id", {
    list: all("_ml/data_frame/analytics"),
    remove: stopFirst("force=true"),
  }),
  job("ml", "calendars", "_ml/calendars", "calendars", "calendar_id", { list: all("_ml/calendars") }),
  job("ml", "machine learning filters", "_ml/filters", "filters", "filter_id", { list: all("_ml/filters") }),
  feature("watcher", {
    name: "watches",
    path: "_watcher/watch",
    list: "/.watches/_search?size=10000&_source=false&ignore_unavailable=true",
    pick: (reply) => listed("hits", ["_id"])(member(reply, "hits")),
    putBack: "never",
  }),
  feature("ccr", {
    name: "auto-follow patterns",
    path: "_ccr/auto_follow",
    pick: listed("patterns", ["name"], (item) => member(item, "pattern")),
    async putBack(api, target, pattern) {
      await api.call("PUT", target, { body: without(pattern, ["active"]) });
      if (member(pattern, "active") === false) await api.call("POST", `${target}/pause`);
    },
  }),
  feature("ilm", {
    name: "snapshot lifecycle policies",
    existsOn: ({ info }) => info.xpack,
    path: "_slm/policy",
    pick: (reply) => entriesAt(reply).map(([name, found]) => [name, member(found, "policy")]),
  }),
];

/** Indices, templates or pipelines may use them, so they go after those. */
export const X_PACK_POLICIES: readonly Kind[] = [
  feature("ilm", {
    name: "index lifecycle policies",
    path: "_ilm/policy",
    selfContained: true,
    pick: (reply) => entriesAt(reply).map(([name, found]) => [name, { policy: member(found, "policy") }]),
  }),
  feature("enrich", {
    name: "enrich policies",
    path: "_enrich/policy",
    pick: (reply) =>
      itemsAt(reply, "policies").map((item) => [textAt(entriesAt(item, "config")[0]?.[1], "name") ?? "", {}]),
    putBack: "never",
  }),
  job("ml", "trained models", "_ml/trained_models", "trained_model_configs", "model_id", {
    existsOn: (identity) => hasXPack("ml")(identity) && isElasticsearchFrom(identity.info, "8.1"),
    list: all("_ml/trained_models"),
    remove: force,
  }),
  job("ent-search", "query rulesets", "_query_rules", "results", "ruleset_id", { list: all("_query_rules") }),
  job("ent-search", "connectors", "_connector", "results", "id", { list: "/_connector?size=10000" }),
  definitions({
    name: "inference endpoints",
    existsOn: from("8.13"),
    optional: true,
    path: "_inference",
    list: "/_inference/_all",
    // Those whose names start with a dot come with the server, and show up late.
    pick: (reply) => listed("endpoints", ["inference_id"])(reply).filter(([name]) => !name.startsWith(".")),
    remove: force,
    putBack: "never",
  }),
  definitions({
    name: "autoscaling policies",
    existsOn: from("7.7"),
    optional: true,
    path: "_autoscaling/policy",
    list: "/_cluster/state/metadata?filter_path=metadata.autoscaling",
    pick: (reply) =>
      entriesAt(reply, "metadata", "autoscaling", "policies").map(([name, found]) => [
        name,
        member(found, "policy") ?? found,
      ]),
  }),
  definitions({ name: "Logstash pipelines", existsOn: from("7.12"), optional: true, path: "_logstash/pipeline" }),
  definitions({
    name: "GeoIP databases",
    existsOn: ({ info }) => info.components.includes("ingest-geoip") && isElasticsearchFrom(info, "8.15"),
    optional: true,
    path: "_ingest/geoip/database",
    // Those without an account are the server's own downloads.
    pick: (reply) =>
      listed("databases", ["id"], (item) => member(item, "database"))(reply).filter(
        ([, database]) => member(toValue(database ?? null), "maxmind") !== undefined,
      ),
  }),
  definitions({
    name: "ES|QL views",
    existsOn: from("9.1"),
    optional: true,
    path: "_query/view",
    pick: listed("views", ["name"], (item) => without(item, ["name"])),
  }),
  {
    name: "licences",
    existsOn: ({ info }) => info.components.includes("x-pack-core"),
    optional: true,
    read: readLicence,
    // A trial can be started only once, so a server that has lost its licence has to be replaced.
    async restore({ api, baselineOf, shared }) {
      if (shared || (await readLicence(api)).get("type") === baselineOf("licences").get("type")) return;
      throw new ClusterError("a test changed the licence");
    },
  },
];

async function readLicence(api: AdminClient): Promise<Inventory> {
  return new Map([
    ["type", textAt(await api.call("GET", "/_license", { tolerate: [404] }), "license", "type") ?? null],
  ]);
}
