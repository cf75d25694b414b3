import { type MappedText, type Span, TextBuilder } from "../text/mapped-text.js";
import { lineEnd, lineStart, lineText, type SourceFile } from "../text/source-file.js";
import { CalloutFinder, MAY_HOLD_CALLOUT, trimmedLength } from "./callouts.js";
import type { Snippet } from "./snippet.js";

/** A line of a file, less the `indent` characters that belong to the markup around it. */
export interface ContentLine {
  readonly source: SourceFile;
  readonly line: number;
  readonly indent: number;
}

/** The text of a snippet that opens on `openingLine`: no callouts, no trailing white space, `\n` after each line. */
export function contentOf(
  source: SourceFile,
  openingLine: number,
  lines: readonly ContentLine[],
): Pick<Snippet, "content" | "callouts" | "digested"> {
  const builder = new TextBuilder({ source, offset: lineStart(source, openingLine), verbatim: false });
  const first = lines[0]?.line ?? 1;
  const whole = { start: lineStart(source, first), end: lineStart(source, (lines.at(-1)?.line ?? 0) + 1) };
  const saved = source.text.slice(whole.start, whole.end);
  const finder = MAY_HOLD_CALLOUT.test(saved) ? new CalloutFinder() : undefined;
  const isOneStretch = lines.every(({ line, indent }, index) => indent === 0 && line === first + index);
  // Most blocks have nothing to take out.
  if (isOneStretch && !finder && !/[^\S\n]\n|\r|[^\n]$/.test(saved))
    return { content: builder.copy(source, whole).build(), callouts: [] };
  const callouts = lines.flatMap((line) => appendLine(builder, line, finder));
  return { content: builder.build(), callouts, ...(finder && { digested: digestedText(lines) }) };
}

/** Gives the places of the line's callouts in its file. */
export function appendLine(
  builder: TextBuilder,
  { source, line, indent }: ContentLine,
  finder?: CalloutFinder,
): Span[] {
  const end = lineEnd(source, line);
  const base = Math.min(end, lineStart(source, line) + indent);
  const text = source.text.slice(base, end);
  const { spans, length } = finder?.find(text, source, base) ?? { spans: [], length: trimmedLength(text, text.length) };
  const callouts = spans.map((span) => ({ start: base + span.start, end: base + span.end }));
  // A comment that is only a callout must not become the blank line that ends a body.
  if (length === 0 && /^\s*[/#]/.test(text)) return callouts;
  let start = base;
  for (const callout of callouts.filter((span) => span.end <= base + length)) {
    builder.copy(source, { start, end: callout.start });
    start = callout.end;
  }
  builder.copy(source, { start, end: base + length });
  if (source.text[end] === "\n") builder.copy(source, { start: end, end: end + 1 });
  else builder.insert("\n", { source, offset: end });
  return callouts;
}

/** The lines as the reference reads them, which no rule of ours may change: see `Snippet.digested`. */
export function digestedText(lines: readonly ContentLine[]): string {
  return lines
    .map(({ source, line, indent }) => lineText(source, line).slice(indent).replace(/<\d+>/g, ""))
    .map((text) => `${text.slice(0, trimmedLength(text, text.length))}\n`)
    .join("");
}

/** The snippet with the text that the site's build makes of its content. */
export function withContent(snippet: Snippet, content: MappedText): Snippet {
  return content === snippet.content
    ? snippet
    : { ...snippet, content, digested: snippet.digested ?? snippet.content.text };
}
