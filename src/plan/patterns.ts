import { compileJavaPattern, PatternError } from "../regex/java-pattern.js";
import { type Location, ProblemError } from "../text/problem.js";
import { shortened } from "../text/wording.js";

/** Runs `work`, and turns an error in the pattern into a problem of the page. */
export function withPattern<T>(at: Location, spelling: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    throw new ProblemError(
      at,
      "bad-pattern",
      `bad pattern ${shortened(spelling.replace(/\s+/g, " "), 60)}: ${error.message.replace(/\.$/, "")}.`,
    );
  }
}

export function checkPattern(at: Location, pattern: string, comments = false): void {
  withPattern(at, `/${pattern}/`, () => compileJavaPattern(pattern, { comments }));
}

/** The pattern of a text that is, whole and trimmed, `/.../`. */
export function slashedPattern(text: string): string | undefined {
  const trimmed = text.trim();
  return trimmed.length > 2 && trimmed.startsWith("/") && trimmed.endsWith("/") ? trimmed.slice(1, -1) : undefined;
}
