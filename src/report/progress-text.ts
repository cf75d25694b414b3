import { printable, printableLine } from "../text/terminal.js";

interface Step {
  readonly message: string;
  readonly percent?: number;
}

const BAR_WIDTH = 24;
/** A log gets a line for each quarter of a download. */
const PERCENT_PER_LINE = 25;

export function bar(done: number, total: number): string {
  const filled = Math.min(BAR_WIDTH, Math.floor((BAR_WIDTH * done) / Math.max(1, total)));
  return "█".repeat(filled) + "░".repeat(BAR_WIDTH - filled);
}

/** For a terminal's status line. */
export function progressStatus({ message, percent }: Step): string {
  const text = printableLine(message);
  return percent === undefined ? `${text} …` : `${bar(percent, 100)} ${percent}% ${text}`;
}

/** For where a line cannot be drawn over. */
export function progressLines({ message, percent = 0 }: Step): string[] {
  if (percent % PERCENT_PER_LINE !== 0) return [];
  return printable(percent === 0 ? message : `${message}: ${percent}%`).split("\n");
}
