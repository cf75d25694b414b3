import { groupBy } from "../text/group-by.js";
import type { TestResult } from "./report.js";

/** A key that is wrong in so many tests is seldom a slip of the writer in each. */
const RECURRING = 3;
const LEAST_TESTS = 5;
const MOST_KEYS = 6;

/** What to say if many failures come down to the values of a few keys, as in docs that only illustrate their values. */
export function recurringKeysAdvice(failures: readonly TestResult[]): string | undefined {
  const keySets = failures.map(changedKeys);
  const keys = groupBy(keySets.flat(), String)
    .filter((uses) => uses.length >= RECURRING)
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_KEYS)
    .map(([key]) => key);
  const count = keySets.filter((some) => some.length > 0 && some.every((key) => keys.includes(key))).length;
  if (count < LEAST_TESTS || 3 * count < failures.length) return undefined;
  return `${count} differ only in ${keys.join(", ")}. If such values are only illustrations, list them under volatile, as "**.${keys[0]}", or set match: shape`;
}

/** None, if more than values differ. */
function changedKeys({ failure }: TestResult): string[] {
  const differences = failure?.differences ?? [];
  if (differences.some(({ kind }) => kind !== "changed")) return [];
  return [...new Set(differences.map(({ path }) => path.split(/(?<!\\)\./).at(-1) ?? ""))];
}
