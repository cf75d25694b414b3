import type { Entry, Node, Tree } from "../json/node.js";
import { toText } from "../json/value.js";
import type { Code } from "../text/codes.js";
import type { MappedText, Span } from "../text/mapped-text.js";
import { ProblemError } from "../text/problem.js";
import type { Place } from "../text/source-file.js";
import { didYouMean, pastedCharacterNote } from "../text/wording.js";

/** Takes parsed YAML apart, and throws a ProblemError at whatever has the wrong shape. */
export class YamlReader {
  constructor(readonly yaml: MappedText) {}

  at(span: Span): Place {
    return this.yaml.locate(span.start);
  }

  problem(span: Span, message: string, code: Code = "bad-step"): ProblemError {
    const [line = ""] = this.yaml.text.slice(span.start, Math.min(span.end, span.start + 200)).split("\n", 1);
    return new ProblemError(this.at(span), code, message + pastedCharacterNote(line));
  }

  /** To YAML, a curly quote or a non-breaking space is part of a path, and `is_false` would pass on its absence. */
  checkPath(span: Span): void {
    const written = this.yaml.text.slice(span.start, span.end);
    if (pastedCharacterNote(written.charAt(0) + written.slice(-1)))
      throw this.problem(span, "this path starts or ends with a character that was probably pasted in.");
  }

  tree(root: Node): Tree {
    return { root, text: this.yaml };
  }

  entries(node: Node, what: string): readonly Entry[] {
    if (node.kind === "map") return node.entries;
    if (isNull(node)) return [];
    throw this.problem(node, `${what} must be keys with values.`);
  }

  onlyEntry(node: Node, what: string): Entry {
    const [entry, second] = this.entries(node, what);
    if (!entry) throw this.problem(node, `${what} is empty.`);
    if (second)
      throw this.problem(
        second.keySpan,
        `${what} takes one key, and "${second.key}" is a second. Check its indentation.`,
      );
    return entry;
  }

  /** The values of a map that may have only the `known` keys. */
  fields<Key extends string>(node: Node, what: string, known: readonly Key[]): Partial<Record<Key, Node>> {
    const fields: Partial<Record<Key, Node>> = {};
    for (const { key, keySpan, value } of this.entries(node, what)) {
      const name = known.find((candidate) => candidate === key);
      if (!name) throw this.problem(keySpan, `unknown key "${key}" in ${what}.${didYouMean(key, known)}`);
      fields[name] = value;
    }
    return fields;
  }

  required(node: Node | undefined, within: Span, message: string): Node {
    if (!node) throw this.problem(within, message);
    return node;
  }

  text(node: Node, what: string): string {
    if (node.kind !== "value") throw this.problem(node, `${what} must be text, not a list or an object.`);
    return node.value === null ? "" : toText(node.value);
  }

  /** A list, or one item standing for a list of one. */
  items(node: Node | undefined): readonly Node[] {
    if (!node || isNull(node)) return [];
    return node.kind === "list" ? node.items : [node];
  }

  texts(node: Node | undefined, what: string): string[] {
    return this.items(node).map((item) => this.text(item, what));
  }

  pairs(node: Node | undefined, what: string): [string, string][] {
    return node ? this.entries(node, what).map(({ key, value }) => [key, this.text(value, `"${key}"`)]) : [];
  }
}

export function isNull(node: Node): boolean {
  return node.kind === "value" && node.value === null;
}
