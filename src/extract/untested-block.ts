import { type Problem, problemAt } from "../text/problem.js";
import type { Place } from "../text/source-file.js";

export const NOT_A_FENCE = "a fence is three backticks at the start of its line.";

/** A warning for markup that was meant to open a console block, and does not. */
export function untestedBlock(at: Place, reason: string): Problem {
  return problemAt(at, "untested-block", `this console block is not tested: ${reason}`);
}
