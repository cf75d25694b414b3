import type { Span } from "../text/mapped-text.js";
import { lastAtMost, type SourceFile } from "../text/source-file.js";
import { markupOf } from "./snippet.js";

const ASCIIDOC_MARK = String.raw`<(?:\d+|\.)>|<!--(?:\d+|\.)-->`;
const MARKDOWN_MARK = String.raw`${ASCIIDOC_MARK}|\[\^\d+\]`;
/** Comments that MkDocs, Docusaurus and VitePress turn into a marker or a highlight. */
const ANNOTATION = String.raw`(?:\/\/|#) ?(?:\(\d+\)!?|highlight-(?:next-line|line|start|end)|\[!code [^\]]+\])|\/\* ?\(\d+\)!? ?\*\/`;
const COMMENT_MARK = /(?<![\w:/#;-])(?:\/\/|#|--|;;)$/;
const LONGEST_CALLOUT = 40;

/** Without a match, a text has no callout. */
export const MAY_HOLD_CALLOUT = /<(?:[\d.]|!--)|\[[!^]|\(\d+\)|highlight-/;

const patternsOf = (mark: string, last: string) => ({
  last: new RegExp(`(?:${last})$`),
  tokens: new RegExp(String.raw`"""|\\["\\]|"|${mark}`, "g"),
});
const ASCIIDOC = patternsOf(ASCIIDOC_MARK, ASCIIDOC_MARK);
const MARKDOWN = patternsOf(MARKDOWN_MARK, `${MARKDOWN_MARK}|${ANNOTATION}`);

export interface LineCallouts {
  /** Offsets in the line. The last one may hold several callouts. */
  readonly spans: readonly Span[];
  /** The length of the line without the callouts and the white space at its end. */
  readonly length: number;
}

/** Finds the callouts of one block, line by line. */
export class CalloutFinder {
  private inTripleQuotes = false;

  /** `offset` is where the line starts in its file. */
  find(text: string, source: SourceFile, offset: number): LineCallouts {
    const { last, tokens } = markupOf(source.name) === "asciidoc" ? ASCIIDOC : MARKDOWN;
    const end = trimmedLength(text, text.length);
    const length = lengthWithoutCallouts(text, end, last);
    const spans: Span[] = [];
    let inQuotes = false;
    for (const { 0: token, index } of text.slice(0, length).matchAll(tokens)) {
      if (token === '"""' && !inQuotes) this.inTripleQuotes = !this.inTripleQuotes;
      else if (token.startsWith('"')) inQuotes = !inQuotes && !this.inTripleQuotes;
      else if (token.startsWith("\\")) continue;
      else if (!(inQuotes || this.inTripleQuotes) || isExplained(token, source, offset + index))
        spans.push({ start: index, end: index + token.length });
    }
    if (length < end) spans.push({ start: length + text.slice(length).search(/\S/), end });
    return { spans, length };
  }
}

export function trimmedLength(text: string, end: number): number {
  let length = end;
  while (length > 0 && " \t\f\v".includes(text.charAt(length - 1))) length--;
  return length;
}

function lengthWithoutCallouts(text: string, end: number, callout: RegExp): number {
  const without = (pattern: RegExp, length: number): number =>
    trimmedLength(
      text,
      length - (pattern.exec(text.slice(Math.max(0, length - LONGEST_CALLOUT), length))?.[0].length ?? 0),
    );
  let length = end;
  for (let shorter = without(callout, length); shorter < length; shorter = without(callout, length))
    length = without(COMMENT_MARK, shorter);
  return length;
}

interface Mention {
  readonly offset: number;
  /** It opens an item of a callout list. Otherwise it ends a line of code. */
  readonly explains: boolean;
}

const knownMentions = new WeakMap<SourceFile, ReadonlyMap<string, readonly Mention[]>>();

/** In a string, `<34>` is text unless the next callout list that has this number can only be about it. */
function isExplained(callout: string, source: SourceFile, offset: number): boolean {
  const mentions = knownMentions.get(source) ?? mentionsIn(source);
  knownMentions.set(source, mentions);
  const ofCallout = mentions.get(callout) ?? [];
  const index = lastAtMost(ofCallout.length, (at) => ofCallout[at]?.offset ?? 0, offset);
  return ofCallout.slice(index, index + 2).find((mention) => mention.offset > offset)?.explains ?? false;
}

function mentionsIn({ text }: SourceFile): Map<string, Mention[]> {
  const mentions = new Map<string, Mention[]>();
  for (const { 0: callout, 1: item, index } of text.matchAll(/^(<\d+>)(?=[ \t]+\S)|<\d+>(?=[ \t]*$)/gm)) {
    if (!mentions.has(callout)) mentions.set(callout, []);
    mentions.get(callout)?.push({ offset: index, explains: item !== undefined });
  }
  return mentions;
}
