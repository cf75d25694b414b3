import fs from "node:fs";
import path from "node:path";
import type { Product } from "../api/product.js";
import { collecting } from "../text/problem.js";
import { readFile } from "../text/read-file.js";

export type Mentions = Record<Product, number>;

export interface ServerChoice {
  /** `PRODUCT:VERSION` */
  readonly name: string;
  /** The file that states the version. Without one, the version is a default. */
  readonly statedIn?: string;
}

const DEFAULT_VERSIONS: Readonly<Record<Product, string>> = { elasticsearch: "8.17.0", opensearch: "2.19.6" };

/** Where the docs, the server's repository around them, and plugin builds state a version. */
const VERSION_FILES = [
  "Versions.asciidoc",
  "_config.yml",
  "gradle.properties",
  "build.gradle",
  "pom.xml",
  "../buildSrc/version.properties",
  "../build-tools-internal/version.properties",
];

export function countMentions(text: string, mentions: Mentions): void {
  mentions.opensearch += text.match(/opensearch/gi)?.length ?? 0;
  mentions.elasticsearch += text.match(/elasticsearch|\{+es\}/gi)?.length ?? 0;
}

/** The product that the docs and their build speak of most. */
export function chooseServer(root: string, inDocs: Mentions): ServerChoice {
  const files = VERSION_FILES.filter((name) => fs.existsSync(path.join(root, name))).map((name) => ({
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
    if (version) return { name: `${product}:${version}`, statedIn: name };
  }
  return { name: `${product}:${DEFAULT_VERSIONS[product]}` };
}
