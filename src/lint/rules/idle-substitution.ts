import type { Config } from "../../config/config.js";
import { substitutionsOf } from "../../plan/modifiers.js";
import type { PlannedSnippet } from "../../plan/plan.js";
import { CLUSTER_PLACEHOLDERS, substitute } from "../../plan/substitute.js";
import type { Substitution } from "../../plan/test.js";
import { Budget, PageTooCostly } from "../../text/budget.js";
import { collecting, noticeAt, ProblemError } from "../../text/problem.js";
import { shortened } from "../../text/wording.js";
import { eachPage } from "../rule.js";

export const rule = eachPage(({ snippets }, config) =>
  snippets
    .filter((planned) => !planned.snippet.problem)
    .flatMap((planned) =>
      planned.idle
        .filter((idle) => !idle.nonJson && !mayMatchClusterValue(planned, idle, config))
        .map((idle) => {
          const reason = matchesAsWritten(planned, idle)
            ? "an earlier substitution has replaced what it looks for"
            : "its block does not hold that text";
          return noticeAt(
            idle.at,
            `s/${shortened(idle.pattern, 60)}/ matches nothing: ${reason}. Correct or remove it.`,
          );
        }),
    ),
);

const LIKELY_VALUES = [
  ...["1.3.0", "2.19.1", "3.1.0", "6.8.23", "7.17.10", "8.11.1", "9.1.0", "10.0.0-SNAPSHOT"],
  ...["default", "oss", "tar", "zip", "docker", "unknown"],
];
const MOST_TRIES = 40;

/**
 * With no cluster, `{lucene_version}` and the like have made-up values, which a pattern may fail to match. So it is
 * tried with likely values, and with each word that it holds itself.
 */
function mayMatchClusterValue(
  { snippet, modifiers }: PlannedSnippet,
  idle: Substitution,
  { substitutions }: Config,
): boolean {
  const names = CLUSTER_PLACEHOLDERS.filter(
    (name) => !Object.hasOwn(substitutions, name) && snippet.content.text.includes(`{${name}}`),
  );
  if (names.length === 0) return false;
  const words = idle.pattern.replaceAll("\\.", ".").match(/[\w.-]+/g) ?? [];
  const isSame = ({ pattern, at }: Substitution): boolean => pattern === idle.pattern && at.line === idle.at.line;
  const budget = new Budget();
  return [...new Set([...LIKELY_VALUES, ...words])].slice(0, MOST_TRIES).some((value) => {
    const placeholders = { ...substitutions, ...Object.fromEntries(names.map((name) => [name, value])) };
    try {
      return !substitute(snippet.content, substitutionsOf(modifiers), { placeholders, budget }).idle.some(isSame);
    } catch (error) {
      if (error instanceof ProblemError || error instanceof PageTooCostly) return true;
      throw error;
    }
  });
}

function matchesAsWritten({ snippet }: PlannedSnippet, substitution: Substitution): boolean {
  return (
    collecting([], () => substitute(snippet.content, [substitution], { placeholders: {}, budget: new Budget() }))?.idle
      .length === 0
  );
}
