import { childrenOf, type Node } from "../json/node.js";
import { isList, isMap, type Value } from "../json/value.js";
import { type Difference, formatPath, type Path } from "../match/difference.js";
import { differences, type MatchRules } from "../match/match.js";
import type { Mismatch } from "../run/failure.js";

/** A list that the page and the response have the same items of. */
export interface Reordering {
  readonly path: Path;
  readonly expected: Node;
  readonly actual: readonly Value[];
  /** For each item of the response, its index on the page. */
  readonly order: readonly number[];
}

/** Each item is compared with each other one. */
const MOST_ITEMS = 200;

/** The lists that differ only in their order, and the differences outside those. */
export function reorderingsIn(
  mismatch: Extract<Mismatch, { kind: "values" }>,
  rules: MatchRules,
): { readonly reorderings: Reordering[]; readonly others: Difference[] } {
  const tried = new Map<string, Reordering | undefined>();
  const isExplained = ({ path }: Difference): boolean => {
    let [node, value]: [Node | undefined, Value | undefined] = [mismatch.expected.root, mismatch.actual];
    for (const [depth, part] of path.entries()) {
      if (node?.kind === "list" && isList(value)) {
        const key = formatPath(path.slice(0, depth));
        if (!tried.has(key)) tried.set(key, reordering(node, value, path.slice(0, depth), rules));
        if (tried.get(key)) return true;
        [node, value] = [node.items[Number(part)], value[Number(part)]];
      } else if (node?.kind === "map" && isMap(value)) {
        [node, value] = [node.entries.find(({ key }) => key === part)?.value, value.get(String(part))];
      } else return false;
    }
    return false;
  };
  const others = mismatch.differences.filter((difference) => !isExplained(difference));
  return { reorderings: [...tried.values()].filter((found) => found !== undefined), others };
}

function reordering(expected: Node, actual: readonly Value[], path: Path, rules: MatchRules): Reordering | undefined {
  const items = childrenOf(expected);
  if (items.length !== actual.length || items.length > MOST_ITEMS || items.some(({ kind }) => kind === "any"))
    return undefined;
  const order: number[] = [];
  for (const [position, value] of actual.entries()) {
    const volatile = (inner: Path, found?: Value): boolean =>
      rules.volatile?.([...path, position, ...inner], found) ?? false;
    const fits = (index: number): boolean => {
      const item = items[index];
      return (
        item !== undefined && !order.includes(index) && differences(item, value, { ...rules, volatile }).length === 0
      );
    };
    const index = [position, ...items.keys()].find(fits);
    if (index === undefined) return undefined;
    order.push(index);
  }
  return order.some((index, position) => index !== position) ? { path, expected, actual, order } : undefined;
}
