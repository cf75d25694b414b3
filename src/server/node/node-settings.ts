import { stringify } from "yaml";
import { hasFeaturesOf, isAtLeast } from "../../api/version.js";
import type { SettingValue } from "../../config/config.js";
import { type FileContent, textFile } from "../file-tree.js";
import type { Distribution } from "./distribution.js";

export type Settings = Readonly<Record<string, SettingValue>>;

export interface NodePlace {
  readonly index: number;
  readonly count: number;
  /** The provider's addresses and paths. */
  readonly settings: Settings;
}

interface Default {
  readonly settings: Settings;
  /** A server refuses to start with a setting that it does not know. */
  readonly when?: (server: Distribution) => boolean;
  /** The user's settings that it would clash with. */
  readonly yieldsTo?: RegExp;
}

const WATERMARK = "cluster.routing.allocation.disk.watermark";
const hasModule = (name: string) => (server: Distribution) => server.modules.includes(name);
const hasPlugin =
  (name: string, since = "0") =>
  (server: Distribution) =>
    server.plugins.includes(name) && isAtLeast(server.version, since);

/** What docs count on from a test cluster. */
const DEFAULTS: readonly Default[] = [
  { settings: { "cluster.name": "docs-test" } },
  {
    settings: { [`${WATERMARK}.low`]: "1b", [`${WATERMARK}.high`]: "1b", [`${WATERMARK}.flood_stage`]: "1b" },
    yieldsTo: /\.disk\.watermark\./,
  },
  { settings: { "indices.breaker.total.use_real_memory": false }, when: (server) => hasFeaturesOf(server, "7") },
  { settings: { "script.max_compilations_rate": "1000000/1m" }, when: (server) => !hasFeaturesOf(server, "7.9") },
  {
    settings: { "script.disable_max_compilations_rate": true },
    when: (server) => hasFeaturesOf(server, "7.9"),
    yieldsTo: /^script\..*max_compilations_rate$/,
  },
  // A copy of each index's metadata, for a node that later joins another cluster.
  { settings: { "gateway.write_dangling_indices_info": false }, when: (server) => hasFeaturesOf(server, "7.6") },
  { settings: { "action.destructive_requires_name": false }, when: (server) => hasFeaturesOf(server, "8") },
  {
    settings: { "xpack.security.enabled": false, "xpack.license.self_generated.type": "trial" },
    when: hasModule("x-pack-core"),
  },
  // These two write to indices of their own in the middle of tests.
  {
    settings: { "ingest.geoip.downloader.enabled": false },
    when: (server) => hasModule("ingest-geoip")(server) && hasFeaturesOf(server, "7.14"),
  },
  {
    settings: { "cluster.deprecation_indexing.enabled": false },
    when: (server) => hasModule("x-pack-deprecation")(server) && hasFeaturesOf(server, "7.16"),
  },
  { settings: { "plugins.security.disabled": true }, when: hasPlugin("opensearch-security") },
  // Before 7.7, the history of lifecycles is in indices that searches see.
  {
    settings: { "indices.lifecycle.history_index_enabled": false },
    when: (server) => hasModule("x-pack-ilm")(server) && hasFeaturesOf(server, "7.6"),
  },
  {
    settings: { "slm.history_index_enabled": false },
    when: (server) => hasModule("x-pack-ilm")(server) && hasFeaturesOf(server, "7.5") && !hasFeaturesOf(server, "7.7"),
  },
  // These two make an index that searches see, seconds or minutes after the start.
  { settings: { "plugins.ml_commons.sync_up_job_interval_in_seconds": 0 }, when: hasPlugin("opensearch-ml", "2.4") },
  { settings: { "search.insights.top_queries.exporter.type": "none" }, when: hasPlugin("query-insights", "2.19") },
  // These breakers look at the machine, not the request: at 5 GB of free disk, and at memory that others fill.
  { settings: { "plugins.ml_commons.disk_free_space_threshold": "1b" }, when: hasPlugin("opensearch-ml", "2.16") },
  { settings: { "plugins.ml_commons.native_memory_threshold": 100 }, when: hasPlugin("opensearch-ml", "2.5") },
  { settings: { "plugins.ml_commons.jvm_heap_memory_threshold": 100 }, when: hasPlugin("opensearch-ml", "2.14") },
];

/** One node's `elasticsearch.yml` or `opensearch.yml`. The user's settings win. */
export function nodeSettings(server: Distribution, user: Settings, place: NodePlace): Settings {
  const keys = Object.keys(user);
  const defaults = DEFAULTS.filter(({ when }) => when?.(server) ?? true)
    .filter(({ yieldsTo }) => !keys.some((key) => yieldsTo?.test(key)))
    .flatMap(({ settings }) => Object.entries(settings));
  const names = Array.from({ length: place.count }, (_, index) => nodeName(user, index));
  const settings: Record<string, SettingValue> = {
    ...Object.fromEntries(defaults),
    ...discovery(server, names),
    ...place.settings,
    ...user,
    "node.name": nodeName(user, place.index),
  };
  for (const key of ["http.port", transportPortSetting(server)]) {
    const port = Number(user[key]);
    if (port > 0) settings[key] = port + place.index;
  }
  return settings;
}

/** Text is quoted, since the server reads YAML 1.1, where `on` and `no` are not text. */
export function settingsFile(settings: Settings): FileContent {
  return textFile(stringify(settings, { defaultStringType: "QUOTE_DOUBLE", defaultKeyType: "PLAIN", lineWidth: 0 }));
}

export function transportPortSetting(server: Distribution): string {
  return hasFeaturesOf(server, "6.7") ? "transport.port" : "transport.tcp.port";
}

/** The first node has the user's name, and the others count on from it. */
function nodeName(user: Settings, index: number): string {
  const name = String(user["node.name"] ?? "node-0");
  if (index === 0) return name;
  return /\d$/.test(name) ? name.replace(/\d+$/, (digits) => String(Number(digits) + index)) : `${name}-${index}`;
}

/** Several nodes find each other through `unicast_hosts.txt`, which is read again as it changes. */
function discovery(server: Distribution, names: readonly string[]): Settings {
  if (names.length === 1) return { "discovery.type": "single-node" };
  // Otherwise a node waits for the others before it says which port they can reach it on.
  const noWait = { "discovery.initial_state_timeout": "0s" };
  if (!hasFeaturesOf(server, "7")) {
    const majority = Math.floor(names.length / 2) + 1;
    return { ...noWait, "discovery.zen.hosts_provider": "file", "discovery.zen.minimum_master_nodes": majority };
  }
  const role = server.product === "opensearch" && isAtLeast(server.version, "2") ? "cluster_manager" : "master";
  return {
    ...noWait,
    "discovery.seed_providers": "file",
    "discovery.find_peers_interval": "200ms",
    [`cluster.initial_${role}_nodes`]: names,
  };
}
