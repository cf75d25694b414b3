import type { ListNode, MapNode, Node } from "../json/node.js";
import { isList, isMap, isNumber, sameValue, type Value } from "../json/value.js";
import type { Difference, Path } from "./difference.js";

export interface MatchRules {
  /** The expected value may leave keys out. */
  readonly subset?: boolean;
  /** Only the types of values are compared, keys may be left out, and a list may have any length. */
  readonly shape?: boolean;
  /** Paths whose values are not compared. Their keys still are. */
  readonly volatile?: (path: Path, actual?: Value) => boolean;
}

/** Every way in which `actual` is not `expected`. Keys match in any order, items in theirs. */
export function differences(expected: Node, actual: Value, rules: MatchRules = {}): Difference[] {
  const found: Difference[] = [];
  new Matcher(rules, found).compare(expected, actual, []);
  return found;
}

/** An item of the page, an item of the response, or both. */
type Pair = readonly [expected: Node | undefined, index: number | undefined];

class Matcher {
  /** Without `found` it only answers whether two values match, and stops at the first difference. */
  constructor(
    private readonly rules: MatchRules,
    private readonly found?: Difference[],
  ) {}

  compare(expected: Node, actual: Value, path: Path): boolean {
    if (expected.kind === "any") return true;
    if (expected.kind === "value" && expected.unresolved)
      return this.differ({ kind: "unresolved", path, expected, actual });
    if (path.length > 0 && this.rules.volatile?.(path, actual)) return true;
    if (expected.kind === "map" && isMap(actual)) return this.maps(expected, actual, path);
    if (expected.kind === "list" && isList(actual))
      return this.rules.shape ? this.itemShapes(expected, actual, path) : this.lists(expected, actual, path);
    if (expected.kind === "value" && (this.rules.shape ? sameType : sameValue)(expected.value, actual)) return true;
    return this.differ({ kind: "changed", path, expected, actual });
  }

  private differ(difference: Difference): false {
    this.found?.push(difference);
    return false;
  }

  private maps(parent: MapNode, actual: ReadonlyMap<string, Value>, path: Path): boolean {
    let same = true;
    for (const entry of parent.entries) {
      const [value, inner] = [actual.get(entry.key), [...path, entry.key]];
      if (value === undefined)
        same = this.differ({ kind: "missing", path: inner, parent, expected: entry.value, entry });
      else if (!this.compare(entry.value, value, inner)) same = false;
      if (!same && !this.found) return false;
    }
    if (parent.open || this.rules.subset || this.rules.shape) return same;
    const written = new Map(parent.entries.map(({ key, value }) => [key, value]));
    let after: Node | undefined;
    for (const [key, value] of actual) {
      if (written.has(key)) after = written.get(key);
      else same = this.differ({ kind: "extra", path: [...path, key], parent, actual: value, after });
    }
    return same;
  }

  /** Each item has the shape of one of the page's. Only the first that has not is reported: the rest tend to be alike. */
  private itemShapes({ items }: ListNode, actual: readonly Value[], path: Path): boolean {
    const shown = items.filter(({ kind }) => kind !== "any");
    const quiet = new Matcher(this.rules);
    const fits = (item: Value, index: number): boolean =>
      shown.some((node) => quiet.compare(node, item, [...path, index]));
    const index = shown.length === 0 ? -1 : actual.findIndex((item, at) => !fits(item, at));
    if (index < 0) return true;
    const nearest = shown[index] ?? shown.at(-1);
    if (this.found && nearest) this.compare(nearest, actual[index] ?? null, [...path, index]);
    return false;
  }

  private lists(parent: ListNode, actual: readonly Value[], path: Path): boolean {
    const runs = runsBetweenGaps(parent.items);
    if (!this.found && runs.length === 1 && parent.items.length !== actual.length) return false;
    const quiet = new Matcher(this.rules);
    const fits = (node: Node, index: number): boolean => {
      const item = actual[index];
      return item !== undefined && quiet.compare(node, item, [...path, index]);
    };
    const pairs =
      runs.length === 1 ? align(parent.items, actual.length, fits) : alignAroundGaps(runs, actual.length, fits);
    let same = true;
    let after: Node | undefined;
    for (const [position, [expected, index]] of pairs.entries()) {
      const [item, inner] = [actual[index ?? -1], [...path, index ?? position]];
      if (expected && item !== undefined) same = (expected === MATCHED || this.compare(expected, item, inner)) && same;
      else if (expected) same = this.differ({ kind: "missing", path: inner, parent, expected });
      else same = this.differ({ kind: "extra", path: inner, parent, actual: item ?? null, after });
      if (!same && !this.found) return false;
      if (item !== undefined) after = expected ?? after;
    }
    return same;
  }
}

function sameType(a: Value, b: Value): boolean {
  const typeOf = (value: Value): string =>
    value === null ? "null" : isNumber(value) ? "number" : isList(value) ? "list" : typeof value;
  return typeOf(a) === typeOf(b);
}

/** Stands for an item that was already found to match, so that nested lists are not compared over and over. */
const MATCHED: Node = { kind: "any", start: 0, end: 0 };

function runsBetweenGaps(items: readonly Node[]): Node[][] {
  const runs: Node[][] = [[]];
  for (const item of items) {
    if (item.kind === "any") runs.push([]);
    else runs.at(-1)?.push(item);
  }
  return runs;
}

/** Lists of unequal length are paired from both ends, so that one item too many is one difference. */
function align(items: readonly Node[], length: number, fits: (node: Node, index: number) => boolean): Pair[] {
  const shorter = Math.min(items.length, length);
  const matching = (node: Node | undefined, index: number): boolean => node !== undefined && fits(node, index);
  let head = items.length === length ? shorter : 0;
  while (head < shorter && matching(items[head], head)) head++;
  let tail = 0;
  while (head + tail < shorter && matching(items.at(-tail - 1), length - tail - 1)) tail++;
  const longer = Math.max(items.length, length);
  return Array.from({ length: longer }, (_, position): Pair => {
    if (position >= longer - tail) return [items.at(position - longer), length + position - longer];
    return [
      position < items.length - tail ? items[position] : undefined,
      position < length - tail ? position : undefined,
    ];
  });
}

/** The first run starts the list, the last ends it, and those between are looked for in order. */
function alignAroundGaps(
  runs: readonly (readonly Node[])[],
  length: number,
  fits: (node: Node, index: number) => boolean,
): Pair[] {
  let next = 0;
  return runs.flatMap((run, position) => {
    let start = position === runs.length - 1 ? Math.max(next, length - run.length) : next;
    let searched = false;
    for (
      let from = next;
      position > 0 && position < runs.length - 1 && !searched && from + run.length <= length;
      from++
    ) {
      searched = run.every((node, offset) => fits(node, from + offset));
      if (searched) start = from;
    }
    next = start + run.length;
    return run.map(
      (node, offset): Pair => [searched ? MATCHED : node, start + offset < length ? start + offset : undefined],
    );
  });
}
