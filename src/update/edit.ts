import type { Snippet } from "../extract/snippet.js";
import type { MappedText, Span } from "../text/mapped-text.js";
import { lineEnd, lineStart, placeOfOffset, type SourceFile } from "../text/source-file.js";

/** A change to a page, at offsets of the file as it was saved. */
export interface Edit extends Span {
  readonly text: string;
}

/** A difference that is left as it is, and why. */
export interface Refusal {
  readonly line: number;
  readonly reason: string;
}

export interface Rewrite {
  readonly edits: readonly Edit[];
  readonly refusals: readonly Refusal[];
}

export function joinRewrites(parts: readonly Partial<Rewrite>[]): Rewrite {
  return { edits: parts.flatMap(({ edits = [] }) => edits), refusals: parts.flatMap(({ refusals = [] }) => refusals) };
}

/** An edit that overlaps an earlier one is left for the next round. */
export function applyEdits(source: SourceFile, edits: readonly Edit[]): SourceFile {
  let [text, kept] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < kept) continue;
    text += source.text.slice(kept, edit.start) + edit.text;
    kept = edit.end;
  }
  return { ...source, text: text + source.text.slice(kept) };
}

/** The lines between a block's delimiters. Nothing else is ever edited. */
export function contentSpan({ source, contentLine, closingLine }: Snippet): Span {
  return { start: lineStart(source, contentLine), end: lineStart(source, closingLine) };
}

/** A result block in its page: the way from the text that was compared back to the text that was saved. */
export class Block {
  readonly source: SourceFile;
  readonly newline: string;
  /** What each line starts with in a Markdown list or quote. */
  readonly margin: string;

  constructor(
    readonly snippet: Snippet,
    readonly compared: MappedText,
  ) {
    const { source, line } = snippet;
    this.source = source;
    this.newline = source.text.slice(lineEnd(source, line), lineStart(source, line + 1));
    this.margin = snippet.margin;
  }

  /** Where a span stands in the page, unless a substitution or an include had a part in it. */
  saved(span: Span): Span | undefined {
    const stretches = [...this.compared.stretches(span)];
    const isOwn = ({ source, verbatim, start, end }: (typeof stretches)[number]): boolean =>
      source === this.source && (verbatim || /^\n+$/.test(this.compared.text.slice(start, end)));
    const [first, last] = [stretches[0], stretches.at(-1)];
    if (!first || !last || !stretches.every(isOwn)) return undefined;
    return { start: first.offset, end: last.offset + (last.verbatim ? last.end - last.start : 0) };
  }

  /** Where the text that gave the character at `offset` starts in the page. */
  startOf(offset: number): number | undefined {
    const origin = this.compared.origin(offset);
    return origin.source === this.source ? origin.offset : undefined;
  }

  /** Where the text that gave the character before `offset` ends in the page. */
  endOf(offset: number): number | undefined {
    return this.saved({ start: offset - 1, end: offset })?.end ?? this.saved({ start: offset, end: offset + 1 })?.start;
  }

  lineAt(savedOffset: number): number {
    return placeOfOffset(this.source, savedOffset).line;
  }

  /** What stands on its line before, and after, an offset of the page. */
  before(savedOffset: number): string {
    return this.source.text.slice(lineStart(this.source, this.lineAt(savedOffset)), savedOffset);
  }

  after(savedOffset: number): string {
    return this.source.text.slice(savedOffset, lineEnd(this.source, this.lineAt(savedOffset)));
  }

  /** Replaces a span of the page. Callouts in it move to the end of the line that it ends on, or of the one before. */
  replace(span: Span, text: string): Edit[] {
    const callouts = this.calloutsIn(span).map(({ start, end }) => this.source.text.slice(start, end));
    const edit = { ...span, text };
    if (callouts.length === 0) return [edit];
    const takesWholeLines = text === "" && this.before(span.end) === "" && span.start > contentSpan(this.snippet).start;
    const end = lineEnd(this.source, takesWholeLines ? this.lineAt(span.start) - 1 : this.lineAt(span.end));
    // Asciidoctor allows one comment mark, before the first callout of a line.
    const isFirst = !this.snippet.callouts.some((callout) => callout.end === end && callout.start < span.start);
    const moved = callouts.map((callout, index) =>
      index === 0 && isFirst ? callout : callout.replace(/^[/#;-]+\s*(?=<)/, ""),
    );
    return [edit, { start: end, end, text: ` ${moved.join(" ")}` }];
  }

  /** What stands on its line after an offset of the page, less the callouts. */
  codeAfter(savedOffset: number): string {
    const rest = { start: savedOffset, end: lineEnd(this.source, this.lineAt(savedOffset)) };
    return this.calloutsIn(rest).reduceRight(
      (text, { start, end }) => text.slice(0, start - savedOffset) + text.slice(end - savedOffset),
      this.after(savedOffset),
    );
  }

  isInCallout(savedOffset: number): boolean {
    return this.snippet.callouts.some(({ start, end }) => start <= savedOffset && savedOffset < end);
  }

  private calloutsIn(span: Span): Span[] {
    return this.snippet.callouts.filter(({ start, end }) => span.start <= start && end <= span.end);
  }

  /** Refuses the difference at an offset of the compared text. */
  refuse(offset: number, reason: string): Partial<Rewrite> {
    const place = this.compared.locate(offset);
    return { refusals: [{ line: place.source === this.source ? place.line : this.snippet.line, reason }] };
  }

  refuseCovered(offset: number, subject: string): Partial<Rewrite> {
    const { source } = this.compared.origin(offset);
    const owner = source === this.source ? "a substitution or an attribute" : `the included file ${source.name}`;
    return this.refuse(offset, `${subject} comes from ${owner}, so it has to be fixed there.`);
  }
}
