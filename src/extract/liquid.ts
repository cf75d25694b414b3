import type { Span } from "../text/mapped-text.js";

/** `{% name argument %}`, or `{{ argument }}` with the name "". */
export interface LiquidTag extends Span {
  readonly name: string;
  readonly argument: string;
}

const END_RAW = /\{%-?\s*endraw\s*-?%\}/g;

/** The tags that Jekyll acts on, in order: none of those between `raw` and `endraw`. */
export function liquidTags(text: string): LiquidTag[] {
  const tags: LiquidTag[] = [];
  const opening = /\{[{%]/g;
  const neverClosed = new Set<string>();
  for (let found = opening.exec(text); found; found = opening.exec(text)) {
    const start = found.index;
    // Liquid ends a variable at the first brace, and takes a second one if it is there.
    const closer = found[0] === "{%" ? "%}" : "}";
    const close = neverClosed.has(closer) ? -1 : text.indexOf(closer, start + 2);
    if (close < 0) neverClosed.add(closer);
    if (close < 0 || (closer === "}" && text[close + 1] !== "}")) {
      if (close >= 0) opening.lastIndex = close;
      continue;
    }
    const inside = text
      .slice(start + 2, close)
      .replace(/^-|-$/g, "")
      .trim();
    const name = closer === "}" ? "" : (/^\w+/.exec(inside)?.[0] ?? "#");
    tags.push({ start, end: close + 2, name, argument: inside.slice(name.length).trim() });
    opening.lastIndex = close + 2;
    if (name !== "raw") continue;
    END_RAW.lastIndex = opening.lastIndex;
    opening.lastIndex = END_RAW.exec(text)?.index ?? text.length;
  }
  return tags;
}
