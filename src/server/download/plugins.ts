import fs from "node:fs";
import path from "node:path";
import { pluginArchive, pluginCoordinates, type VendorFile } from "../../api/downloads.js";
import type { ServerName } from "../../api/product.js";
import { titleOf } from "../../api/product.js";
import type { PluginSource } from "../../config/config.js";
import { ClusterError } from "../../errors.js";
import { type FileContent, type FileTree, textOf } from "../file-tree.js";
import type { Distribution } from "../node/distribution.js";
import { Watchdog } from "../process/watchdog.js";
import { cachedEntry, cacheEntry, type Waiting } from "./cache-entry.js";
import type { Artifact } from "./maven.js";
import { addressOf, NotAvailable } from "./mirror.js";
import { readZip, withoutTopFolder } from "./zip.js";

/** Plugins laid out as the server's own installer would. */
export interface Plugins {
  readonly names: readonly string[];
  /** For the server's plugins folder. */
  readonly files: FileTree;
  /** For its config folder. */
  readonly config: FileTree;
}

interface Context extends Waiting {
  readonly javaHome?: string;
}

const DESCRIPTORS = ["plugin-descriptor.properties", "stable-plugin-descriptor.properties"] as const;
const ZIP = "plugin.zip";
const PLAIN_NAME = /^\w[\w.+-]*$/;

export async function loadPlugins(
  sources: readonly PluginSource[],
  server: Distribution,
  context: Context,
): Promise<Plugins> {
  const names: string[] = [];
  const files = new Map<string, FileContent>();
  const config = new Map<string, FileContent>();
  for (const source of sources) {
    // Later versions and full distributions come with many that once had to be added.
    if (source.kind === "official" && [...server.modules, ...server.plugins].includes(source.name)) continue;
    const { label, zip } = await readSource(source, server, context);
    const tree = withoutTopFolder(zip);
    const name = checkedName(tree, label, server);
    if (names.includes(name)) throw new ClusterError(`cluster.plugins has the plugin ${name} twice. Remove one.`);
    names.push(name);
    for (const [file, content] of tree) {
      if (file.startsWith("config/")) config.set(`${name}/${file.slice("config/".length)}`, content);
      else if (!file.startsWith("bin/")) files.set(`${name}/${file}`, content);
    }
  }
  return { names, files, config };
}

async function readSource(
  source: PluginSource,
  server: ServerName,
  context: Context,
): Promise<{ label: string; zip: FileTree }> {
  switch (source.kind) {
    case "zip":
      return { label: source.path, zip: readPlugin(source.path) };
    case "maven":
      return { label: source.coordinates, zip: await fromMaven(source.coordinates, context) };
    case "official":
      return { label: source.name, zip: await official(source.name, server, context) };
  }
}

async function official(name: string, { product, version }: ServerName, context: Context): Promise<FileTree> {
  // A server that was built from source calls itself a snapshot.
  const server = { product, version: version.replace(/-SNAPSHOT$/, "") };
  const coordinates = pluginCoordinates(server, name);
  const reasons: string[] = [];
  try {
    const isCachedFromMaven = coordinates !== undefined && cachedEntry(entryOf(coordinates)) !== undefined;
    const file = isCachedFromMaven ? undefined : pluginArchive(server, name);
    if (file) return await fromVendor(name, server, file, context);
  } catch (error) {
    if (!(error instanceof NotAvailable)) throw error;
    reasons.push(`${error.message}.`);
  }
  try {
    if (coordinates) return await fromMaven(coordinates, context);
  } catch (error) {
    if (!(error instanceof ClusterError)) throw error;
    reasons.push(error.message);
  }
  throw new ClusterError(
    `The plugin ${name} for ${titleOf(server)} could not be downloaded. Check its name in cluster.plugins, or give ` +
      `the path of its zip file.\n${reasons.join("\n")}`,
  );
}

async function fromVendor(name: string, server: ServerName, file: VendorFile, context: Context): Promise<FileTree> {
  const entry = `plugins/${server.product}-${server.version}-${name}`;
  const fill = async (folder: string): Promise<void> => {
    const url = addressOf(file);
    const { downloadChecked } = await import("./vendor-site.js");
    await downloadChecked(url, path.join(folder, ZIP), `the plugin ${name}`, context);
    readZip(path.join(folder, ZIP), `It came from ${url.origin}${url.pathname}.`);
  };
  return readPlugin(path.join(await cacheEntry(entry, context, fill), ZIP));
}

function entryOf(coordinates: string): string {
  return `plugins/${coordinates.replaceAll(":", "_")}`;
}

function readPlugin(zip: string): FileTree {
  if (fs.existsSync(zip)) return readZip(zip, "Build or download the plugin again.");
  throw new ClusterError(`The plugin ${zip} does not exist. Build it first, or correct cluster.plugins.`);
}

async function fromMaven(coordinates: string, context: Context): Promise<FileTree> {
  const parts = coordinates.split(":");
  const [group = "", name = "", version = "", type = "zip", classifier] = parts;
  if (parts.length < 3 || parts.length > 5 || !parts.every((part) => PLAIN_NAME.test(part))) {
    throw new ClusterError(`The plugin "${coordinates}" is not of the form group:artifact:version. Correct it.`);
  }
  const artifact: Artifact = { group, name, version, type, classifier };
  const fetch = async (watchdog: Watchdog): Promise<string> => {
    context.observer.progress(`Downloading the plugin ${coordinates}`);
    const { fetchArtifacts } = await import("./maven.js");
    const zip = (await fetchArtifacts([artifact], { ...context, watchdog }))[0]?.[0];
    if (zip) return zip;
    throw new ClusterError(`Maven has no ${type} file for the plugin ${coordinates}. Correct cluster.plugins.`);
  };

  // A snapshot changes under its name, with every `mvn install`.
  if (version.endsWith("-SNAPSHOT")) {
    const watchdog = new Watchdog();
    return readPlugin(await fetch(watchdog).finally(() => watchdog.removeAll()));
  }
  const entry = await cacheEntry(entryOf(coordinates), context, async (folder, watchdog) => {
    const zip = await fetch(watchdog);
    readZip(zip, "The download is broken: delete that file and run again.");
    fs.copyFileSync(zip, path.join(folder, ZIP));
  });
  return readPlugin(path.join(entry, ZIP));
}

function checkedName(tree: FileTree, label: string, server: ServerName): string {
  const [classic, stable] = DESCRIPTORS.map((name) => tree.get(name));
  const descriptor = textOf(classic ?? stable);
  const property = (key: string): string | undefined =>
    new RegExp(`^\\s*${key}\\s*[=:][ \\t]*(\\S+)`, "m").exec(descriptor)?.[1];

  const name = property("name");
  if (name === undefined || !PLAIN_NAME.test(name)) {
    throw new ClusterError(`${label} is not a plugin: it has no ${DESCRIPTORS[0]} with a name. Use the plugin's zip.`);
  }
  const product = property("elasticsearch.version") ? "elasticsearch" : "opensearch";
  const version = property(`${product}.version`);
  // A stable plugin, or one that gives a range of versions, is left for the server to judge.
  const anyVersion = !classic || version === undefined;
  const release = (text: string): string => text.replace(/-.*/, "");
  if (product === server.product && (anyVersion || release(version) === release(server.version))) return name;
  throw new ClusterError(
    `The plugin ${name} (${label}) was built for ${titleOf({ product, version: version ?? "" }).trim()}, but the ` +
      `server is ${titleOf(server)}. Use a build of the plugin for that server, or change the server.`,
  );
}
