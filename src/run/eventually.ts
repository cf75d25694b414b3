import { setTimeout as sleep } from "node:timers/promises";
import type { HttpResponse } from "../http/message.js";
import type { RequestStep, Stage, Step } from "../plan/test.js";
import type { RunContext } from "./context.js";
import { StepFailed } from "./failure.js";
import { runRequest } from "./request.js";
import { BrokenReference, type Variables } from "./variables.js";

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 1000;

/** The results and assertions between a request and the next one. A result has a stage of its own. */
export function checksOf(request: RequestStep, stages: readonly Stage[]): Step[] {
  const steps = stages.flatMap((stage) => stage.steps);
  const following = steps.slice(steps.indexOf(request) + 1);
  const end = following.findIndex(({ kind }) => kind === "request" || kind === "analyzers");
  return end < 0 ? following : following.slice(0, end);
}

/**
 * Sends a request until it and `check` hold, or its time is up, and gives the last answer. Each try works on a copy of
 * the variables, so only that answer counts.
 */
export async function lastAnswer(
  step: RequestStep,
  check: (variables: Variables, context: RunContext) => Promise<void>,
  variables: Variables,
  context: RunContext,
): Promise<HttpResponse | undefined> {
  const deadline = performance.now() + (step.eventuallyMs ?? 0);
  const trying = { ...context, onResult: undefined };
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    const trial = variables.copy();
    try {
      await runRequest(step, trial, trying);
      await check(trial, trying);
      return trial.received?.http;
    } catch (error) {
      // Waiting cures neither a request that cannot be made nor a server that does not answer.
      if (!trial.received) throw error;
      const left = deadline - performance.now();
      if (left <= 0 || !(error instanceof StepFailed || error instanceof BrokenReference)) return trial.received.http;
      await sleep(Math.min(pause, left), undefined, { signal: context.signal }).catch(() =>
        context.signal.throwIfAborted(),
      );
    }
  }
}
