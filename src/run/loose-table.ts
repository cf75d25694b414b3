import type { Tree } from "../json/node.js";
import type { Value } from "../json/value.js";
import { slashedPattern } from "../plan/patterns.js";
import type { Doubt, ResultStep } from "../plan/test.js";
import { compileJavaPattern } from "../regex/java-pattern.js";
import { shortened } from "../text/wording.js";

/**
 * `non_json` makes a pattern of a table, and the Gradle plugin only searches the response for it. So a table passes
 * that shows 1 for 12, or leaves rows out. Gives a doubt for a table that passed, and is not the whole response.
 */
export function looseTable({ substitutions, at }: ResultStep, { root, text }: Tree, actual: Value): Doubt[] {
  const isTable = substitutions.some(({ nonJson }) => nonJson) && root.kind === "value";
  const pattern = isTable ? slashedPattern(String(root.value)) : undefined;
  if (pattern === undefined || typeof actual !== "string") return [];
  const bar = [...text.text.matchAll(/(?<!\\)\|/g)].find(({ index }) => text.origin(index).verbatim);
  if (bar) {
    const message = 'a | in a table means "or", so only one side of it has to match. Put s/[|]/[|]/ before non_json.';
    return [{ at: text.locate(bar.index), code: "loose-table", message }];
  }
  if (compileJavaPattern(`\\s*(?:${pattern}\n)\\s*`, { comments: true }).matches(actual)) return [];
  const { start = 0, end = 0 } = compileJavaPattern(pattern, { comments: true }).find(actual) ?? {};
  const [before, after] = [actual.slice(0, start).trim(), actual.slice(end).trim()];
  const rest = after
    ? `"${shortened(after.split("\n", 1)[0] ?? "", 60)}" after it`
    : `"${shortened(before.split("\n").at(-1) ?? "", 60)}" before it`;
  const message = `this table matches only a part of the response, which has ${rest}. Show the whole table, or cover the rest with a substitution.`;
  return [{ at, code: "loose-table", message }];
}
