import fs from "node:fs";
import path from "node:path";
import type { Product, ServerName } from "../api/product.js";
import { UsageError } from "../errors.js";
import type { ClusterConfig, ClusterOrigin, PluginSource, SettingValue } from "./config.js";
import type { ReadConfig } from "./config-file.js";
import { DURATION, SERVER, SERVER_EXAMPLE } from "./schema.js";

/** The flags that say where tests run. Each overrides the configuration. */
export interface ClusterOptions {
  /** `elasticsearch:8.17.0` or `opensearch:2.19.6`. */
  readonly server?: string;
  readonly provider?: "local" | "container";
  readonly image?: string;
  /** A running cluster. It is refused if it holds indices, unless `erase` is set. */
  readonly url?: string;
}

const DEFAULT_SERVER: ServerName = { product: "elasticsearch", version: "8.17.0" };
const UNITS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
/** Past this, Node's timers fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export function milliseconds(duration: string): number {
  const [, amount, unit = ""] = DURATION.exec(duration) ?? [];
  return Math.max(1, Math.min(LONGEST_TIMER, Math.round(Number(amount) * (UNITS[unit] ?? 0))));
}

export function asText(values: Readonly<Record<string, unknown>> = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, String(value)]));
}

export function clusterConfig(read: ReadConfig, root: string, options: ClusterOptions): ClusterConfig {
  const { cluster = {} } = read.values;
  const folder = (key: "configDir" | "javaHome"): string | undefined =>
    cluster[key] && path.resolve(root, cluster[key]);
  const configDir = folder("configDir");
  if (configDir && !fs.statSync(configDir, { throwIfNoEntry: false })?.isDirectory()) {
    throw read.problem(["cluster", "configDir"], `there is no folder "${cluster.configDir}".`);
  }
  const origin = originOf(read, root, options);
  return {
    origin,
    defaulted: origin.kind === "server" && origin.server === DEFAULT_SERVER,
    distribution: cluster.distribution,
    security: cluster.security === true ? {} : cluster.security || undefined,
    javaHome: folder("javaHome"),
    idleTimeoutMs: milliseconds(cluster.idleTimeout ?? "2h"),
    nodes: cluster.nodes ?? 1,
    plugins: (cluster.plugins ?? []).map((plugin) => pluginSource(plugin, root)),
    configDir,
    settings: Object.fromEntries(flatSettings(read, cluster.settings ?? {}, [])),
    systemProperties: asText(cluster.systemProperties),
  };
}

function originOf(read: ReadConfig, root: string, options: ClusterOptions): ClusterOrigin {
  const { cluster = {} } = read.values;
  const [first, second] = (["url", "home", "image"] as const).filter((key) => cluster[key]);
  if (second) throw read.problem(["cluster", second], `a cluster has either "${first}" or "${second}", not both.`);
  if (options.url !== undefined && (options.image ?? options.server ?? options.provider) !== undefined) {
    throw new UsageError("--url names a running cluster, so it cannot go with --server, --image or --provider.");
  }
  if (options.image !== undefined && options.provider === "local") {
    throw new UsageError("--image means a container, so it cannot go with --provider local.");
  }
  const named = options.server ?? cluster.server;
  const server = named === undefined ? undefined : serverName(named);
  if (options.url !== undefined) return { kind: "url", url: options.url };
  if (options.image !== undefined) return { kind: "image", image: options.image, server };
  if (options.server === undefined) {
    if (cluster.url && !options.provider) return { kind: "url", url: cluster.url };
    if (cluster.image && options.provider !== "local") return { kind: "image", image: cluster.image, server };
    if (cluster.home && options.provider !== "container")
      return { kind: "home", home: path.resolve(root, cluster.home) };
  }
  return { kind: "server", server: server ?? DEFAULT_SERVER, provider: options.provider ?? cluster.provider };
}

function serverName(text: string): ServerName {
  const [, product, version] = SERVER.exec(text) ?? [];
  if (!version)
    throw new UsageError(`--server takes a product and its full version, such as ${SERVER_EXAMPLE}, not "${text}".`);
  return { product: product as Product, version };
}

function pluginSource(text: string, root: string): PluginSource {
  const isFile = fs.statSync(path.resolve(root, text), { throwIfNoEntry: false })?.isFile();
  if (/^[a-z][a-z0-9-]*$/.test(text) && !isFile) return { kind: "official", name: text };
  const isCoordinates = /^[\w.-]{2,}(:[\w.+-]+){2,4}$/.test(text);
  return isCoordinates ? { kind: "maven", coordinates: text } : { kind: "zip", path: path.resolve(root, text) };
}

function flatSettings(read: ReadConfig, value: unknown, keys: readonly string[]): [string, SettingValue][] {
  const isScalar = (item: unknown): item is string | number | boolean =>
    ["string", "number", "boolean"].includes(typeof item);
  if (isScalar(value) || (Array.isArray(value) && value.every(isScalar))) return [[keys.join("."), value]];
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw read.problem(
      ["cluster", "settings", ...keys],
      `the setting "${keys.join(".")}" needs a value, or a list of plain values.`,
    );
  }
  return Object.entries(value).flatMap(([key, inner]) => flatSettings(read, inner, [...keys, key]));
}
