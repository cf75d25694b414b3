import fs from "node:fs";
import path from "node:path";
import type { Product, ServerName } from "../api/product.js";
import { collecting } from "../text/problem.js";
import { nameWithin, readFile } from "../text/read-file.js";

export type Mentions = Record<Product, number>;

export interface ServerChoice extends ServerName {
  /** The file that states the version. Without one, the version is a default. */
  readonly statedIn?: string;
}

const DEFAULT_VERSIONS: Readonly<Record<Product, string>> = { elasticsearch: "8.17.0", opensearch: "2.19.6" };

/** Where docs and plugin builds state a version. */
const VERSION_FILES = ["Versions.asciidoc", "_config.yml", "gradle.properties", "build.gradle", "pom.xml"];
const REPOSITORY_VERSION_FILES = ["buildSrc/version.properties", "build-tools-internal/version.properties"];

/** The top of the repository or the Gradle build around the docs. Where nothing marks one, the folder above them. */
export function repositoryAround(root: string): string {
  const marks = [".git", "settings.gradle", ...REPOSITORY_VERSION_FILES];
  for (let folder = root; path.dirname(folder) !== folder; folder = path.dirname(folder))
    if (marks.some((name) => fs.existsSync(path.join(folder, name)))) return folder;
  return path.dirname(root);
}

export function countMentions(text: string, mentions: Mentions): void {
  mentions.opensearch += text.match(/opensearch/gi)?.length ?? 0;
  mentions.elasticsearch += text.match(/elasticsearch|\{+es\}/gi)?.length ?? 0;
}

/** The product that the docs and their build speak of most. */
export function chooseServer(root: string, inDocs: Mentions): ServerChoice {
  const around = REPOSITORY_VERSION_FILES.map((name) => nameWithin(root, path.join(repositoryAround(root), name)));
  const files = [...VERSION_FILES, ...around]
    .filter((name) => fs.existsSync(path.join(root, name)))
    .map((name) => ({
      name,
      text: collecting([], () => readFile(path.join(root, name), name).text) ?? "",
    }));
  const mentions = { ...inDocs };
  for (const { text } of files) countMentions(text, mentions);
  const product = mentions.opensearch > mentions.elasticsearch ? "opensearch" : "elasticsearch";
  const statement = new RegExp(
    `(?:^:version:|^${product} *=|\\b${product}[._]?version\\b)[ \\t"':=,>]{1,20}(\\d+\\.\\d+\\.\\d+)`,
    "im",
  );
  for (const { name, text } of files) {
    const version = statement.exec(text)?.[1];
    if (version) return { product, version, statedIn: name };
  }
  return { product, version: DEFAULT_VERSIONS[product] };
}
