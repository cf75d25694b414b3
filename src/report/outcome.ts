import path from "node:path";
import type { PageLine, Problem } from "../text/problem.js";
import { shortened } from "../text/wording.js";
import type { ReporterContext } from "./events.js";
import { type SortedFailures, sortFailures } from "./folds.js";
import { isEchoOfError, type Report, type TestResult } from "./report.js";

export const STOPPED = "The run is incomplete: it was stopped before each test had a verdict.";

/** What keeps the gate shut, each thing once. */
export interface Outcome {
  /** The run is incomplete, and no error says why. */
  readonly stopped: boolean;
  readonly errors: readonly Problem[];
  readonly failures: SortedFailures;
}

export function outcomeOf(report: Report): Outcome {
  const errors = report.errors.filter(({ known }) => !known);
  const failed = report.tests.filter((test) => test.status === "failed" && !test.known);
  const ran = failed.filter((test) => !isEchoOfError(test, errors));
  return {
    stopped: Boolean(report.incomplete) && !errors.some(isAboutShards),
    errors,
    failures: sortFailures(ran, failed.length - ran.length),
  };
}

/** The `page` of such an error is a report that was given to merge-reports. */
export function isAboutShards({ code }: Problem): boolean {
  return code === "shards";
}

/** The line to fix. */
export function placeOfFailure({ page, line, failure }: TestResult): PageLine {
  return { page: failure?.file ?? page, line: failure?.line ?? line };
}

export function formatProblem({ message, rule }: Problem): string {
  return rule ? `${message} [${rule}]` : message;
}

export function formatTest({ name, title }: TestResult): string {
  return title ? `${name}, ${title}` : name;
}

/** The tests that fail only because of another, as one sentence, or "". */
export function followersLine(followers: readonly TestResult[]): string {
  if (followers.length === 0) return "";
  const lines = shortened(followers.map(({ line }) => line).join(", "), 200);
  return followers.length === 1
    ? `The test on line ${lines} fails because of this one.`
    : `The tests on lines ${lines} fail because of this one.`;
}

/** A page's path as a CI system knows it. Outside a repository, it is relative to the working folder. */
export function repositoryPath(page: string, report: Report, { root, cwd }: ReporterContext): string {
  return path.posix.join(report.root ?? path.relative(cwd, root).replaceAll(path.sep, "/"), page);
}
