import { type Problem, problemAt } from "../text/problem.js";
import { placeOfLine, type SourceFile } from "../text/source-file.js";
import { pastedCharacterNote } from "../text/wording.js";
import { CONSOLE, type Ending, Endings } from "./asciidoc-endings.js";
import { type BlockAttributes, readBlockAttributes } from "./block-attributes.js";
import { type ContentLine, contentOf, withContent } from "./content.js";
import { nearDirective, readDirective, strayDirective, unmarkedDirective } from "./directive.js";
import { isOutlineLine, type OutlineLine } from "./outline.js";
import { looseRequestsIn } from "./request-like.js";
import type { Directive, Extraction, Section, Snippet } from "./snippet.js";
import { NOT_A_FENCE, untestedBlock } from "./untested-block.js";

const DASHES = /^-{4,}$/;
const FENCE = /^(`{3,})\s*([-\w+#]*)[^`]*$/;
const PLAIN_PROSE = /^[^-`/[=:|i\s]/;
const CALLOUT_ITEM = /^<(\d+|\.)>\s/;
/** An attribute line that starts a cell of a table. */
const IN_CELL = /\| ?(\[[^|]*\])$/;
/** The languages of the paragraphs, dots and open blocks that are read. The reference overlooks all three. */
const EXAMPLE_LANGUAGE = /^(console(-result)?|json|http)$/;
/** Exactly two slashes. A comment with more is no place for a directive. */
const TWO_SLASHES = /^\s*\/\/[^/]/;
const LONGEST_CELL_START = 400;
const FLAWED_OPENINGS: readonly (readonly [RegExp, string])[] = [
  [/^\[\W*source\W+console/i, "its attribute line has no closing bracket."],
  [/^\s*(```|~~~|``)[`~]? ?console(-result)?$/i, NOT_A_FENCE],
];

export interface AsciidocExtraction extends Extraction {
  readonly outline: readonly OutlineLine[];
  /** The lines of the blocks whose language is an attribute, or is the default one. */
  readonly openLanguages: ReadonlySet<number>;
}

/** Puts the values of attributes into the language of the block on `line`. It is asked from the top down. */
export type LanguageResolver = (written: string, line: number) => string;

/**
 * Finds snippets line by line, as the reference does. Asciidoctor's tree would lose those in comment blocks,
 * in untaken `ifdef` branches and between dashes of unequal length.
 */
export function extractAsciidoc(
  source: SourceFile,
  resolve: LanguageResolver = (written) => written,
): AsciidocExtraction {
  return new Scanner(source, resolve).scan();
}

/** Where a block stands. `line` is its opening delimiter, or the line above a paragraph. */
interface Bounds extends Ending {
  readonly opening: number;
  readonly isParagraph?: boolean;
}

class Scanner {
  private readonly snippets: Snippet[] = [];
  private readonly errors: Problem[] = [];
  private readonly warnings: Problem[] = [];
  private readonly outline: OutlineLine[] = [];
  private readonly openLanguages = new Set<number>();
  /** By line, 1 for those that a reader does not see as prose. */
  private readonly notProse: Uint8Array;
  private readonly endings: Endings;
  private readonly lines: number;
  private readonly texts: readonly string[];
  /** The attribute lines that wait for their block. */
  private pending?: BlockAttributes & { readonly line: number };
  private section?: Section;
  private testEnv?: string;
  private hidden = false;
  private inTable = false;

  constructor(
    private readonly source: SourceFile,
    private readonly resolve: LanguageResolver,
  ) {
    this.texts = source.text.split(source.text.includes("\r") ? /\r\n?|\n/ : "\n");
    this.lines = this.texts.length - Number(this.texts.at(-1) === "");
    this.notProse = new Uint8Array(this.lines + 2);
    this.endings = new Endings((line) => this.text(line), this.lines);
  }

  scan(): AsciidocExtraction {
    const { source, snippets, errors, warnings, outline, openLanguages, notProse } = this;
    for (let line = 1; line <= this.lines; line++) {
      if (this.hidden) notProse[line] = 1;
      line = this.read(line);
    }
    this.dropPending(this.lines);
    const looseRequests = looseRequestsIn(source, (line) => notProse[line] === 0);
    return { snippets, errors, warnings, outline, openLanguages, looseRequests };
  }

  private text(line: number): string {
    return this.texts[line - 1]?.trimEnd() ?? "";
  }

  /** Gives the last line that it used. */
  private read(line: number): number {
    const text = this.text(line);
    const follows = this.snippets.at(-1)?.lastLine === line - 1;
    // Plain prose matters only where a block or a directive is due, or where it may be a flawed opening.
    const mayMatter = this.pending || follows || text.includes("console") || text.endsWith("]");
    if (text === "" || (!mayMatter && PLAIN_PROSE.test(text))) return line;
    if (DASHES.test(text) && this.underlinesTitle(line)) return line;
    const last = this.blockAt(line, text);
    if (last !== undefined) return last;
    const unmarked = follows && !TWO_SLASHES.test(text) && unmarkedDirective(text, placeOfLine(this.source, line));
    if (unmarked) this.warnings.push(unmarked);
    else if (/^\/{4,}$/.test(text)) this.hidden = !this.hidden;
    else if (text.trimStart().startsWith("//")) this.comment(line, follows);
    else this.prose(line, text);
    return line;
  }

  /** Reads the block that starts on this line, if one does, and gives the last line that it used. */
  private blockAt(line: number, text: string): number | undefined {
    const { endings, pending } = this;
    if (DASHES.test(text)) {
      const language = this.language(line);
      return this.block({ opening: line, ...endings.ofDashes(line, language) }, language);
    }
    const [, fence, label = ""] = FENCE.exec(text) ?? [];
    const fenced = fence && endings.ofFence(line, fence, label);
    if (fenced) return this.block({ opening: line, ...fenced }, label.toLowerCase() || this.language(line));
    const isDelimiter = /^(\.{4,}|--)$/.test(text);
    // Punctuation alone is a delimiter that went wrong, and the rest may stand between an attribute line and its block.
    const isText =
      !/^\s*(\[.*\]$|\/\/|\.\.?[^.\s]|[^\p{L}\d{[]+$|\u200b|`|[-–—]{2})/u.test(text) && !isOutlineLine(text);
    if (!pending?.isSource || !(isDelimiter || isText)) return undefined;
    const opening = isDelimiter ? line : line - 1;
    const language = this.language(opening);
    if (!EXAMPLE_LANGUAGE.test(language ?? "")) return undefined;
    const ending = isDelimiter
      ? endings.ofExactDelimiter(line)
      : { line: endings.ofParagraph(line, this.inTable), closed: true };
    return ending && this.block({ opening, ...ending, isParagraph: !isDelimiter }, language);
  }

  private language(opening: number): string | undefined {
    const { language, hasOtherStyle, isSource } = this.pending ?? {};
    const written = language ?? (hasOtherStyle && !isSource ? undefined : "{source-language}");
    if (!written?.includes("{")) return written;
    this.openLanguages.add(opening);
    const resolved = this.resolve(written, opening).toLowerCase();
    return resolved.includes("{") ? undefined : resolved || undefined;
  }

  private prose(line: number, text: string): void {
    const cell = this.inTable ? IN_CELL.exec(text.slice(-LONGEST_CELL_START))?.[1] : undefined;
    const attributes = readBlockAttributes(cell ?? text.trimStart());
    if (attributes) {
      if (attributes.isSource && this.pending?.isSource) this.dropPending(line);
      this.testEnv = attributes.testEnv ?? this.testEnv;
      this.pending = { ...this.pending, ...attributes, line: this.pending?.isSource ? this.pending.line : line };
      return;
    }
    const bearsOnRest = isOutlineLine(text);
    if (bearsOnRest && !this.hidden) this.outline.push({ line, text });
    if (/^(\.\.?[^.\s]|(ifn?def|ifeval|endif)::)/.test(text) || (bearsOnRest && text.startsWith(":"))) return;
    this.dropPending(line);
    if (/^\|={3,}$/.test(text)) this.inTable = !this.inTable;
    const [, flaw] = FLAWED_OPENINGS.find(([pattern]) => pattern.test(text)) ?? [];
    if (flaw) this.untested(line, flaw);
    const title = /^={1,6}\s+(\S.*)/.exec(text)?.[1];
    if (title) this.section = { title, line, previous: this.section };
  }

  private comment(line: number, follows: boolean): void {
    const text = this.text(line);
    const directive = this.directive(line);
    const near = nearDirective(text.trimStart().slice(2).trim(), placeOfLine(this.source, line), follows);
    if (directive) this.errors.push(strayDirective(directive));
    else if (near) this.warnings.push(near);
  }

  private directive(line: number): Directive | undefined {
    const text = this.text(line);
    return text.startsWith("//") ? readDirective(text.slice(2).trim(), placeOfLine(this.source, line)) : undefined;
  }

  private dropPending(next: number): void {
    if (this.pending && CONSOLE.test(this.pending.language ?? "")) {
      const note = pastedCharacterNote(this.text(next).slice(0, 4));
      this.untested(this.pending.line, `no line of four or more dashes, unindented, opens it.${note}`);
    }
    this.pending = undefined;
  }

  private untested(line: number, reason: string): void {
    this.warnings.push(untestedBlock(placeOfLine(this.source, line), reason));
  }

  /** An old-style section title: a line of text over as many dashes. */
  private underlinesTitle(line: number): boolean {
    const title = this.text(line - 1);
    const standsAlone = /^(\[.*\])?$/.test(this.text(line - 2));
    if (!/^[\p{L}\d]/u.test(title) || !standsAlone || Math.abs(title.length - this.text(line).length) > 1) return false;
    this.section = { title, line: line - 1, previous: this.section };
    return true;
  }

  private block(bounds: Bounds, language: string | undefined): number {
    const { source, pending, section, testEnv, hidden } = this;
    const { opening, closed, line: closingLine } = bounds;
    this.pending = undefined;
    const directives: Directive[] = [];
    const lines: ContentLine[] = [];
    // The reference also honours a directive above the closing dashes.
    const mayHoldDirectives = /^(console|js$)/.test(language ?? "");
    for (let line = opening + 1; line < closingLine; line++) {
      const directive = mayHoldDirectives ? this.directive(line) : undefined;
      if (directive) directives.push(directive);
      else lines.push({ source, line, indent: 0 });
    }
    const end = closed && !bounds.isParagraph ? closingLine : closingLine - 1;
    const after = closed ? this.directivesAfter(end) : { directives: [], lastLine: end };
    this.notProse.fill(1, opening, end + 1);
    const problem = closed
      ? undefined
      : problemAt(placeOfLine(source, opening), "unclosed-block", "this block is never closed.");
    if (problem) this.errors.push(problem);
    const snippet: Snippet = {
      source,
      line: opening,
      contentLine: opening + 1,
      closingLine,
      firstLine: pending?.line ?? opening,
      lastLine: after.lastLine,
      language,
      id: pending?.id,
      ...contentOf(source, opening, lines),
      margin: "",
      directives: directives.concat(after.directives),
      section,
      testEnv,
      hidden,
      wantsAttributes: pending?.wantsAttributes ?? false,
      problem,
    };
    this.snippets.push(this.inTable ? withBarsUnescaped(snippet) : snippet);
    return after.lastLine;
  }

  /** Blank lines, list continuations and the block's callout list may come before each. */
  private directivesAfter(end: number): { directives: Directive[]; lastLine: number } {
    const directives: Directive[] = [];
    let [lastLine, inCalloutItem] = [end, false];
    for (let line = end + 1; line <= this.lines; line++) {
      const [text, directive] = [this.text(line), this.directive(line)];
      inCalloutItem =
        CALLOUT_ITEM.test(text) || (inCalloutItem && /^\s*(?!```)[\p{L}\d`<{("_*]/u.test(text) && !isOutlineLine(text));
      if (directive) directives.push(directive);
      else if (!inCalloutItem && !/^\s*\+?$/.test(text)) break;
      if (directive || (lastLine === line - 1 && text.trim() === "+")) lastLine = line;
    }
    return { directives, lastLine };
  }
}

/** In a table, a bar would end the cell. */
function withBarsUnescaped(snippet: Snippet): Snippet {
  const { content } = snippet;
  const escapes = Array.from(content.text.matchAll(/\\\|/g), ({ index }) => ({
    start: index,
    end: index + 1,
    parts: [],
  }));
  return withContent(snippet, content.replace(escapes));
}
