import { LIMITS } from "../limits.js";
import { lineCount, lineText, type SourceFile } from "../text/source-file.js";

export const INCLUDE = /^include::([^\s[][^[]*)\[(.*)\]$/;
export const ENTRY = /^:(!?)(\w[\w-]*)(!?):(?:\s+(.*))?$/;
export const CONDITIONAL = /^(ifn?def|ifeval|endif)::.*\]$/;

/** A line of an AsciiDoc page, outside its blocks and comments, that bears on the text after it. */
export interface OutlineLine {
  readonly line: number;
  /** An attribute entry, a conditional or an include. */
  readonly text: string;
}

export function isOutlineLine(text: string): boolean {
  return text.length <= LIMITS.attributeLength && (ENTRY.test(text) || CONDITIONAL.test(text) || INCLUDE.test(text));
}

/**
 * Attributes for finding files and languages, which must not wait for Asciidoctor to load. Like the search for
 * snippets, it goes into every branch of a conditional.
 */
export class PlainAttributes {
  private readonly values = new Map<string, string>();

  constructor(private readonly locked: Readonly<Record<string, string>>) {}

  define(text: string): void {
    const [, unless, inline] = /^ifndef::([\w-]+)\[(.+)\]$/.exec(text) ?? [];
    const [, before, name, after, value = ""] = ENTRY.exec(inline ?? text) ?? [];
    if (name === undefined || (unless !== undefined && this.get(unless) !== undefined)) return;
    if (before || after) this.values.delete(name.toLowerCase());
    else this.values.set(name.toLowerCase(), this.resolve(value));
  }

  /** An unknown attribute stays as it is written. */
  resolve(text: string): string {
    let room = LIMITS.attributeLength;
    return text.replace(/\{([\w-]+)\}/g, (reference, name: string) => {
      const value = this.get(name.toLowerCase()) ?? reference;
      room -= value.length;
      return room < 0 ? reference : value;
    });
  }

  private get(name: string): string | undefined {
    return Object.hasOwn(this.locked, name) ? this.locked[name] : this.values.get(name);
  }
}

/** Which lines an include with these attributes takes. For a wildcard or a negated tag, all are taken to count. */
export function lineFilter(source: SourceFile, attributes: string): (line: number) => boolean {
  const [, kind, quoted, bare] = /\b(tags?|lines)\s*=\s*(?:"([^"]*)"|([^,]*))/.exec(attributes) ?? [];
  const parts = (quoted ?? bare ?? "*").split(/[;,]/).map((part) => part.trim());
  if (parts.some((part) => /[*!]/.test(part))) return () => true;
  const ranges = kind === "lines" ? parts.map(rangeOf) : taggedRanges(source, parts);
  return (line) => ranges.some(([first, last]) => first <= line && line <= last);
}

function rangeOf(written: string): [number, number] {
  const [first = "", last = first] = written.split("..");
  return [Number(first), Number(last) > 0 ? Number(last) : Number.POSITIVE_INFINITY];
}

const knownTags = new WeakMap<SourceFile, ReadonlyMap<string, [number, number][]>>();

function taggedRanges(source: SourceFile, tags: readonly string[]): [number, number][] {
  const ranges = knownTags.get(source) ?? tagsIn(source);
  knownTags.set(source, ranges);
  return tags.flatMap((tag) => ranges.get(tag) ?? []);
}

function tagsIn(source: SourceFile): Map<string, [number, number][]> {
  const ranges = new Map<string, [number, number][]>();
  for (let line = 1; line <= lineCount(source); line++) {
    const [, mark, tag = ""] = /\b(tag|end)::(\S{1,200}?)\[\]/.exec(lineText(source, line)) ?? [];
    if (mark === "tag" && !ranges.has(tag)) ranges.set(tag, []);
    if (mark === "tag") ranges.get(tag)?.push([line, Number.POSITIVE_INFINITY]);
    const open = mark === "end" ? ranges.get(tag)?.at(-1) : undefined;
    if (open) open[1] = line;
  }
  return ranges;
}
