import type { Cause, Cure } from "../diagnose/cause.js";
import type { Proof } from "../plan/proof.js";
import type { Untested } from "../project/problems.js";
import type { DoubtCode } from "../text/codes.js";
import { type PageLine, type Problem, problemKey } from "../text/problem.js";
import type { ApiCoverage } from "./api-coverage.js";

/** The JSON report. Later releases may add fields. */
export interface Report {
  readonly version: 1;
  /** In page order, whatever order they ran in. */
  readonly tests: readonly TestResult[];
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
  readonly summary: Summary;
  /** Blocks that could be tests and are not. */
  readonly unconverted?: readonly PageLine[];
  /** Examples that a reader sees and no test covers. */
  readonly untested?: readonly Untested[];
  /** The run was stopped before each selected test had a verdict. */
  readonly incomplete?: true;
  readonly shard?: Shard;
  /** The cluster that the tests ran on, as `elasticsearch:7.6.2`. */
  readonly server?: string;
  /** Which build of it docs-test started: `minimal`, `full`, `maven`, `home` or the name of an image. */
  readonly distribution?: string;
  /** The docs root, relative to the root of its repository. "" if they are the same. */
  readonly root?: string;
  readonly durationMs?: number;
  /** How much of that time went into starting a server that `cluster start` could have kept running. */
  readonly serverStartMs?: number;
  /** The seed of `--shuffle`. */
  readonly seed?: number;
  /** With the `html` reporter, and in a shard, from which one may be made. */
  readonly apis?: readonly ApiCoverage[];
  /** What `--update` did. */
  readonly updates?: readonly Update[];
}

export interface Summary {
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
  readonly errors: number;
}

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly total: number;
  /** A digest of the docs and the selection. It is the same in all the shards of one run. */
  readonly run: string;
}

/** A result block that `--update` rewrote, or a difference that it left alone. `reason` says why, or what is left to do. */
export interface Update extends PageLine {
  readonly written: boolean;
  readonly reason?: string;
}

export interface ListedTest extends PageLine {
  readonly name: string;
  readonly id?: string;
  /** The title of its section. */
  readonly title?: string;
}

export interface TestResult extends ListedTest {
  readonly status: "passed" | "failed" | "skipped";
  readonly durationMs: number;
  readonly failure?: FailureReport;
  readonly skipReason?: string;
  /** It passed, and this is the most that was compared. */
  readonly proof?: Proof;
  /** It passed, and these weaken the pass. Each is among the report's warnings too. */
  readonly doubts?: readonly DoubtCode[];
  /** It failed, and passed too. */
  readonly flaky?: true;
  /** It failed, and the known-failures file lists it. */
  readonly known?: true;
  /** Whether a skipped test passed under `--run-skipped`. */
  readonly wouldPass?: boolean;
}

export interface FailureReport {
  readonly message: string;
  /** The line to fix, in `file`. */
  readonly line: number;
  /** The test's page, or the setup or included file that the line is in. */
  readonly file?: string;
  /** Absent only in a report of release 0.1.0. */
  readonly cause?: Cause;
  /** For every cause but `page` and `follows`. */
  readonly cure?: Cure;
  readonly hint?: string;
  /** Every step held, and the configuration makes this doubt an error. */
  readonly doubt?: DoubtCode;
  readonly differences?: readonly ReportedDifference[];
  /** The lines of `file` around the failure and its differences. */
  readonly excerpt?: readonly ExcerptLine[];
  /** The line of an earlier snippet of the page whose failure left this one without what it needs. */
  readonly causedBy?: number;
  /** The end of the log of a server that died. */
  readonly log?: string;
  /** A command that runs this test again. */
  readonly reproduce?: string;
}

export interface ExcerptLine {
  readonly line: number;
  readonly text: string;
}

export interface ReportedDifference {
  /**
   * `missing`: only the page has it. `extra`: only the response has it. `unresolved`: a reference leads nowhere.
   * `order`: a list has the same items in another order.
   */
  readonly kind: "changed" | "missing" | "extra" | "unresolved" | "text" | "order";
  /** Dotted, as in a reference. "" for the whole response. */
  readonly path: string;
  readonly file: string;
  readonly line: number;
  /** JSON, or for `text` one line of it. A long value is cut short. */
  readonly expected?: string;
  readonly actual?: string;
  /** All of the above in one sentence. */
  readonly message: string;
}

export function summarize(tests: readonly TestResult[], errors: readonly Problem[]): Summary {
  const count = (status: TestResult["status"]): number => tests.filter((test) => test.status === status).length;
  return { passed: count("passed"), failed: count("failed"), skipped: count("skipped"), errors: errors.length };
}

/** Whether the gate opens: the run is complete, and every failure and error is a known one. */
export function passes(report: Report): boolean {
  const failures = report.tests.filter(({ status }) => status === "failed");
  return !report.incomplete && [...failures, ...report.errors].every(({ known }) => known);
}

const errorKeys = new WeakMap<readonly Problem[], ReadonlySet<string>>();

/** A test that cannot run is failed, and its problem is among the errors too. Reporters say it once. */
export function isEchoOfError(test: TestResult, errors: readonly Problem[]): boolean {
  const keys = errorKeys.get(errors) ?? new Set(errors.map(problemKey));
  errorKeys.set(errors, keys);
  return keys.has(echoKey(test));
}

/** The `problemKey` of the error that a failure would be an echo of. */
export function echoKey({ page, failure }: TestResult): string {
  return problemKey({ page: failure?.file ?? page, line: failure?.line ?? 0, message: failure?.message ?? "" });
}
