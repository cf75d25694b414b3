import { groupBy } from "../text/group-by.js";
import { compareText, type Problem } from "../text/problem.js";
import { shortened } from "../text/wording.js";
import { type FoldCode, WORDINGS } from "./cures.js";
import type { TestResult } from "./report.js";

/** A failure, and those that fail only because of it. */
export interface Root {
  readonly test: TestResult;
  readonly followers: readonly TestResult[];
}

/** The failures that one cure ends. Its counts include their followers. */
export interface Fold {
  readonly code: FoldCode;
  readonly count: number;
  readonly roots: readonly Root[];
  /** The commonest first. */
  readonly names: readonly { readonly name: string; readonly count: number; readonly setup?: string }[];
}

export interface SortedFailures {
  /** Those that are the page's to fix. */
  readonly ofPages: readonly Root[];
  /** How many tests could not run, for an error that is reported in their place. */
  readonly unreadable: number;
  /** The largest first. */
  readonly folds: readonly Fold[];
}

/** So few take less room in full than a second run with --show-all takes time. */
const FEW_FAILURES = 3;
const FEW_WARNINGS = 10;
const WARNINGS_OF_A_CODE = 3;
const MOST_NAMES = 5;

export function sortFailures(failures: readonly TestResult[], unreadable = 0): SortedFailures {
  const byLine = new Map(failures.map((test) => [`${test.line} ${test.page}`, test]));
  const roots = new Map<TestResult, { test: TestResult; followers: TestResult[] }>();
  const rootOf = new Map<TestResult, TestResult>();
  // A cause stands above what follows from it, so its own root is known by then.
  for (const test of failures) {
    const cause = byLine.get(`${test.failure?.causedBy} ${test.page}`);
    const root = (cause && rootOf.get(cause)) ?? test;
    rootOf.set(test, root);
    if (root === test) roots.set(test, { test, followers: [] });
    else roots.get(root)?.followers.push(test);
  }
  const groups = groupBy([...roots.values()], ({ test }) => foldCodeOf(test) ?? "");
  const folds = groups.flatMap((group): Fold[] => {
    const code = foldCodeOf(group[0].test);
    return code ? [{ code, count: countOf(group), roots: group, names: namesOf(group) }] : [];
  });
  const rank = ({ code }: Fold): number => Object.keys(WORDINGS).indexOf(code);
  return {
    ofPages: groups.find(([{ test }]) => !foldCodeOf(test)) ?? [],
    unreadable,
    folds: folds.sort((a, b) => b.count - a.count || rank(a) - rank(b)),
  };
}

/** A merged report may come from a release that has no causes, or has cures that this one does not know. */
function foldCodeOf({ failure }: TestResult): FoldCode | undefined {
  if (failure?.causedBy !== undefined) return "follows";
  return failure?.cure && Object.hasOwn(WORDINGS, failure.cure.code) ? failure.cure.code : undefined;
}

export function countOf(roots: readonly Root[]): number {
  return roots.reduce((sum, { followers }) => sum + 1 + followers.length, 0);
}

function namesOf(roots: readonly Root[]): Fold["names"] {
  const named = roots.flatMap((root) => root.test.failure?.cure?.names.map((name) => ({ name, root })) ?? []);
  return groupBy(named, ({ name }) => name)
    .map((group) => {
      const setup = group[0].root.test.failure?.cure?.setup;
      return { name: group[0].name, count: countOf(group.map(({ root }) => root)), ...(setup && { setup }) };
    })
    .sort((a, b) => b.count - a.count || compareText(a.name, b.name));
}

/** The folds whose failures are shown one by one all the same. A lost server's log is never hidden. */
export function openFolds({ folds }: SortedFailures, showAll = false): readonly Fold[] {
  const areFew = folds.flatMap(({ roots }) => roots).length <= FEW_FAILURES;
  return folds.filter(({ code }) => showAll || areFew || code === "server");
}

/** What the tests of a fold have in common, to stand after their count, and then the cure. */
export function foldSentence({ code, count, names }: Fold): string {
  const [one, many, rest] = WORDINGS[code].what(names.map(({ name }) => shortened(name, 60)));
  return `${count === 1 ? one : many} ${rest}: ${WORDINGS[code].cure}`;
}

/** The commonest of a fold's names with their counts, or "" where its sentence has said all. */
export function foldNames(fold: Fold): string {
  const { code, names } = fold;
  if (names.length === 0 || (names.length === 1 && foldSentence(fold).includes(` ${names[0]?.name}:`))) return "";
  const shown = names
    .slice(0, MOST_NAMES)
    .map(
      ({ name, count, setup }) => `${shortened(name, 60)} (${count}${setup ? `, made by the setup "${setup}"` : ""})`,
    );
  const more = names.length - shown.length;
  return `${WORDINGS[code].list ?? ""}${shown.join(", ")}${more > 0 ? ` and ${more} more` : ""}`;
}

/** The warnings of one code: those to show, and the rest. */
export interface WarningFold {
  readonly code: string;
  readonly shown: readonly Problem[];
  readonly folded: readonly Problem[];
}

export function foldWarnings(warnings: readonly Problem[], showAll = false): WarningFold[] {
  if (showAll || warnings.length <= FEW_WARNINGS) return [{ code: "", shown: warnings, folded: [] }];
  return groupBy(warnings, ({ code }) => code).map((group) => {
    const count = group.length > WARNINGS_OF_A_CODE + 1 ? WARNINGS_OF_A_CODE : group.length;
    return { code: group[0].code, shown: group.slice(0, count), folded: group.slice(count) };
  });
}
