import type { Identity } from "../api/identity.js";
import { isElasticsearchFrom } from "../api/version.js";
import { ClusterError } from "../errors.js";
import { entriesAt, itemsAt, type Literal, textAt, without } from "../json/access.js";
import { member, type Value } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import { type Definitions, definitions, listed } from "./definitions.js";
import type { Inventory, Kind } from "./kind.js";

function has(module: string): (identity: Identity) => boolean {
  return ({ info }) => info.xpack && info.components.includes(`x-pack-${module}`);
}

function feature(module: string, row: Definitions): Kind {
  return definitions({ existsOn: has(module), optional: true, ...row });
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
    existsOn: (identity) => has("ml")(identity) && isElasticsearchFrom(identity.info, "8.1"),
    list: all("_ml/trained_models"),
    remove: force,
  }),
  job("ent-search", "query rulesets", "_query_rules", "results", "ruleset_id", { list: all("_query_rules") }),
  feature("security", { name: "users", path: "_security/user", putBack: "never", pick: names }),
  feature("security", { name: "roles", path: "_security/role", putBack: "never", pick: names }),
  feature("security", { name: "role mappings", path: "_security/role_mapping", putBack: "never", pick: names }),
  operationMode("index lifecycle management", "_ilm"),
  operationMode("snapshot lifecycle management", "_slm"),
  {
    name: "licences",
    existsOn: ({ info }) => info.xpack,
    optional: true,
    read: readLicence,
    // A trial can be started only once, so a server that has lost its licence has to be replaced.
    async restore({ api, baselineOf, shared }) {
      if (shared || (await readLicence(api)).get("type") === baselineOf("licences").get("type")) return;
      throw new ClusterError("a test changed the licence");
    },
  },
];

function names(reply: Value | undefined): [string, Literal][] {
  return entriesAt(reply).map(([name]) => [name, {}]);
}

async function readLicence(api: AdminClient): Promise<Inventory> {
  return new Map([
    ["type", textAt(await api.call("GET", "/_license", { tolerate: [404] }), "license", "type") ?? null],
  ]);
}

function operationMode(service: string, path: string): Kind {
  const name = `starts and stops of ${service}`;
  const read = async (api: AdminClient): Promise<Inventory> =>
    new Map([["running", textAt(await api.call("GET", `/${path}/status`), "operation_mode") === "RUNNING"]]);
  return {
    name,
    existsOn: ({ info }) => info.xpack,
    optional: true,
    read,
    async restore({ api, baselineOf, journal, shared }) {
      if (shared && !journal.some(({ route }) => route.segments[0] === path)) return;
      const running = baselineOf(name).get("running");
      if ((await read(api)).get("running") !== running)
        await api.call("POST", `/${path}/${running ? "start" : "stop"}`);
    },
  };
}
