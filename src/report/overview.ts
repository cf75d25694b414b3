import type { Proof } from "../plan/proof.js";
import { groupBy } from "../text/group-by.js";
import { formatDuration } from "../text/terminal.js";
import { counted } from "../text/wording.js";
import type { FoldCode } from "./cures.js";
import { countOf, foldNames, foldSentence, type SortedFailures } from "./folds.js";
import { recurringKeysAdvice } from "./recurring-keys.js";
import type { Report } from "./report.js";

const MOST_PAGES = 3;
/** A shorter wait is not worth a sentence. */
const NOTABLE_WAIT_MS = 2000;

/** What a run proved: its passed tests by the most that each compared, and the examples that it did not test. */
export interface Proved extends Readonly<Record<Proof, number>> {
  readonly skipped: number;
  readonly untested: number;
  /** By code, the passed tests that have that doubt. */
  readonly doubts: Readonly<Record<string, number>>;
}

export function provedBy({ tests, untested = [], summary }: Report): Proved {
  const count = (wanted: Proof): number => tests.filter(({ proof }) => proof === wanted).length;
  const doubts = groupBy(
    tests.flatMap((test) => test.doubts ?? []),
    String,
  ).sort((a, b) => b.length - a.length);
  return {
    values: count("values"),
    shape: count("shape"),
    status: count("status"),
    skipped: summary.skipped,
    untested: untested.length,
    doubts: Object.fromEntries(doubts.map((codes) => [codes[0], codes.length])),
  };
}

/** A sentence each. There are none for a run of no example, or for reports of release 0.1.0, which do not tell. */
export function provedLines(report: Report): string[] {
  const { values, shape, status, skipped, untested, doubts } = provedBy(report);
  if (report.tests.length + untested === 0 || values + shape + status < report.summary.passed) return [];
  const doubtful = report.tests.filter((test) => test.doubts?.length).length;
  const left = [skipped > 0 && `${skipped} skipped`, untested > 0 && `${untested} that no test covers`].filter(Boolean);
  const codes = Object.entries(doubts).map(([code, count]) => `${code} (${count})`);
  return [
    `Proved: ${values} by value, ${shape} by shape, ${status} by status only. Not tested: ${left.join(", ") || "none"}.`,
    ...(doubtful > 0 ? [`${counted(doubtful, "pass has", "passes have")} a doubt: ${codes.join(", ")}.`] : []),
  ];
}

/** One line of what to do about a run's failures. */
export interface NextStep {
  readonly code: FoldCode | "page" | "error";
  readonly count: number;
  /** It reads on from the count. */
  readonly sentence: string;
  readonly details: string;
}

/** The page's failures first, then each cure. `nameOf` gives a page's path as the reader should see it. */
export function nextSteps(
  { ofPages, unreadable, folds }: SortedFailures,
  nameOf: (page: string) => string = String,
): NextStep[] {
  const count = countOf(ofPages);
  const pages = groupBy(ofPages, ({ test }) => test.page).sort((a, b) => countOf(b) - countOf(a));
  const worst = pages.slice(0, MOST_PAGES).map((roots) => `${nameOf(roots[0].test.page)} (${countOf(roots)})`);
  const page: NextStep = {
    code: "page",
    count,
    sentence: `${count === 1 ? "needs" : "need"} a fix in ${counted(pages.length, "page")}`,
    details:
      recurringKeysAdvice(ofPages.map(({ test }) => test)) ??
      (pages.length > MOST_PAGES ? `The most are in ${worst.join(", ")}` : ""),
  };
  const errors: NextStep = {
    code: "error",
    count: unreadable,
    sentence: `${unreadable === 1 ? "has an error" : "have errors"} in the page, and cannot be sent`,
    details: "",
  };
  return [
    ...(count > 0 ? [page] : []),
    ...(unreadable > 0 ? [errors] : []),
    ...folds.map((fold) => ({
      code: fold.code,
      count: fold.count,
      sentence: foldSentence(fold),
      details: foldNames(fold),
    })),
  ];
}

/** After a run that was mostly the server's start, what a warm cluster would save. */
export function warmAdvice({ serverStartMs = 0, durationMs = 0 }: Report): string[] {
  if (serverStartMs < NOTABLE_WAIT_MS || 2 * serverStartMs < durationMs) return [];
  return [
    `This run waited ${formatDuration(serverStartMs)} for its server. After "docs-test cluster start", the next would take about ${formatDuration(Math.max(100, durationMs - serverStartMs))}.`,
  ];
}
