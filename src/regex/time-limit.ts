import { type Context, createContext, Script } from "node:vm";
import { LIMITS } from "../limits.js";
import { PatternLimitError } from "./pattern-error.js";

const CALL = new Script("work()");
let context: Context | undefined;

/**
 * Runs work on a pattern, and stops it at the limit: only a script's timeout can interrupt a running RegExp.
 * That starts a thread, which costs more than most searches, so work that is `surelyBrief` goes without.
 */
export function withinTimeLimit<T>(surelyBrief: boolean, work: () => T): T {
  try {
    return surelyBrief ? work() : runTimed(work);
  } catch (error) {
    throw explain(error);
  }
}

function runTimed<T>(work: () => T): T {
  context ??= createContext({ work: undefined });
  context.work = work;
  try {
    return CALL.runInContext(context, { timeout: LIMITS.patternMs, displayErrors: false }) as T;
  } finally {
    context.work = undefined;
  }
}

function explain(error: unknown): unknown {
  // The timeout's error belongs to the script's context, so it is no instance of this one's Error.
  if (typeof error === "object" && error !== null && "code" in error && error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT") {
    return new PatternLimitError(
      `the pattern ran past the time limit of ${LIMITS.patternMs} ms; look for a repeat inside a repeat, as in (a+)+`,
    );
  }
  if (error instanceof RangeError || error instanceof SyntaxError) {
    return new PatternLimitError(
      "the pattern, or the text that it has to backtrack over, is too large for the regex engine",
    );
  }
  return error;
}
