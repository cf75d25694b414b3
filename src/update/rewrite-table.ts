import { diffArrays } from "diff";
import { distance } from "fastest-levenshtein";
import { formatDirective } from "../extract/snippet.js";
import type { ResultStep } from "../plan/test.js";
import { compileJavaPattern, PatternError } from "../regex/java-pattern.js";
import type { Span } from "../text/mapped-text.js";
import { lineEnd, lineStart } from "../text/source-file.js";
import { type Block, contentSpan, type Edit, joinRewrites, type Rewrite } from "./edit.js";
import type { Stability } from "./stability.js";

type Part = Partial<Rewrite>;

/** A word of the page. It is `covered` if a substitution had a part in it. */
interface Cell extends Span {
  readonly text: string;
  readonly covered: boolean;
}

interface Row {
  readonly line: number;
  readonly cells: readonly Cell[];
  /** What the substitutions made of it. */
  readonly pattern: string;
}

const MOST_ROWS = 300;
const wordsOf = (row: string): string[] => row.split(/\s+/).filter(Boolean);

/** One round of edits for a `non_json` result: cell by cell where it can, and row by row elsewhere. */
export class TableRewriter {
  private readonly rows: readonly Row[];
  private readonly actual: readonly string[];
  private readonly again: readonly string[];

  constructor(
    private readonly step: ResultStep,
    response: string,
    private readonly block: Block,
    private readonly stability: Stability,
  ) {
    const linesOf = (text: string): string[] =>
      text
        .split("\n")
        .map((line) => line.trimEnd())
        .filter(Boolean);
    this.rows = rowsOf(block);
    this.actual = linesOf(response);
    this.again = linesOf(typeof stability.again === "string" ? stability.again : "");
  }

  propose(): Rewrite {
    const { rows, actual } = this;
    if (Math.max(rows.length, actual.length) > MOST_ROWS)
      return joinRewrites([this.refuse(this.block.snippet.line, `it has over ${MOST_ROWS} rows.`)]);
    // A row that substitutions made loose may match the line of another, so equal numbers are paired as they stand.
    if (rows.length === actual.length) {
      return joinRewrites(
        rows.flatMap((row, index) => (matches(row, actual[index] ?? "") ? [] : [this.rewriteRow(row, index)])),
      );
    }
    const changes = diffArrays<Row | string>([...rows], [...actual], {
      comparator: (a, b) => (typeof a === "string" ? matches(b as Row, a) : matches(a, b as string)),
    });
    const parts: Part[] = [];
    let [row, line, fromRow, fromLine] = [0, 0, 0, 0];
    for (const { added, removed, count } of [...changes, { added: false, removed: false, count: 0 }]) {
      if (!added && !removed && (row > fromRow || line > fromLine))
        parts.push(this.gap({ start: fromRow, end: row }, { start: fromLine, end: line }));
      if (!added) row += count;
      if (!removed) line += count;
      if (!added && !removed) [fromRow, fromLine] = [row, line];
    }
    return joinRewrites(parts);
  }

  /** Rows of the page and lines of the response, between two places where they agree. */
  private gap(rows: Span, lines: Span): Part {
    const written = this.rows.slice(rows.start, rows.end);
    // Such a row, `...` for one, may stand for any number of lines.
    const own = written.filter(({ cells }) => !cells.every(({ covered }) => covered));
    const parts: Part[] = [];
    let next = lines.start;
    // The pattern is searched for, so lines before its first row and after its last need no row.
    const mustBeShown = (row: number): boolean =>
      own.length === written.length && (this.rows.length === 0 || (row > 0 && row < this.rows.length));
    for (const [index, row] of own.entries()) {
      const last = Math.max(next + 1, lines.end - (own.length - index - 1));
      const best = next < lines.end ? closest(row, this.actual, { start: next, end: last }) : undefined;
      if (best !== undefined && mustBeShown(rows.start + index))
        parts.push(this.insert(row.line, { start: next, end: best }));
      parts.push(best === undefined ? this.remove(row) : this.rewriteRow(row, best));
      next = best === undefined ? next : best + 1;
    }
    if (mustBeShown(rows.end))
      parts.push(
        this.insert(this.rows[rows.end]?.line ?? this.block.snippet.closingLine, { start: next, end: lines.end }),
      );
    return joinRewrites(parts);
  }

  private rewriteRow(row: Row, index: number): Part {
    const words = wordsOf(this.actual[index] ?? "");
    const { cells } = row;
    const [first, last] = [cells[0], cells.at(-1)];
    const firstCovered = cells.findIndex(({ covered }) => covered);
    if (words.length !== cells.length && firstCovered < 0 && first && last) {
      const text = (this.actual[index] ?? "").trimStart();
      return (
        this.unwritable(row.line, index, words.keys()) ?? {
          edits: this.block.replace({ start: first.start, end: last.end }, text),
        }
      );
    }
    // With another number of words, only the cells before the first covered one and after the last can be told.
    const lastCovered = cells.findLastIndex(({ covered }) => covered);
    const parts = cells.flatMap((cell, position): Part[] => {
      const known = words.length === cells.length || position < firstCovered || position > lastCovered;
      const at = position > lastCovered ? words.length - (cells.length - position) : position;
      const word = words[at];
      if (cell.covered || !known || word === undefined || word === cell.text) return [];
      return [this.unwritable(row.line, index, [at], cell.text) ?? { edits: [this.replaceCell(row, position, word)] }];
    });
    return parts.length > 0
      ? joinRewrites(parts)
      : this.refuse(row.line, "what differs in this row is covered by a substitution, so it has to be fixed there.");
  }

  /** Keeps the next column in line, if it was. */
  private replaceCell(row: Row, position: number, word: string): Edit {
    const [cell = { start: 0, end: 0 }, next] = row.cells.slice(position);
    const column = (other: Row): number =>
      (other.cells[position + 1]?.start ?? Number.NaN) - lineStart(this.block.source, other.line);
    const aligned = next && this.rows.some((other) => other !== row && column(other) === column(row));
    if (!aligned || /\S/.test(this.block.source.text.slice(cell.end, next.start)))
      return { start: cell.start, end: cell.end, text: word };
    return { start: cell.start, end: next.start, text: `${word} `.padEnd(next.start - cell.start) };
  }

  private insert(beforeLine: number, { start, end }: Span): Part {
    const { source, margin, newline } = this.block;
    const at = lineStart(source, beforeLine);
    return joinRewrites(
      this.actual.slice(start, end).map((text, offset) => {
        const edits = [{ start: at, end: at, text: `${margin}${text}${newline}` }];
        return (
          this.unwritable(
            Math.min(beforeLine, this.block.snippet.closingLine - 1),
            start + offset,
            wordsOf(text).keys(),
          ) ?? { edits }
        );
      }),
    );
  }

  private remove({ line }: Row): Part {
    const { source } = this.block;
    if (this.actual.length === 0)
      return this.refuse(line, "the response is empty, and an empty pattern would check nothing.");
    return { edits: this.block.replace({ start: lineStart(source, line), end: lineStart(source, line + 1) }, "") };
  }

  /** Refuses words that would be others in another run, or that the pattern would not take for plain text. */
  private unwritable(line: number, index: number, positions: Iterable<number>, old?: string): Part | undefined {
    const [words, again] = [wordsOf(this.actual[index] ?? ""), wordsOf(this.again[index] ?? "")];
    const directive = (substitution: string): string =>
      `${formatDirective(this.block.source.name, `TESTRESPONSE[${substitution}]`)} before non_json`;
    const isTakenCareOf = (text: string): boolean =>
      this.step.substitutions.some(({ pattern, nonJson }) => !nonJson && compileJavaPattern(pattern).find(text));
    for (const position of positions) {
      const word = words[position] ?? "";
      const varies =
        word !== again[position] ||
        this.stability.textVaries(word) ||
        /^\d+(\.\d+)?([kmgt]?b|ms|micros)$|^\d\d:\d\d:\d\d$/.test(word);
      if (varies && !isTakenCareOf(word)) {
        const pattern = (old ?? word).replace(/[\\/.*+?^$|()[\]{}]/g, "\\$&");
        return this.refuse(
          line,
          `"${old ?? word}" differs from run to run. Cover it with ${directive(`s/${pattern}/\\\\S+/`)}`,
        );
      }
      const special = [...word].find((character) => "\\*+?^$|()[]{}#".includes(character) && !isTakenCareOf(character));
      if (special)
        return this.refuse(
          line,
          `the response has "${word}", in which ${special} would be a pattern. Add ${directive(`s/\\${special}/\\\\\\${special}/`)}`,
        );
    }
    return undefined;
  }

  private refuse(line: number, reason: string): Part {
    return { refusals: [{ line, reason }] };
  }
}

function rowsOf(block: Block): Row[] {
  const { source, compared, snippet, margin } = block;
  const base = contentSpan(snippet).start;
  const kept = new Uint8Array(contentSpan(snippet).end - base);
  const patterns = new Map<number, string>();
  const slashes = { start: compared.text.indexOf("/") + 1, end: compared.text.lastIndexOf("/") };
  for (const { source: from, offset, verbatim, start, end } of compared.stretches(slashes)) {
    if (from !== source) continue;
    if (verbatim) kept.fill(1, offset - base, offset - base + end - start);
    const line = block.lineAt(offset);
    patterns.set(line, (patterns.get(line) ?? "") + compared.text.slice(start, end));
  }
  return Array.from({ length: snippet.closingLine - snippet.contentLine }, (_, index): Row => {
    const line = snippet.contentLine + index;
    const from = lineStart(source, line) + margin.trimEnd().length;
    const words = [...source.text.slice(from, lineEnd(source, line)).matchAll(/\S+/g)].filter(
      ({ index: column }) => !block.isInCallout(from + column),
    );
    const cells = words.map(({ 0: text, index: column }) => {
      const [start, end] = [from + column, from + column + text.length];
      return { start, end, text, covered: kept.subarray(start - base, end - base).includes(0) };
    });
    return { line, cells, pattern: patterns.get(line) ?? "" };
  }).filter(({ cells }) => cells.length > 0);
}

function matches({ pattern }: Row, line: string): boolean {
  try {
    return compileJavaPattern(`\\s*(?:${pattern}\n)\\s*`, { comments: true }).matches(` ${line} \n`);
  } catch (error) {
    if (error instanceof PatternError) return false;
    throw error;
  }
}

/** The index of the line in `among` that is most like the row. */
function closest({ cells }: Row, lines: readonly string[], among: Span): number {
  const written = cells.map(({ text }) => text).join(" ");
  const distances = lines.slice(among.start, among.end).map((line) => distance(written, wordsOf(line).join(" ")));
  return among.start + distances.indexOf(Math.min(...distances));
}
