import type { TextDifference } from "./text-pattern.js";

interface Line {
  readonly text: string;
  readonly offset: number;
  readonly row: number;
}

/**
 * Compares a text with what a page shows of it, line by line. Blank lines and the width of white space do not count.
 * A line `...` is any number of lines, and `...` at the end of a line is the rest of it. With `isCut`, more may follow.
 */
export function printedDifference(shown: string, text: string, isCut: boolean): TextDifference | undefined {
  const [expected, actual] = [linesOf(shown), linesOf(text)];
  const differ = (line: Line | undefined, index: number): TextDifference => ({
    offset: (line ?? expected.at(-1))?.offset ?? 0,
    row: actual[index]?.row ?? (actual.at(-1)?.row ?? -1) + 1,
    actual: actual[index]?.text,
  });
  const runs: Line[][] = [[]];
  for (const line of expected) {
    if (/^(?:\.\.\.|…|\[\.\.\.\])$/.test(line.text)) runs.push([]);
    else runs.at(-1)?.push(line);
  }
  let next = 0;
  for (const [position, run] of runs.entries()) {
    const misfit = (start: number): number => run.findIndex((line, index) => !fits(line, actual[start + index]));
    const endsText = position === runs.length - 1 && !isCut;
    let start = position > 0 && endsText ? Math.max(next, actual.length - run.length) : next;
    while (position > 0 && misfit(start) >= 0 && start + run.length < actual.length) start++;
    if (misfit(start) >= 0) return differ(run[misfit(start)], start + misfit(start));
    next = start + run.length;
  }
  return isCut || next === actual.length ? undefined : differ(undefined, next);
}

function fits({ text }: Line, actual: Line | undefined): boolean {
  const start = /^(.+?) ?(?:\.\.\.|…)$/.exec(text)?.[1];
  return start === undefined ? actual?.text === text : actual?.text.startsWith(start) === true;
}

function linesOf(text: string): Line[] {
  let offset = 0;
  return text.split("\n").flatMap((line, row) => {
    const found = { text: line.trim().replace(/\s+/g, " "), offset, row };
    offset += line.length + 1;
    return found.text === "" ? [] : [found];
  });
}
