import { type Problem, problemAt } from "../text/problem.js";
import type { Place } from "../text/source-file.js";

export const NOT_A_FENCE = "a fence is three backticks at the start of its line.";

/** A warning for an example that no test covers. `subject` is what a reader takes it for. */
export function untestedBlock(at: Place, reason: string, subject = "console block"): Problem {
  return problemAt(at, "untested-block", `this ${subject} is not tested: ${reason}`);
}
