import { type Problem, problemAt } from "../text/problem.js";
import { placeOfLine, type SourceFile } from "../text/source-file.js";
import { pastedCharacterNote } from "../text/wording.js";
import { type BlockAttributes, readBlockAttributes } from "./block-attributes.js";
import { type ContentLine, contentOf } from "./content.js";
import { nearDirective, readDirective, strayDirective, unmarkedDirective } from "./directive.js";
import type { Directive, Extraction, Section, Snippet } from "./snippet.js";
import { NOT_A_FENCE, untestedBlock } from "./untested-block.js";

const DASHES = /^-{4,}$/;
const FENCE = /^(`{3,})\s*([-\w+#]*)[^`]*$/;
const PLAIN_PROSE = /^[^-`/[=:\s]/;
/** Exactly two slashes. A comment with more is no place for a directive. */
const TWO_SLASHES = /^\s*\/\/[^/]/;
const CONSOLE = /^console(-result)?$/;
const FLAWED_OPENINGS: readonly (readonly [RegExp, string])[] = [
  [/^\[\W*source\W+console/i, "its attribute line has no closing bracket."],
  [/\| ?\["?source"?, ?"?console/, "its attribute line must stand on a line of its own."],
  [/^\s*(```|~~~|``)[`~]? ?console(-result)?$/i, NOT_A_FENCE],
];

/**
 * Finds snippets line by line, as the reference does. Asciidoctor's tree would lose those in comment blocks,
 * in untaken `ifdef` branches and between dashes of unequal length.
 */
export function extractAsciidoc(source: SourceFile): Extraction {
  return new Scanner(source).scan();
}

/** The last line of a block's content is the one before `line`. */
interface Ending {
  readonly line: number;
  readonly closed: boolean;
}

class Scanner {
  private readonly snippets: Snippet[] = [];
  private readonly errors: Problem[] = [];
  private readonly warnings: Problem[] = [];
  private readonly lines: number;
  private readonly texts: readonly string[];
  /** The attribute lines that wait for their block. */
  private pending?: BlockAttributes & { readonly line: number };
  private section?: Section;
  private testEnv?: string;
  private defaultLanguage?: string;
  private hidden = false;
  private fencesClose = true;

  constructor(private readonly source: SourceFile) {
    this.texts = source.text.split(source.text.includes("\r") ? /\r\n?|\n/ : "\n");
    this.lines = this.texts.length - Number(this.texts.at(-1) === "");
  }

  scan(): Extraction {
    for (let line = 1; line <= this.lines; ) line = this.read(line) + 1;
    this.dropPending(this.lines);
    return { snippets: this.snippets, errors: this.errors, warnings: this.warnings };
  }

  private text(line: number): string {
    return this.texts[line - 1]?.trimEnd() ?? "";
  }

  /** Gives the last line that it used. */
  private read(line: number): number {
    const text = this.text(line);
    const follows = this.snippets.at(-1)?.lastLine === line - 1;
    // Plain prose matters only where a block or a directive is due, or where it may be a flawed opening.
    const mayMatter = this.pending || follows || text.includes("console");
    if (text === "" || (!mayMatter && PLAIN_PROSE.test(text))) return line;
    if (DASHES.test(text)) return this.underlinesTitle(line) ? line : this.block(line, this.dashesEnding(line));
    const fence = FENCE.exec(text);
    const ending = fence && this.fenceEnding(line, fence[1] ?? "", fence[2] ?? "");
    if (ending) return this.block(line, ending, fence[2]?.toLowerCase());
    const unmarked = follows && !TWO_SLASHES.test(text) && unmarkedDirective(text, placeOfLine(this.source, line));
    if (unmarked) this.warnings.push(unmarked);
    else if (/^\/{4,}$/.test(text)) this.hidden = !this.hidden;
    else if (text.trimStart().startsWith("//")) this.comment(line, follows);
    else this.prose(line, text);
    return line;
  }

  private prose(line: number, text: string): void {
    const attributes = readBlockAttributes(text.trimStart());
    if (attributes) {
      if (attributes.isSource && this.pending?.isSource) this.dropPending(line);
      this.testEnv = attributes.testEnv ?? this.testEnv;
      this.pending = { ...this.pending, ...attributes, line: this.pending?.isSource ? this.pending.line : line };
      return;
    }
    if (/^(\.[^.\s]|(ifn?def|ifeval|endif)::)/.test(text)) return;
    this.dropPending(line);
    const [, flaw] = FLAWED_OPENINGS.find(([pattern]) => pattern.test(text)) ?? [];
    if (flaw) this.untested(line, flaw);
    const title = /^={1,6}\s+(\S.*)/.exec(text)?.[1];
    if (title) this.section = { title, line };
    if (text.startsWith(":source-language:")) this.defaultLanguage = text.split(":")[2]?.trim().toLowerCase();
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
    this.section = { title, line: line - 1 };
    return true;
  }

  private dashesEnding(opening: number): Ending {
    for (let line = opening + 1; line <= this.lines; line++) {
      if (!DASHES.test(this.text(line))) continue;
      // Dashes under an attribute line open the next block, so this one lost its own.
      const opensNext = line - 1 > opening && /^\["?source"?[,.]/.test(this.text(line - 1));
      return opensNext ? { line: line - 1, closed: false } : { line, closed: true };
    }
    return { line: this.lines + 1, closed: false };
  }

  /** The reference overlooks fences, so one that is not a test must not swallow the blocks after it. */
  private fenceEnding(opening: number, fence: string, language: string): Ending | undefined {
    const tested = CONSOLE.test(language.toLowerCase());
    let line = opening + 1;
    for (; line <= this.lines && this.fencesClose; line++) {
      const text = this.text(line);
      if (text === fence) return { line, closed: true };
      if (/^(\["?source"?[,.]|`{3,}\s*console)/.test(text)) return tested ? { line, closed: false } : undefined;
    }
    this.fencesClose = false;
    return tested ? { line, closed: false } : undefined;
  }

  private block(opening: number, ending: Ending, fenceLanguage?: string): number {
    const { source, pending, section, testEnv, hidden } = this;
    this.pending = undefined;
    const language = fenceLanguage || pending?.language || (pending?.isSource ? this.defaultLanguage : undefined);
    const directives: Directive[] = [];
    const lines: ContentLine[] = [];
    // The reference also honours a directive above the closing dashes.
    const mayHoldDirectives = /^(console|js$)/.test(language ?? "");
    for (let line = opening + 1; line < ending.line; line++) {
      const directive = mayHoldDirectives ? this.directive(line) : undefined;
      if (directive) directives.push(directive);
      else lines.push({ source, line, indent: 0 });
    }
    let lastLine = ending.closed ? ending.line : ending.line - 1;
    for (let line = lastLine + 1; ending.closed && line <= this.lines; line++) {
      const directive = this.directive(line);
      if (directive) directives.push(directive);
      else if (this.text(line).trim() !== "+") break;
      lastLine = line;
    }
    const problem = ending.closed
      ? undefined
      : problemAt(placeOfLine(source, opening), "unclosed-block", "this block is never closed.");
    if (problem) this.errors.push(problem);
    this.snippets.push({
      source,
      line: opening,
      closingLine: ending.line,
      firstLine: pending?.line ?? opening,
      lastLine,
      language,
      id: pending?.id,
      content: contentOf(source, opening, lines),
      directives,
      section,
      testEnv,
      hidden,
      wantsAttributes: pending?.wantsAttributes ?? false,
      problem,
    });
    return lastLine;
  }
}
