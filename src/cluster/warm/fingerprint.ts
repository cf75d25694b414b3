import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { ClusterConfig } from "../../config/config.js";
import { filesIn } from "../../server/file-tree.js";

/** The same for two configurations only if they start the same server. Files count by content, not by place. */
export function fingerprintOf(config: ClusterConfig): string {
  const { origin, distribution, security, javaHome, nodes, plugins, configDir, settings, systemProperties } = config;
  // A daemon of another version may clean up, or speak, differently.
  const { version }: { version: string } = createRequire(import.meta.url)("../../../package.json");
  const files = configDir !== undefined && isFolder(configDir) ? filesIn(configDir) : [];
  const parts = {
    version,
    origin,
    distribution,
    security,
    javaHome,
    nodes,
    settings,
    systemProperties,
    plugins: plugins.map((plugin) => (plugin.kind === "zip" ? digestOfFile(plugin.path) : plugin)),
    configDir: configDir && Object.fromEntries(files.map((file) => [file, digestOfFile(path.join(configDir, file))])),
  };
  return digest(JSON.stringify(parts, withSortedKeys));
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function isFolder(folder: string): boolean {
  return fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** A file that cannot be read matches no running server, and starting one then says what is wrong. */
function digestOfFile(file: string): string {
  try {
    return digest(fs.readFileSync(file));
  } catch {
    return "unreadable";
  }
}

function digest(content: string | Buffer): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 32);
}
