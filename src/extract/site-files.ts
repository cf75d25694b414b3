import fs from "node:fs";
import path from "node:path";
import type { Node, Tree } from "../json/node.js";
import { parseYaml } from "../json/parse-yaml.js";
import { toText } from "../json/value.js";
import { MappedText } from "../text/mapped-text.js";
import { isInside, readDocsFile } from "../text/read-file.js";

/** The files in which site generators keep their settings, such as `antora.yml`. Each is read once. */
export class SiteFiles {
  private readonly exists = new Map<string, boolean>();
  private readonly trees = new Map<string, Tree | undefined>();

  constructor(readonly root: string) {}

  /**
   * The closest file with one of `names`, from the folder of `page` up to the docs root. Each place that was tried
   * joins `dependencies`, since a file that comes or goes there changes the page.
   */
  nearest(page: string, names: readonly string[], dependencies: Set<string>): string | undefined {
    for (let folder = path.dirname(page); isInside(this.root, folder); folder = path.dirname(folder)) {
      for (const file of names.map((name) => path.join(folder, name))) {
        dependencies.add(file);
        if (!this.exists.has(file)) this.exists.set(file, fs.existsSync(file));
        if (this.exists.get(file)) return file;
      }
      if (folder === this.root) break;
    }
    return undefined;
  }

  /** Throws a ProblemError. */
  yaml(file: string): Tree | undefined {
    if (!this.trees.has(file)) this.trees.set(file, parseYaml(MappedText.of(readDocsFile(this.root, file)))[0]);
    return this.trees.get(file);
  }
}

export function nodeUnder(tree: Tree | undefined, keys: readonly string[]): Node | undefined {
  return keys.reduce(
    (node: Node | undefined, wanted) =>
      node?.kind === "map" ? node.entries.find(({ key }) => key === wanted)?.value : undefined,
    tree?.root,
  );
}

/** The scalar under `keys`, as text. */
export function textUnder(tree: Tree | undefined, ...keys: readonly string[]): string | undefined {
  const node = nodeUnder(tree, keys);
  return node?.kind === "value" && node.value !== null ? toText(node.value) : undefined;
}
