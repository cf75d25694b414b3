import MarkdownIt, { type Options, type StateBlock, type Token } from "markdown-it";
import { LIMITS } from "../limits.js";
import { type CodeOpening, openingOf } from "./markdown-openings.js";

export interface CodeBlock extends CodeOpening {
  readonly kind: "code";
  readonly line: number;
  readonly lines: readonly string[];
  readonly closed: boolean;
}

export type Block =
  | { readonly kind: "heading"; readonly line: number; readonly title: string }
  | CodeBlock
  | { readonly kind: "too-deep"; readonly line: number };

const MOST_LEVELS = LIMITS.nesting;

// With HTML off, a fence in a comment or under <details> is a fence like any other. Indented code is off, as in MDX:
// tabs and components indent their fences as far as they like.
const parser = new MarkdownIt("zero", { maxNesting: MOST_LEVELS } as Options).enable([
  "blockquote",
  "fence",
  "heading",
  "hr",
  "list",
]);
parser.block.ruler.at("fence", codeAtAnyIndent, { alt: ["paragraph", "blockquote", "list"] });
parser.block.ruler.at("paragraph", oneLineOfProse);

/** For each kind of closing tag, the line up to which a search for it has failed. */
type Searches = Map<string, number>;

function textOf(state: StateBlock, line: number): string {
  return state.src.slice((state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0), state.eMarks[line]).trimEnd();
}

/** CommonMark's rule for fences, for every kind of delimiter. */
function codeAtAnyIndent(state: StateBlock, line: number, end: number, silent: boolean): boolean {
  if (!"`~:{".includes(state.src.charAt((state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0)))) return false;
  const opening = openingOf(textOf(state, line));
  const searches: Searches = state.env;
  if (!opening || (searches.get(opening.marker) ?? 0) > line) return false;
  const indent = state.sCount[line] ?? 0;
  const margin = indent - state.blkIndent >= 4 ? indent : state.blkIndent;
  let [next, closed] = [line + 1, false];
  for (; next < end; next++) {
    const [text, depth] = [textOf(state, next), state.sCount[next] ?? 0];
    if (opening.isFence && text !== "" && depth < margin) break;
    closed = opening.closes(text) && (!opening.isFence || depth - margin < 4);
    // A capture with a fence in it holds Markdown, and one that ends beside its text is no block of lines.
    if (closed || (opening.marker === "capture" && /^(```|~~~)|\{%-? ?(end)?capture\b/.test(text))) break;
  }
  if (!closed && !opening.isFence) {
    searches.set(opening.marker, next);
    return false;
  }
  if (silent) return true;
  state.line = next + Number(closed);
  const token = state.push("fence", "code", 0);
  token.content = state.getLines(line + 1, next, indent, true);
  token.map = [line, state.line];
  token.meta = { ...opening, closed };
  return true;
}

/** A paragraph would take an indented fence on its next line for more of its text. */
function oneLineOfProse(state: StateBlock, line: number): boolean {
  state.line = line + 1;
  return true;
}

/** The headings and code blocks of `markdown`, whose first line is the file's `firstLine`. Its lines end in `\n`. */
export function blocksOf(markdown: string, firstLine = 1, depth = 0): Block[] {
  const tokens: Token[] = [];
  parser.block.parse(markdown, parser, new Map() satisfies Searches, tokens);
  return tokens.flatMap((token, index): Block[] => {
    const line = firstLine + (token.map?.[0] ?? 0);
    if (token.map && token.level >= MOST_LEVELS - 2) return [{ kind: "too-deep", line }];
    if (token.type === "heading_open") return [{ kind: "heading", line, title: tokens[index + 1]?.content ?? "" }];
    if (token.type !== "fence") return [];
    const opening: CodeOpening & { closed: boolean } = token.meta;
    if (opening.holdsMarkdown)
      return depth < LIMITS.includeDepth ? blocksOf(token.content, line + 1, depth + 1) : [{ kind: "too-deep", line }];
    const lines = token.content === "" ? [] : token.content.replace(/\n$/, "").split("\n");
    return [{ ...opening, kind: "code", line, lines }];
  });
}
