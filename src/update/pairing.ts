import { formatDirective } from "../extract/snippet.js";
import { childrenOf, type Node } from "../json/node.js";
import { isList, isMap, type Value } from "../json/value.js";
import { differences, type MatchRules } from "../match/match.js";
import { nearest } from "../text/wording.js";
import type { Observation } from "./observe.js";

/** Nothing marks an inferred block as a result, so less is needed to doubt it. */
const MOST_UNKNOWN_KEYS = { marked: 1, inferred: 1 / 3 };

/** Why a wrong block may not be the result of the request that it was compared with. */
export function whyNotItsResult(
  { step, response, earlier, isShared, failure }: Observation,
  rules: MatchRules,
): string | undefined {
  const mismatch = failure?.mismatch;
  if (isShared && step.substitutions.length === 0)
    return "another block shows the same response. Give each result a block with its own request.";
  if (mismatch?.kind !== "values" || typeof mismatch.actual === "string") return undefined;
  const { root } = mismatch.expected;
  const unknown = unknownShare(root, mismatch.actual, step.references);
  const fitsBetter = (body: Value): boolean =>
    differences(root, body, rules).length === 0 || (unknown > 0 && unknownShare(root, body, false) === 0);
  if (earlier.some(fitsBetter))
    return `it looks like the result of an earlier request, and is compared with the one on line ${response.at.line}. Put it straight after its own.`;
  if (unknown < MOST_UNKNOWN_KEYS[step.references ? "marked" : "inferred"]) return undefined;
  const advice = step.references ? "" : ` If it is no result, add ${formatDirective(step.at.file, "NOTCONSOLE")}`;
  return `it has too little in common with the response to line ${response.at.line}. To have it replaced, empty it and mark it as console-result.${advice}`;
}

/** How many of a block's outermost keys a response lacks, from 0 to 1. A misspelt key is not lacking. */
function unknownShare(shown: Node, actual: Value, mayBeRenamed: boolean): number {
  const [first] = childrenOf(shown).filter(({ kind }) => kind !== "any");
  if (!first) return shown.kind === "value" && (isMap(actual) || isList(actual)) && !shown.reference ? 1 : 0;
  if (shown.kind === "list" && isList(actual))
    return first.kind === "map" && actual[0] !== undefined ? unknownShare(first, actual[0], mayBeRenamed) : 0;
  if (shown.kind !== "map" || !isMap(actual)) return 1;
  const free = [...actual].filter(([name]) => !shown.entries.some(({ key }) => key === name));
  const unknown = shown.entries.filter(
    ({ key, value }) =>
      !actual.has(key) &&
      nearest(key, new Map(free).keys()) === undefined &&
      !(mayBeRenamed && free.some(([, item]) => differences(value, item).length === 0)),
  );
  return unknown.length / shown.entries.length;
}
