import { compileJavaPattern, PatternError, PatternLimitError } from "../regex/java-pattern.js";

/** Where a pattern and a text part ways. */
export interface TextDifference {
  /** The offset, in the pattern, of its first line that the text does not follow. */
  readonly offset: number;
  /** The text's line at that point, and its index. Absent if the text ended first. */
  readonly actual?: string;
  readonly row: number;
}

/** Searches `text` for `pattern` in comments mode. Throws a PatternError. */
export function textDifference(pattern: string, text: string): TextDifference | undefined {
  if (compileJavaPattern(pattern, { comments: true }).find(text)) return undefined;
  const ends = Array.from(pattern.matchAll(/\n/g), ({ index }) => index + 1);
  let [offset, reached] = [0, 0];
  for (const end of ends.slice(0, MOST_LINES)) {
    const match = prefixMatch(pattern.slice(0, end), text);
    if (match === undefined) break;
    if (match !== "incomplete") [offset, reached] = [end, match];
  }
  // A line's pattern may stop short of the line's end, or run on into the indentation of the next.
  const row = offset === 0 ? 0 : text.slice(0, reached).trimEnd().split("\n").length;
  const actual = text.split("\n")[row];
  return { offset, row, actual: actual === "" ? undefined : actual };
}

/** Each line costs one more search. */
const MOST_LINES = 300;

function prefixMatch(prefix: string, text: string): number | "incomplete" | undefined {
  try {
    return compileJavaPattern(prefix, { comments: true }).find(text)?.end;
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    // A group may span lines.
    return error instanceof PatternLimitError ? undefined : "incomplete";
  }
}
