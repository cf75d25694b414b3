import { LosslessNumber } from "lossless-json";
import { childrenOf, nodeValue, type Tree } from "../json/node.js";
import { compareNumbers, isList, isMap, isNumber, sameValue, toJson, toText, type Value } from "../json/value.js";
import type { Assertion, AssertionStep } from "../plan/test.js";
import { shortened } from "../text/wording.js";
import { compare } from "./compare.js";
import { type Failure, fail, StepFailed } from "./failure.js";
import { resolvedNode } from "./http-request.js";
import type { Variables } from "./variables.js";

export function runAssertion({ at, path, assertion }: AssertionStep, variables: Variables): void {
  const actual = variables.at(path);
  const prefix = path === "$body" ? "" : path;
  if (assertion.name === "match" || assertion.name === "matches_in_any_order") {
    const expected: Tree = { ...assertion.expected, root: variables.resolveNode(assertion.expected.root) };
    const anyOrder = assertion.name === "matches_in_any_order" && expected.root.kind === "list";
    const failure = anyOrder ? compareInAnyOrder(expected, actual, prefix) : compare(expected, actual, prefix, {});
    if (failure) throw new StepFailed(failure);
    return;
  }
  const expected = "expected" in assertion ? nodeValue(resolvedNode(assertion.expected, variables)) : null;
  const [holds, wanted] = judge(assertion, actual, expected);
  const size =
    assertion.name === "length" && lengthOf(actual) !== undefined ? `has length ${lengthOf(actual)}: ` : "is ";
  if (!holds)
    fail(
      at,
      `${assertion.name}: ${prefix || "the response"} should ${wanted}, but ${size}${shortened(toJson(actual), 200)}`,
    );
}

/** Each item is matched as by `match`, and must be there as often as it is expected. */
function compareInAnyOrder({ root, text }: Tree, actual: Value, prefix: string): Failure | undefined {
  const failure = (start: number, what: string): Failure => ({
    at: text.locate(start),
    message: `matches_in_any_order: ${prefix || "the response"} ${what}`,
  });
  const shown = (value: Value): string => shortened(toJson(value), 200);
  if (!isList(actual)) return failure(root.start, `should be a list, but is ${shown(actual)}`);
  const left = [...actual];
  for (const item of childrenOf(root)) {
    const index = left.findIndex((value) => !compare({ root: item, text }, value, prefix, {}));
    if (index < 0) return failure(item.start, `lacks the item ${shown(nodeValue(item))}: it is ${shown(actual)}`);
    left.splice(index, 1);
  }
  return left.length > 0 ? failure(root.start, `has more items than expected: ${shown(left)}`) : undefined;
}

function judge(
  assertion: Exclude<Assertion, { name: "match" | "matches_in_any_order" }>,
  actual: Value,
  expected: Value,
): [holds: boolean, wanted: string] {
  const shown = shortened(toJson(expected), 200);
  switch (assertion.name) {
    case "is_true":
      return [isTrue(actual), "be true"];
    case "is_false":
      return [!isTrue(actual), "be false or absent"];
    case "exists":
      return [actual !== null, "exist"];
    case "not_exists":
      return [actual === null, "not exist"];
    case "length": {
      const length = lengthOf(actual);
      return [length !== undefined && sameValue(new LosslessNumber(String(length)), expected), `have length ${shown}`];
    }
    case "gt":
      return [order(actual, expected) > 0, `be greater than ${shown}`];
    case "gte":
      return [order(actual, expected) >= 0, `be at least ${shown}`];
    case "lt":
      return [order(actual, expected) < 0, `be less than ${shown}`];
    case "lte":
      return [order(actual, expected) <= 0, `be at most ${shown}`];
    case "is_after":
      return [
        typeof actual === "string" && Date.parse(actual) > Date.parse(toText(expected)),
        `be a time after ${shown}`,
      ];
    case "contains":
      return [contains(actual, expected), `contain ${shown}`];
    case "close_to": {
      const apart =
        isNumber(actual) && isNumber(expected) ? Math.abs(Number(actual.value) - Number(expected.value)) : Number.NaN;
      return [apart <= Number(assertion.error.value), `be within ${assertion.error.value} of ${shown}`];
    }
  }
}

/** The reference goes by a value's text, so `0.0`, `[]` and `{}` are true. */
function isTrue(value: Value): boolean {
  return value !== null && (isList(value) || isMap(value) || !["", "0", "false"].includes(toText(value).toLowerCase()));
}

function lengthOf(value: Value): number | undefined {
  if (isMap(value)) return value.size;
  return isList(value) || typeof value === "string" ? value.length : undefined;
}

/** NaN, which fails every comparison, for values that have no order. */
function order(a: Value, b: Value): number {
  if (isNumber(a) && isNumber(b)) return compareNumbers(a, b);
  if (typeof a === "string" && typeof b === "string") return a < b ? -1 : Number(a > b);
  return Number.NaN;
}

/** An object in a list may have more keys than the expected one. */
function contains(actual: Value, expected: Value): boolean {
  if (typeof actual === "string") return typeof expected === "string" && actual.includes(expected);
  const fits = (item: Value): boolean =>
    isMap(item) && isMap(expected)
      ? [...expected].every(([key, value]) => sameValue(item.get(key), value))
      : sameValue(item, expected);
  return isList(actual) && actual.some(fits);
}
