import fs from "node:fs";
import { parse } from "yaml";
import type { Product } from "../../api/product.js";
import type { ClusterConfig, SettingValue } from "../../config/config.js";
import { ClusterError, messageOf } from "../../errors.js";
import { type FileTree, readTree, textOf } from "../file-tree.js";
import type { Settings } from "./node-settings.js";

/** What the configuration adds to a server's config folder. */
export interface UserFiles {
  /** Those of `configDir`'s own settings file, then `settings`. */
  readonly settings: Settings;
  /** The lines of `jvm.options` and `jvm.options.d` in `configDir`. */
  readonly jvmOptions: string;
  /** The rest of `configDir`. */
  readonly files: FileTree;
}

const JVM_OPTIONS = /^jvm\.options(\.d\/[^/]+\.options)?$/;
const ADDRESS = /^(network|http|transport(\.profiles\.[^.]+)?)\.(bind_|publish_)?host$/;
const HTTPS = /^(xpack\.security\.http\.ssl|plugins\.security\.ssl\.http)\.enabled$/;
const LOOPBACK = /^(127\.0\.0\.1|localhost|_local(:ipv4)?_)$/;
const OWN_DATA_AND_PEERS =
  /^(path\.(data|home|logs)|discovery\.(seed_hosts|seed_providers|zen\.ping\.unicast\.hosts|zen\.hosts_provider))$/;

/** Otherwise every start reads them all, although few pages use one. */
const LAZY_DICTIONARIES = { "indices.analysis.hunspell.dictionary.lazy": true };

export function readUserFiles(config: ClusterConfig, product: Product): UserFiles {
  const { configDir } = config;
  if (configDir !== undefined && !fs.statSync(configDir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new ClusterError(`cluster.configDir is ${configDir}, which is not a folder. Correct the path.`);
  }
  const all = [...(configDir === undefined ? [] : readTree(configDir))];
  const settingsFile = `${product}.yml`;
  const text = textOf(all.find(([name]) => name === settingsFile)?.[1]);
  const hasDictionary = all.some(([name]) => name.startsWith("hunspell/"));
  const settings = {
    ...(hasDictionary && LAZY_DICTIONARIES),
    ...parseSettings(text, `${configDir}/${settingsFile}`),
    ...config.settings,
  };
  return {
    settings: Object.fromEntries(Object.entries(settings).filter(isPassedOn)),
    jvmOptions: all.flatMap(([name, file]) => (JVM_OPTIONS.test(name) ? [textOf(file)] : [])).join("\n"),
    files: new Map(all.filter(([name]) => name !== settingsFile && !JVM_OPTIONS.test(name))),
  };
}

/** The server has no TLS and is wiped between tests, so it must not meet a real network, data or cluster. */
function isPassedOn([key, value]: readonly [string, SettingValue]): boolean {
  if (OWN_DATA_AND_PEERS.test(key)) {
    throw new ClusterError(
      `The setting ${key} cannot be used: a server that docs-test starts is erased between tests, so it has folders ` +
        "and peers of its own. Remove the setting.",
    );
  }
  if (HTTPS.test(key) && String(value) === "true") {
    throw new ClusterError(
      `The setting ${key} cannot be true: docs-test speaks plain HTTP to a server that it starts, on loopback. ` +
        "Remove the setting, or start the server yourself and give --url.",
    );
  }
  if (!ADDRESS.test(key)) return true;
  if ([value].flat().every((address) => LOOPBACK.test(String(address)))) return false;
  throw new ClusterError(
    `The setting ${key} cannot be ${value}: a server that docs-test starts is for tests, so it listens on ` +
      "loopback only. Remove the setting.",
  );
}

function parseSettings(text: string, file: string): Settings {
  try {
    // To the server every value is text, and 1.10 is not 1.1.
    return Object.fromEntries(flatten(parse(text, { schema: "failsafe" }) || {}, []));
  } catch (error) {
    throw new ClusterError(`${file} is not a valid settings file: ${messageOf(error)}`);
  }
}

function flatten(value: unknown, keys: readonly string[]): [string, SettingValue][] {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) {
    return Object.entries(value).flatMap(([key, child]) => flatten(child, [...keys, key]));
  }
  if (keys.length === 0) throw new Error("it must map names to values");
  return [[keys.join("."), Array.isArray(value) ? value.map(String) : String(value ?? "")]];
}
