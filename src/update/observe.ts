import type { HttpResponse } from "../http/message.js";
import { parseIfJson } from "../json/access.js";
import type { Value } from "../json/value.js";
import type { Doubt, RequestStep, ResultStep, Stage, Test } from "../plan/test.js";
import type { RunSettings } from "../run/context.js";
import { allOf, type Failure } from "../run/failure.js";
import type { Response } from "../run/response.js";
import { batchesOf } from "../schedule/batches.js";
import type { Job } from "../schedule/pool.js";
import { runBatch } from "../schedule/run-batch.js";
import type { Verdict } from "../schedule/verdict.js";

export interface Observation {
  readonly step: ResultStep;
  readonly response: Response;
  readonly failure?: Failure;
  readonly stage?: Stage;
  /** The request that got the response. */
  readonly request?: RequestStep;
  /** The responses to the requests before that one in its block. */
  readonly earlier: readonly Value[];
  /** Another result block is compared with the same response. */
  readonly isShared: boolean;
  /** Those of all the steps up to here. */
  readonly doubts: readonly Doubt[];
}

/** The responses that are kept, to see whether a block is the result of one of them. */
const MOST_EARLIER = 20;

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
  const steps = test.stages.flatMap((stage) => stage.steps.map((step) => ({ step, stage })));
  const requestOf = (result: ResultStep): (typeof steps)[number] | undefined =>
    steps
      .slice(
        0,
        steps.findIndex(({ step }) => step === result),
      )
      .findLast(({ step }) => step.kind === "request");
  let responses: HttpResponse[] = [];
  const verdict = await runOne(test, tests, job, {
    ...settings,
    onExchange: (request, response) => {
      settings.onExchange?.(request, response);
      responses = response ? [...responses.slice(-MOST_EARLIER), response] : responses;
    },
    onResult: (step, response, failure, doubts) => {
      const request = requestOf(step);
      const siblings = request?.stage.steps.filter(({ kind }) => kind === "request").length ?? 1;
      const before = responses.slice(0, Math.max(0, responses.indexOf(response.http)));
      observations.set(step, {
        step,
        response,
        failure,
        doubts,
        stage: steps.find((other) => other.step === step)?.stage,
        request: request?.step.kind === "request" ? request.step : undefined,
        earlier: (failure && siblings > 1 ? before.slice(1 - siblings) : []).map(
          ({ text }) => parseIfJson(text) ?? text,
        ),
        isShared: resultStepsOf(test).some((other) => other !== step && requestOf(other) === request),
      });
    },
  });
  // The scratch index is asked only after the last step.
  const refused = doubtsOf(verdict).filter(({ code }) => code === "refused-search");
  return resultStepsOf(test).map((step) => {
    const seen = observations.get(step);
    return seen && { ...seen, doubts: [...seen.doubts, ...refused.filter(({ at }) => at === seen.request?.at)] };
  });
}

function doubtsOf(verdict: Verdict | undefined): readonly Doubt[] {
  if (verdict?.status === "failed") return allOf(verdict.failure).flatMap(({ suspect }) => suspect ?? []);
  return verdict?.status === "passed" ? verdict.doubts : [];
}
