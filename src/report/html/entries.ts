import type { Problem } from "../../text/problem.js";
import { formatDuration } from "../../text/terminal.js";
import { countOf, foldSentence, foldWarnings, openFolds, type Root } from "../folds.js";
import { formatProblem, formatTest, isAboutShards, outcomeOf, placeOfFailure } from "../outcome.js";
import type { Report, TestResult } from "../report.js";
import { failureBody } from "./failure.js";
import { type Content, html, type Markup } from "./markup.js";

/** Entries of one kind. Each group is a section of the report and has a filter. */
export interface Group {
  readonly kind: "error" | "failed" | "warning" | "known" | "skipped" | "passed";
  readonly heading: string;
  /** A fold among the entries stands for several. */
  readonly count: number;
  readonly entries: readonly Markup[];
}

const OPEN_AT_FIRST = 10;

/** The worst first, and none that is empty. */
export function groupsOf(report: Report, showAll = false): Group[] {
  const { errors, failures } = outcomeOf(report);
  const having = (wanted: TestResult["status"]): TestResult[] => report.tests.filter(({ status }) => status === wanted);
  const known = [
    ...report.errors.filter((error) => error.known).map(problemEntry),
    ...having("failed").flatMap((test) => (test.known ? failureEntry(test, false) : [])),
  ];
  const open = openFolds(failures, showAll);
  const failed = [
    ...failures.ofPages.map((root, at) => rootEntry(root, at < OPEN_AT_FIRST)),
    ...failures.folds.map((fold) =>
      foldEntry(
        `cure-${fold.code}`,
        fold.count,
        foldSentence(fold),
        fold.roots.map((root) => rootEntry(root, false)),
        open.includes(fold),
      ),
    ),
  ];
  const warnings = foldWarnings(report.warnings, showAll).flatMap(({ code, shown, folded }) => [
    ...shown.map(problemEntry),
    ...(folded.length > 0
      ? [foldEntry(`more-${code}`, folded.length, `more of ${code}`, folded.map(problemEntry), false)]
      : []),
  ]);
  const failedCount = countOf([...failures.ofPages, ...failures.folds.flatMap(({ roots }) => roots)]);
  const groups: (Omit<Group, "count"> & Partial<Group>)[] = [
    { kind: "error", heading: "Errors", entries: errors.map(problemEntry) },
    { kind: "failed", heading: "Failed", entries: failed, count: failedCount },
    { kind: "warning", heading: "Warnings", entries: warnings, count: report.warnings.length },
    { kind: "known", heading: "Known failures", entries: known },
    { kind: "skipped", heading: "Skipped", entries: having("skipped").map(testEntry) },
    { kind: "passed", heading: "Passed", entries: having("passed").map(testEntry) },
  ];
  return groups.filter(({ entries }) => entries.length > 0).map((group) => ({ count: group.entries.length, ...group }));
}

function foldEntry(id: string, count: number, sentence: string, entries: readonly Content[], open: boolean): Markup {
  return html`<li class="fold"><details${open && html` open`}><summary><span class="row"><span><b>${count}</b> ${sentence}</span></span></summary>
    <ul${id && html` id="${id}"`}>${entries}</ul></details></li>\n`;
}

function rootEntry({ test, followers }: Root, open: boolean): Markup {
  const sentence = `${followers.length === 1 ? "fails" : "fail"} because of the one above`;
  const entries = followers.map((follower) => failureEntry(follower, false));
  return html`${failureEntry(test, open)}${followers.length > 0 && foldEntry("", followers.length, sentence, entries, false)}`;
}

function problemEntry(problem: Problem): Markup {
  const place = isAboutShards(problem) ? problem.page : `${problem.page}:${problem.line}`;
  return html`<li class="entry"><div class="row"><code class="place">${place}</code>
    <span class="message">${formatProblem(problem)}</span></div></li>\n`;
}

function testEntry(test: TestResult): Markup {
  const { page, line, status, skipReason, wouldPass, durationMs } = test;
  return html`<li class="entry"><div class="row"><code class="place">${page}:${line}</code>
    <span class="muted">${formatTest(test)}</span> ${Boolean(wouldPass) && html`<span class="tag">would pass</span>`}
    ${test.proof && html`<span class="muted">compared: ${test.proof}</span>`} ${test.doubts?.map((code) => html`<span class="tag">${code}</span>`)}
    ${status === "passed" ? html`<span class="time">${formatDuration(durationMs)}</span>` : html`<span class="message">${skipReason}</span>`}
    </div></li>\n`;
}

function failureEntry(test: TestResult, open: boolean): Markup {
  const { page, line } = placeOfFailure(test);
  const which = page === test.page ? formatTest(test) : `${test.page}:${test.line}`;
  return html`<li class="entry"><details${open && html` open`}><summary><span class="row">
    <code class="place">${page}:${line}</code> <span class="muted">${which}</span>
    ${Boolean(test.flaky) && html`<span class="tag">flaky</span>`} <span class="time">${formatDuration(test.durationMs)}</span>
    <span class="gist">${test.failure?.message}</span></span></summary>
    <div class="body">${test.failure && failureBody(test.failure)}</div></details></li>\n`;
}
