import fs from "node:fs";
import path from "node:path";
import type { Tree } from "../json/node.js";
import { toText } from "../json/value.js";
import { LIMITS } from "../limits.js";
import { isInside, nameWithin } from "../text/read-file.js";
import { nodeUnder, type SiteFiles, textUnder } from "./site-files.js";

const PLAYBOOKS = ["antora-playbook.yml", "antora-playbook.yaml"];
/** `version@component:module:family$path`, where each part but the path may be left out. */
const RESOURCE_ID = /^(?:[^@:$/]+@)?(?:(?:([^@:$/]+):)?([^@:$/]*):)?(?:(page|partial|example|attachment)\$)?\/?(.+)$/;

export interface AntoraAttributes {
  /** No page can change these. */
  readonly locked: Readonly<Record<string, string>>;
  readonly defaults: Readonly<Record<string, string>>;
}

const NONE: AntoraAttributes = { locked: {}, defaults: {} };

/** The attributes that the playbook and antora.yml give a page, which is an absolute path. Throws a ProblemError. */
export function antoraAttributes(page: string, files: SiteFiles, dependencies: Set<string>): AntoraAttributes {
  const descriptor = files.nearest(page, ["antora.yml"], dependencies);
  if (descriptor === undefined) return NONE;
  const playbook = files.nearest(descriptor, PLAYBOOKS, dependencies);
  const component = files.yaml(descriptor);
  const locked = new Map([
    ["site-gen-antora", ""],
    ["env-site", ""],
    ["page-component-name", textUnder(component, "name") ?? ""],
    ["page-component-version", textUnder(component, "version") ?? ""],
  ]);
  const defaults = new Map([
    ["examplesdir", "example$"],
    ["partialsdir", "partial$"],
  ]);
  for (const [name, written] of [
    ...attributesIn(playbook ? files.yaml(playbook) : undefined),
    ...attributesIn(component),
  ]) {
    const value = written
      .replace(/\{([\w-]+)\}/g, (reference, other: string) => {
        const known = locked.get(other) ?? defaults.get(other) ?? reference;
        return known.length * written.length > LIMITS.snippetLength ? reference : known;
      })
      .slice(0, LIMITS.attributeLength);
    if (locked.has(name)) continue;
    if (value.endsWith("@")) defaults.set(name, value.slice(0, -1));
    else locked.set(name, value);
  }
  return { locked: Object.fromEntries(locked), defaults: Object.fromEntries(defaults) };
}

function attributesIn(tree: Tree | undefined): [string, string][] {
  const map = nodeUnder(tree, ["asciidoc", "attributes"]);
  return (map?.kind === "map" ? map.entries : []).flatMap(({ key, value: node }): [string, string][] =>
    node.kind === "value" && node.value !== null && node.value !== false
      ? [[key.toLowerCase(), toText(node.value)]]
      : [],
  );
}

/**
 * The file that an include in the file `from` names, by its path or by Antora's resource id. Undefined for a resource
 * of a component that is not at hand. Throws a ProblemError.
 */
export function includedFile(
  target: string,
  from: string,
  files: SiteFiles,
  dependencies: Set<string>,
): string | undefined {
  const plain = path.resolve(path.dirname(from), target);
  const descriptor = /[$:]/.test(target) ? files.nearest(from, ["antora.yml"], dependencies) : undefined;
  if (descriptor === undefined) return plain;
  const [ownModule = "ROOT", , ...within] = nameWithin(path.join(path.dirname(descriptor), "modules"), from).split("/");
  const [, component, module, family = "page", name = ""] = RESOURCE_ID.exec(target) ?? [];
  const owner = component === undefined ? descriptor : descriptorOf(component, descriptor, files, dependencies);
  if (owner === undefined) return undefined;
  const modules = path.join(path.dirname(owner), "modules");
  const folder = name.startsWith("./") ? within.slice(0, -1) : [];
  return path.join(modules, module === undefined ? ownModule : module || "ROOT", `${family}s`, ...folder, name);
}

/** The component is that of `own`, or one in a folder beside it. */
function descriptorOf(component: string, own: string, files: SiteFiles, dependencies: Set<string>): string | undefined {
  const parent = path.dirname(path.dirname(own));
  const folders = isInside(files.root, parent) ? fs.readdirSync(parent).sort() : [];
  const beside = folders.map((name) => path.join(parent, name, "antora.yml")).filter((file) => fs.existsSync(file));
  return [own, ...beside].find((file) => dependencies.add(file) && textUnder(files.yaml(file), "name") === component);
}
