import type { Doubt, Test } from "../plan/test.js";
import type { Failure } from "../run/failure.js";
import type { Outcome } from "../run/outcome.js";

export type Verdict = { readonly test: Test; readonly durationMs: number } & (
  | { readonly status: "passed"; readonly doubts: readonly Doubt[] }
  | { readonly status: "failed"; readonly failure: Failure; readonly flaky?: boolean }
  | { readonly status: "skipped"; readonly reason: string; readonly wouldPass?: boolean }
);

/** `began` is a time of `performance.now()`. */
export function verdictOf(test: Test, { failure, doubts }: Outcome, began: number): Verdict {
  const durationMs = Math.round(performance.now() - began);
  if (test.skip !== undefined) return { test, durationMs, status: "skipped", reason: test.skip, wouldPass: !failure };
  return failure ? { test, durationMs, status: "failed", failure } : { test, durationMs, status: "passed", doubts };
}

/** One verdict for all the runs of a test. One that both passed and failed is failed, and flaky. */
export function combined(runs: readonly [Verdict, ...Verdict[]]): Verdict {
  const durationMs = runs.reduce((sum, run) => sum + run.durationMs, 0);
  const worst = runs.find((run) => run.status === "failed" || (run.status === "skipped" && !run.wouldPass)) ?? runs[0];
  const flaky = runs.some(({ status }) => status === "passed");
  return worst.status === "failed" && flaky ? { ...worst, durationMs, flaky } : { ...worst, durationMs };
}

export function killedTwice(failure: Failure, log: string): Outcome {
  const message = `the server died or hung both times that this test ran. The second time, ${failure.message}`;
  return { failure: { at: failure.at, stage: failure.stage, request: failure.request, message, log }, doubts: [] };
}
