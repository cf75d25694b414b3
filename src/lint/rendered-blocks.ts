import type { Block } from "asciidoctor";
import { messageOf } from "../errors.js";
import { LIMITS } from "../limits.js";
import { ProblemError } from "../text/problem.js";
import { lineCount, lineText, placeOfLine, type SourceFile } from "../text/source-file.js";
import { counted } from "../text/wording.js";

export interface RenderedBlock {
  readonly closingLine: number;
}

const PREPROCESSED = /^(?:(?:ifn?def|ifeval|endif|include)::|:!?\w[\w-]*!?:(?:\s|$))/;
/** A block or a list nests only in one that is marked differently. */
const NESTING_MARK = /^(?:[=*_]{4,}$|[|!]={3,}$|\s*[*.]+(?= ))/;
/** Some of Asciidoctor's patterns take time with the square of a line's length. */
const LONGEST_LINE = 400;

/**
 * The code blocks that a reader sees, by their opening lines. In a page that `isChapter` of a book, a title of level 0
 * heads a section and has no author's line. Nothing is read or fetched. Rejects with a ProblemError.
 */
export async function renderedBlocks(
  source: SourceFile,
  isChapter: boolean,
): Promise<ReadonlyMap<number, RenderedBlock>> {
  const refusal = (reason: string): ProblemError =>
    new ProblemError(
      placeOfLine(source, 1),
      "rendered-differently",
      `this page was not compared with Asciidoctor's rendering: ${reason}.`,
    );
  if (lineCount(source) > LIMITS.renderedLines)
    throw refusal(`it has more than the limit of ${counted(LIMITS.renderedLines, "line")}`);
  const lines = Array.from({ length: lineCount(source) }, (_, index) =>
    skeletal(lineText(source, index + 1).trimEnd()),
  );
  if (new Set(lines.map((line) => NESTING_MARK.exec(line)?.[0].trim())).size > LIMITS.nesting) {
    throw refusal(`it may nest deeper than the limit of ${LIMITS.nesting} levels`);
  }
  const { load, NullLogger } = await import("asciidoctor");
  const options = { safe: "secure", sourcemap: true, logger: new NullLogger() };
  const document = await load(
    lines.map((line) => (isChapter ? line.replace(/^= /, "== ") : line)).join("\n"),
    options,
  ).catch((error: unknown) => {
    throw refusal(messageOf(error));
  });
  const blocks = document.findBy({ context: "listing", traverseDocuments: true }) as Block[];
  return new Map(
    blocks.map((block) => {
      const first = block.getLineNumber() ?? 0;
      // A paragraph has no delimiter, and counts from the line above it.
      const line = /^(-{2,}|\.{4,}|```.*)$/.test(lines[first - 1] ?? "") ? first : first - 1;
      return [line, { closingLine: line + block.getSourceLines().length + 1 }];
    }),
  );
}

/** As a comment, a conditional leaves every branch in sight, and no line changes its number. */
function skeletal(line: string): string {
  if (PREPROCESSED.test(line)) return "//";
  // A table makes as many columns and cells as a number asks for.
  return line.slice(0, LONGEST_LINE).replace(/\d{2,}/g, (digits) => "1".padStart(digits.length, "0"));
}
