import { isShellCommand, lacksMethod, type RequestSyntax, requestSyntaxOf } from "../extract/request-like.js";
import type { Extraction, Snippet } from "../extract/snippet.js";
import { type Place, placeOfLine } from "../text/source-file.js";

/** What a reader takes for a request, whether docs-test can send it or not. */
export interface ShownRequest {
  readonly syntax: RequestSyntax | "misspelt";
  readonly line: number;
  readonly opensBlock: boolean;
}

/** A code block, or a request outside all of them. */
export interface Example {
  readonly at: Place;
  readonly snippet?: Snippet;
  readonly request?: ShownRequest;
}

/** What a block in one of these shows is how to write a page. */
const MARKUP_LANGUAGE = /^(?:md|mdx|markdown|asciidoc|adoc|liquid|rst|diff|mermaid|plantuml)$/;
const MAY_HOLD_REQUEST =
  /^.{0,100}?\b(?:GET|PUT|POST|DELETE|HEAD|OPTIONS|PATCH|curl)\b|^[ \t]*(?:get|put|post|delete) [/_]/gm;

const known = new WeakMap<Extraction, readonly Example[]>();

/** In page order. */
export function examplesOf(page: Extraction): readonly Example[] {
  const examples =
    known.get(page) ??
    [
      ...page.snippets.map((snippet) => ({
        at: placeOfLine(snippet.source, snippet.line),
        snippet,
        request: requestIn(snippet),
      })),
      ...page.looseRequests.map(
        (at): Example => ({ at, request: { syntax: "console", line: at.line, opensBlock: true } }),
      ),
    ].sort((a, b) => a.at.line - b.at.line);
  known.set(page, examples);
  return examples;
}

export function requestIn(snippet: Snippet): ShownRequest | undefined {
  const { content, language = "" } = snippet;
  if (MARKUP_LANGUAGE.test(language)) return undefined;
  const opening = openingOf(snippet);
  const shown = (syntax: ShownRequest["syntax"], offset: number): ShownRequest => {
    const place = content.locate(offset);
    return { syntax, line: place.source === snippet.source ? place.line : snippet.line, opensBlock: offset <= opening };
  };
  if (lacksMethod(...twoLinesAt(content.text, opening))) return shown("misspelt", opening);
  for (const { index } of content.text.matchAll(MAY_HOLD_REQUEST)) {
    const syntax = requestSyntaxOf(...twoLinesAt(content.text, index), language);
    if (syntax) return shown(syntax, index);
  }
  // Text that the site's build makes may be anything, and in this language it is a request.
  return snippet.unfollowed && language === "console" ? shown("console", 0) : undefined;
}

function twoLinesAt(text: string, offset: number): [string, string] {
  const end = text.indexOf("\n", offset);
  return [text.slice(offset, end), text.slice(end + 1, text.indexOf("\n", end + 1))];
}

/** The offset of the first character that is not in a blank line or a comment. */
function openingOf({ content: { text } }: Snippet): number {
  const line = /^[^\S\n]*(?![\s#]|\/\/)/m.exec(text);
  return line ? line.index + line[0].length : text.length;
}

export function openingLine(snippet: Snippet): string {
  return twoLinesAt(snippet.content.text, openingOf(snippet))[0];
}

export function opensWithJson(snippet: Snippet): boolean {
  return /^([{["]|\.\.\.)/.test(openingLine(snippet));
}

/** On GitHub and in most highlighters, `console` means a terminal: commands behind prompts, and what they print. */
export function isShellSession(snippet: Snippet): boolean {
  return snippet.language === "console" && (isShellCommand(openingLine(snippet)) || startsAsRoot(snippet));
}

function startsAsRoot(snippet: Snippet): boolean {
  return isShellCommand(twoLinesAt(snippet.content.text, 0)[0]) && requestIn(snippet) === undefined;
}
