import { distance } from "fastest-levenshtein";
import { answerKeysOf } from "../api/answer-keys.js";
import { formatDirective } from "../extract/snippet.js";
import { problemAt } from "../text/problem.js";
import { isAnagram } from "../text/wording.js";
import type { PlannedSnippet } from "./plan.js";
import { isIntroducedAsOtherThanResponse } from "./responses.js";

/**
 * Below a request, pages also show a stored document, a mapping or a list of terms. Such a block is not compared where
 * both its words and its keys say that it is no response. Either alone could be the very mistake that a test should find.
 */
export function withoutIllustrations(snippets: readonly PlannedSnippet[]): PlannedSnippet[] {
  return snippets.map((planned, index) => {
    const { snippet, inferred, steps, warnings } = planned;
    const [result] = steps;
    const test = snippets[index - 1];
    const request = test?.steps.at(-1);
    if (!inferred || result?.kind !== "result" || request?.kind !== "request" || request.reading?.select.length)
      return planned;
    const known = answerKeysOf(request);
    const root = result.expected?.root;
    if (!test || !known || !root || root.kind === "any") return planned;
    const keys = root.kind === "map" ? root.entries.map(({ key }) => key) : [];
    const foreign = keys.filter((key) => !known.some((name) => distance(key, name) <= 1 || isAnagram(key, name)));
    const mayBeAnswer = root.kind === "map" && (foreign.length === 0 || 2 * foreign.length < keys.length);
    if (mayBeAnswer || !isIntroducedAsOtherThanResponse(snippet, test.snippet)) return planned;
    const mark = (name: string): string => formatDirective(snippet.source.name, name);
    const message = `this block is not compared: the request on line ${test.snippet.line} gets no answer of this form. Add a request that shows it. If it is only an illustration, add ${mark("NOTCONSOLE")} below it; if it is the response, ${mark("TESTRESPONSE")}.`;
    return { ...planned, steps: [], warnings: [...warnings, problemAt(result.at, "unread-result", message)] };
  });
}
