import path from "node:path";
import type { PageLine, Problem } from "../text/problem.js";
import type { ReporterContext } from "./events.js";
import { isEchoOfError, type Report, type TestResult } from "./report.js";

export const STOPPED = "The run is incomplete: it was stopped before each test had a verdict.";

/** What keeps the gate shut, each thing once. */
export interface Outcome {
  /** The run is incomplete, and no error says why. */
  readonly stopped: boolean;
  readonly errors: readonly Problem[];
  /** Those that only follow from an earlier failure come last. */
  readonly failures: readonly TestResult[];
}

export function outcomeOf(report: Report): Outcome {
  const errors = report.errors.filter(({ known }) => !known);
  const follows = ({ failure }: TestResult): number => Number(failure?.causedBy !== undefined);
  return {
    stopped: Boolean(report.incomplete) && !errors.some(isAboutShards),
    errors,
    failures: report.tests
      .filter((test) => test.status === "failed" && !test.known && !isEchoOfError(test, errors))
      .sort((a, b) => follows(a) - follows(b)),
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

/** A page's path as a CI system knows it. Outside a repository, it is relative to the working folder. */
export function repositoryPath(page: string, report: Report, { root, cwd }: ReporterContext): string {
  return path.posix.join(report.root ?? path.relative(cwd, root).replaceAll(path.sep, "/"), page);
}
