import type { Config } from "../../config/config.js";
import type { PlannedSnippet } from "../../plan/plan.js";
import { CLUSTER_PLACEHOLDERS, substitute } from "../../plan/substitute.js";
import type { Substitution } from "../../plan/test.js";
import { Budget } from "../../text/budget.js";
import { collecting, noticeAt } from "../../text/problem.js";
import { shortened } from "../../text/wording.js";
import { eachPage } from "../rule.js";

export const rule = eachPage(({ snippets }, config) =>
  snippets
    .filter((planned) => !planned.snippet.problem && !holdsStandIn(planned, config))
    .flatMap((planned) =>
      planned.idle
        .filter(({ nonJson }) => !nonJson)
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

/** With no cluster, `{lucene_version}` and the like have made-up values, which a pattern may fail to match. */
function holdsStandIn({ snippet }: PlannedSnippet, { substitutions }: Config): boolean {
  return CLUSTER_PLACEHOLDERS.some(
    (name) => !Object.hasOwn(substitutions, name) && snippet.content.text.includes(`{${name}}`),
  );
}

function matchesAsWritten({ snippet }: PlannedSnippet, substitution: Substitution): boolean {
  return (
    collecting([], () => substitute(snippet.content, [substitution], { placeholders: {}, budget: new Budget() }))?.idle
      .length === 0
  );
}
