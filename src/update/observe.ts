import type { ResultStep, Test } from "../plan/test.js";
import type { RunSettings } from "../run/context.js";
import type { Failure } from "../run/failure.js";
import type { Response } from "../run/response.js";
import { batchesOf } from "../schedule/batches.js";
import type { Job } from "../schedule/pool.js";
import { runBatch } from "../schedule/run-batch.js";
import type { Verdict } from "../schedule/verdict.js";

export interface Observation {
  readonly step: ResultStep;
  readonly response: Response;
  readonly failure?: Failure;
}

/** Runs one test of a page by itself. */
export async function runOne(
  test: Test,
  tests: readonly Test[],
  job: Job,
  settings: RunSettings,
): Promise<Verdict | undefined> {
  let verdict: Verdict | undefined;
  for (const batch of batchesOf([test], () => tests, false)) {
    await runBatch(batch, job, settings, (found) => {
      verdict = found;
      return true;
    });
  }
  return verdict;
}

export function resultStepsOf({ stages }: Test): ResultStep[] {
  return stages.flatMap(({ steps }) => steps).filter((step) => step.kind === "result");
}

/** What each result block of a test met with, in their order. A block that the test did not get to has nothing. */
export async function observe(
  test: Test,
  tests: readonly Test[],
  job: Job,
  settings: RunSettings,
): Promise<(Observation | undefined)[]> {
  const observations = new Map<ResultStep, Observation>();
  await runOne(test, tests, job, {
    ...settings,
    onResult: (step, response, failure) => observations.set(step, { step, response, failure }),
  });
  return resultStepsOf(test).map((step) => observations.get(step));
}
