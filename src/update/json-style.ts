import { isList, isMap, toJson, type Value } from "../json/value.js";
import type { Path } from "../match/difference.js";
import type { Substitution } from "../plan/test.js";
import type { Block } from "./edit.js";
import type { Stability } from "./stability.js";

/** Writes values the way the rest of their block is written. One that differs from run to run becomes `...`. */
export class JsonWriter {
  readonly colon: string;
  private readonly indent: string;
  /** The paths that were written as `...`. */
  readonly elided: Path[] = [];

  constructor(
    private readonly block: Block,
    private readonly stability: Stability,
  ) {
    const { text } = block.snippet.content;
    this.colon = /"( ?: ?)/.exec(text)?.[1] ?? ": ";
    this.indent = /^[{[]\n([ \t]+)/m.exec(text)?.[1] ?? "  ";
  }

  /** On one line without a `margin`; otherwise on several, the further ones starting with it. */
  value(value: Value, path: Path, margin?: string): string {
    if (this.stability.varies(path, value)) {
      this.elided.push(path);
      return "...";
    }
    const inner = margin === undefined ? undefined : margin + this.indent;
    const parts = isMap(value)
      ? Array.from(
          value,
          ([key, item]) => `${JSON.stringify(key)}${this.colon}${this.value(item, [...path, key], inner)}`,
        )
      : isList(value)
        ? value.map((item, index) => this.value(item, [...path, index], inner))
        : undefined;
    if (!parts) return toJson(value);
    const [open, close] = isMap(value) ? "{}" : "[]";
    if (parts.length === 0) return `${open}${close}`;
    if (inner === undefined) return isMap(value) ? `{ ${parts.join(", ")} }` : `[${parts.join(", ")}]`;
    const { newline } = this.block;
    return `${open}${newline}${inner}${parts.join(`,${newline}${inner}`)}${newline}${margin}${close}`;
  }
}

/**
 * A substitution that matches nothing often still says what the page used to show, as in `s/"took": 5,/.../`.
 * Gives that key's text, so that the substitution covers it again.
 */
export function entryAwaitedBy(
  idle: readonly Substitution[],
  key: string,
): { readonly colon: string; readonly value: string } | undefined {
  for (const { pattern } of idle) {
    const literal = pattern.replace(/\\d\+|\[0-9\]\+/g, "0").replace(/\\([^\w])/g, "$1");
    const [, name, colon, value] =
      /^ *"([^"]+)"( *: *)("[^"\\]*"|-?\d+(?:\.\d+)?|true|false|\.\.\.),?$/.exec(literal) ?? [];
    if (name === key && colon && value) return { colon, value };
  }
  return undefined;
}
