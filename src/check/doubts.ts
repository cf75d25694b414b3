import type { Config } from "../config/config.js";
import type { RunSettings } from "../run/context.js";
import type { Verdict } from "../schedule/verdict.js";
import { type Problem, problemAt } from "../text/problem.js";

/** `strict` makes an error of every doubt that is not off. The flag wins over the configuration. */
export function doubtSettings(config: Config, strict = config.strict): RunSettings["doubts"] {
  return {
    severityOf(code) {
      const severity = config.lint.rules[code] ?? "warning";
      return strict && severity !== "off" ? "error" : severity;
    },
    scratchIndex: config.cluster.origin.kind !== "url",
  };
}

/** The doubts of the tests that passed, as warnings. */
export function doubtsOf(verdicts: readonly Verdict[]): Problem[] {
  const doubts = verdicts.flatMap((verdict) => (verdict.status === "passed" ? verdict.doubts : []));
  return doubts.map(({ at, code, message }) => problemAt(at, code, message));
}
