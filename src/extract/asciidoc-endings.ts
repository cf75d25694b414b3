import { readBlockAttributes } from "./block-attributes.js";

/** The last line of a block's content is the one before `line`. */
export interface Ending {
  readonly line: number;
  readonly closed: boolean;
}

export const CONSOLE = /^console(-result)?$/;
const DIRECTIVE = /^\/\/\s*(TEST|TEARDOWN|CONSOLE|NOTCONSOLE)/;
/** What may stand between an attribute line and its block: a title, an anchor, more attributes. */
const METADATA = /^(\.\.?[^.\s]|\[.*\]$)/;
const MOST_METADATA = 4;

/** Finds where the blocks of one AsciiDoc page end. Writers lose closing lines, and get their lengths wrong. */
export class Endings {
  private fencesClose = true;
  /** For each delimiter, the line up to which a search for its twin has failed. */
  private readonly searched = new Map<string, number>();

  constructor(
    private readonly text: (line: number) => string,
    private readonly lines: number,
  ) {}

  /** The reference ends a block at any line of dashes, and Asciidoctor only at one as long as the first. */
  ofDashes(opening: number, language = ""): Ending {
    const showsMarkup = /^(asciidoc|adoc)$/.test(language);
    for (let line = opening + 1; line <= this.lines; line++) {
      if (!/^-{4,}$/.test(this.text(line))) continue;
      if (this.text(line) === this.text(opening) && showsMarkup) return { line, closed: true };
      const twin = language === "console" ? undefined : this.twin(opening, line, showsMarkup);
      if (twin !== undefined) return { line: twin, closed: true };
      // Dashes under an attribute line open the next block, so this one lost its own.
      const attributes = this.attributeLineOf(line, opening);
      return attributes === undefined ? { line, closed: true } : { line: attributes, closed: false };
    }
    return { line: this.lines + 1, closed: false };
  }

  /** For dots and for the two dashes of an open block. */
  ofExactDelimiter(opening: number): Ending | undefined {
    const line = this.twin(opening, opening + 1, false);
    return line === undefined ? undefined : { line, closed: true };
  }

  /** The reference overlooks fences, so one that is not a test must not swallow the blocks after it. */
  ofFence(opening: number, fence: string, language: string): Ending | undefined {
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

  /** The line after a paragraph that starts on `first`. */
  ofParagraph(first: number, inTable: boolean): number {
    const ends = (text: string): boolean =>
      /^(\+?|={4,}|\*{4,}|_{4,}|\/{4,}|--)$|^<(\d+|\.)> /.test(text) ||
      DIRECTIVE.test(text) ||
      (inTable && /^a?\|/.test(text));
    let line = first + 1;
    while (line <= this.lines && !ends(this.text(line))) line++;
    return line;
  }

  /** The next line from `from` on that is the same as `opening`, unless a directive or another block comes first. */
  private twin(opening: number, from: number, passesBlocks: boolean): number | undefined {
    const delimiter = this.text(opening);
    const key = `${delimiter}${passesBlocks}`;
    if ((this.searched.get(key) ?? 0) > from) return undefined;
    let line = from;
    for (; line <= this.lines; line++) {
      const text = this.text(line);
      const opensNext = /^(-{4,}|\.{4,}|--)$/.test(text) && this.attributeLineOf(line, opening) !== undefined;
      if (!passesBlocks && (opensNext || (line > from && DIRECTIVE.test(text)) || /^`{3,}\s*console/.test(text))) break;
      if (text === delimiter) return line;
    }
    this.searched.set(key, line);
    return undefined;
  }

  /** The line of the `[source]` that a delimiter stands under, if that is below `after`. */
  private attributeLineOf(delimiter: number, after: number): number | undefined {
    for (let line = delimiter - 1; line > after && line >= delimiter - MOST_METADATA; line--) {
      const text = this.text(line);
      if (/^\[("?source\b|,\w)/.test(text) && readBlockAttributes(text)?.isSource) return line;
      if (!METADATA.test(text)) break;
    }
    return undefined;
  }
}
