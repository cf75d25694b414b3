import type { Entry, Node } from "../json/node.js";
import { isList, isMap, toJson, toText, type Value } from "../json/value.js";
import { LIMITS, MEGABYTE } from "../limits.js";
import { formatPath, type Path, splitPath } from "../match/difference.js";
import { EMBEDDED, isReference } from "../text/reference.js";
import { didYouMean, shortened } from "../text/wording.js";
import { Evidence } from "./evidence.js";
import type { Response } from "./response.js";
import { ShownIds } from "./shown-ids.js";

/** A reference or a path that leads nowhere. */
export class BrokenReference extends Error {}

/** What the steps of one test pass on to each other: the latest response, stored names and evidence. */
export class Variables {
  /** What the step in hand got from the server, even if it then fails. */
  received?: Response;

  constructor(
    readonly names = new Map<string, Value>(),
    public latest?: Response,
    readonly evidence = new Evidence(),
    readonly shownIds = new ShownIds(),
  ) {}

  copy(): Variables {
    return new Variables(new Map(this.names), this.latest, this.evidence.copy(), this.shownIds.copy());
  }

  /** `text` itself, unless it is or holds a reference. `path` is what `$_path` stands for. */
  resolve(text: string, path: Path = []): Value {
    if (!isReference(text)) return text;
    const reference = text.replaceAll("$_path", () => formatPath(path));
    if (reference.startsWith("$") && !reference.startsWith("${") && this.isName(reference.slice(1)))
      return this.lookUp(reference.slice(1));
    let length = 0;
    return reference.replace(EMBEDDED, (written, backslash: string, name: string) => {
      if (backslash || !this.isName(name)) return written.slice(backslash.length);
      const value = toText(this.lookUp(name));
      length += value.length;
      if (length <= LIMITS.snippetLength) return value;
      throw new BrokenReference(
        `with its references, this text grows past the limit of ${LIMITS.snippetLength / MEGABYTE} MB`,
      );
    });
  }

  resolveText(text: string): string {
    return toText(this.resolve(text));
  }

  /** A reference that leads nowhere stays in the tree, marked, so that it is reported with the other differences. */
  resolveNode(node: Node, path: Path = []): Node {
    if (node.kind === "list")
      return { ...node, items: node.items.map((item, index) => this.resolveNode(item, [...path, index])) };
    if (node.kind === "map") return { ...node, entries: this.resolveEntries(node.entries, path) };
    if (node.kind === "any" || node.literal || typeof node.value !== "string" || !isReference(node.value)) return node;
    try {
      return { ...node, value: this.resolve(node.value, path), reference: node.value };
    } catch (error) {
      if (!(error instanceof BrokenReference)) throw error;
      return { ...node, reference: node.value, unresolved: error.message };
    }
  }

  /** The value at a step's path in the latest response. A missing key gives null. */
  at(path: string): Value {
    const parts = splitPath(path);
    if (/^\$(?!\{)/.test(path)) return this.resolve(path);
    const response = this.response();
    if (parts.length === 0 && response.method === "HEAD") return response.http.status === 200;
    return response.isStructured ? this.follow(response.body, parts, path) : null;
  }

  response(): Response {
    if (!this.latest) throw new BrokenReference("there is no response yet: no request comes before this");
    return this.latest;
  }

  private resolveEntries(entries: readonly Entry[], path: Path): Entry[] {
    const resolved = new Map<string, Entry>();
    for (const entry of entries) {
      const key = this.resolveText(entry.key);
      if (resolved.has(key))
        throw new BrokenReference(`with its references replaced, an object has the key "${key}" twice`);
      resolved.set(key, { ...entry, key, value: this.resolveNode(entry.value, [...path, key]) });
    }
    return [...resolved.values()];
  }

  /** `$4.50`, `$2 $1` and `$.items` cannot be names, so they are text, as in Console. */
  private isName(reference: string): boolean {
    const name = reference.split(".", 1)[0] ?? "";
    return this.names.has(name) || /^[a-z_][\w-]*$/i.test(name);
  }

  private lookUp(reference: string): Value {
    const [name = "", ...parts] = splitPath(reference);
    const stored = name === "body" ? this.response().body : this.names.get(name);
    if (stored === undefined) {
      const advice =
        didYouMean(name, ["body", ...this.names.keys()]) ||
        " For a plain dollar in a JSON string, write the escape \\u0024.";
      throw new BrokenReference(
        `$${shortened(reference)} refers to nothing: no value is stored as "${shortened(name)}".${advice.slice(0, -1)}`,
      );
    }
    const value = this.follow(stored, parts, `$${reference}`);
    if (value === null) throw new BrokenReference(`$${reference} refers to nothing, or to null`);
    return value;
  }

  private follow(start: Value, parts: readonly string[], written: string): Value {
    let value = start;
    for (const part of parts) {
      if (value === null) return null;
      const key = this.resolveText(part);
      if (isMap(value)) {
        const next: Value | undefined =
          key === "_arbitrary_key_" ? value.keys().next().value : (value.get(key) ?? null);
        if (next === undefined) throw new BrokenReference(`${written} asks for a key of an empty object`);
        value = next;
      } else if (isList(value)) {
        const next: Value | undefined = /^\d+$/.test(key) ? value[Number(key)] : undefined;
        if (next === undefined)
          throw new BrokenReference(`${written} asks for item ${key} of a list of ${value.length}`);
        value = next;
      } else {
        throw new BrokenReference(`${written} asks for "${key}" of ${shortened(toJson(value), 40)}, which has no keys`);
      }
    }
    return value;
  }
}
