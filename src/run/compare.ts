import type { Node, Tree } from "../json/node.js";
import { toJson, type Value } from "../json/value.js";
import type { Difference } from "../match/difference.js";
import { differences, type MatchRules } from "../match/match.js";
import { textDifference } from "../match/text-pattern.js";
import { slashedPattern } from "../plan/patterns.js";
import type { MappedText } from "../text/mapped-text.js";
import type { Place } from "../text/source-file.js";
import { counted, shortened } from "../text/wording.js";
import type { Failure } from "./failure.js";

/** Holds a value against what a result block or a `match` step expects. `prefix` is the step's path. */
export function compare(expected: Tree, actual: Value, prefix: string, rules: MatchRules): Failure | undefined {
  const { root, text } = expected;
  const subject = subjectOf(prefix);
  // A value that came whole from a response is never a pattern, though a path in it may look like one.
  const written =
    root.kind === "value" &&
    typeof root.value === "string" &&
    slashedPattern(root.reference ?? root.value) !== undefined;
  const pattern = written && !root.unresolved ? slashedPattern(String(root.value)) : undefined;
  if (pattern === undefined) {
    const found = differences(root, actual, rules).toSorted((a, b) => rank(a) - rank(b));
    const [first] = found;
    if (!first) return undefined;
    return {
      at: placeOfDifference(first, text),
      message: mismatchMessage(prefix, found.length),
      mismatch: { kind: "values", expected, actual, prefix, differences: found },
    };
  }
  if (typeof actual !== "string") {
    return {
      at: text.locate(root.start),
      message: `a pattern needs text, but ${subject} is ${shortened(toJson(actual))}`,
    };
  }
  const difference = textDifference(pattern, actual);
  if (!difference) return undefined;
  const line = startOfLine(root, text.text, pattern.slice(0, difference.offset).split("\n").length - 1);
  return {
    at: text.locate(line),
    message: `${subject} does not match the expected text`,
    mismatch: { kind: "text", expected, actual, line, difference },
  };
}

function subjectOf(prefix: string): string {
  return prefix === "" ? "the response" : prefix;
}

export function mismatchMessage(prefix: string, differences: number): string {
  return `${subjectOf(prefix)} is not as expected (${counted(differences, "difference")})`;
}

/** A wrong value or key has a line of its own to show. What the page lacks, and what follows from it, has less. */
function rank({ kind }: Difference): number {
  return { changed: 0, missing: 0, unresolved: 1, extra: 2 }[kind];
}

/** References and YAML's indentation change a pattern's text, but not the number of its lines. */
function startOfLine(root: Node, text: string, row: number): number {
  let offset = Math.max(root.start, text.indexOf("/", root.start));
  for (let passed = 0; passed < row; passed++) offset = text.indexOf("\n", offset) + 1 || offset;
  return Math.min(offset, root.end - 1);
}

export function placeOfDifference(difference: Difference, text: MappedText): Place {
  if (difference.kind === "missing") return text.locate(difference.entry?.keySpan.start ?? difference.expected.start);
  if (difference.kind !== "extra") return text.locate(difference.expected.start);
  return text.locate(difference.after ? difference.after.end - 1 : difference.parent.start);
}
