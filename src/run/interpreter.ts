import { toText, type Value } from "../json/value.js";
import type { Stage, Step, StoreStep, Test } from "../plan/test.js";
import { PatternError } from "../regex/java-pattern.js";
import { compareAnalyzers } from "./analyzers.js";
import { runAssertion } from "./assertions.js";
import type { RunContext } from "./context.js";
import { checksOf, lastAnswer } from "./eventually.js";
import { type Failure, firstOf, StepFailed } from "./failure.js";
import { type Outcome, outcomeOf } from "./outcome.js";
import { runRequest } from "./request.js";
import { checkResult } from "./result.js";
import { BrokenReference, Variables } from "./variables.js";

/** Runs a test from its setup to its teardown. It does not clean up. */
export async function runTest(test: Test, context: RunContext): Promise<Outcome> {
  const variables = new Variables();
  const unprepared = await runPageSetup(test, variables, context);
  if (unprepared) return outcomeOf(test, unprepared, variables, context);
  const failure = await runOwnStages(test, variables, context);
  const untidy = failure && context.freeze ? undefined : await runStages(test.after, variables, context);
  return outcomeOf(test, firstOf(failure, untidy), variables, context);
}

export async function runPageSetup(
  test: Test,
  variables: Variables,
  context: RunContext,
): Promise<Failure | undefined> {
  const failure = await runStages(test.before, variables, context);
  variables.latest = undefined;
  return failure;
}

export async function runOwnStages(
  test: Test,
  variables: Variables,
  context: RunContext,
): Promise<Failure | undefined> {
  let failure = await runStages(test.stages, variables, context);
  if (failure && context.freeze) return failure;
  for (const teardown of test.teardowns) failure = firstOf(failure, await runStages([teardown], variables, context));
  return failure;
}

export async function runStages(
  stages: readonly Stage[],
  variables: Variables,
  context: RunContext,
): Promise<Failure | undefined> {
  const failures: Failure[] = [];
  for (const stage of stages) {
    variables.evidence.enter(stage);
    for (const step of stage.steps) {
      variables.received = undefined;
      try {
        await runStep(step, variables, context, stages);
      } catch (error) {
        failures.push({ ...failureOf(error, step), stage, step, response: variables.received });
        if (!context.pastWrongResults || context.freeze || !onlyCompares(step, stage)) return firstOf(...failures);
      }
    }
  }
  return firstOf(...failures);
}

/** Whether the steps after this one have all that they need even if it fails. */
export function onlyCompares({ kind }: Step, { role }: Stage): boolean {
  return role === "example" && (kind === "result" || kind === "assertion");
}

/** Throws an error that is no failure of the step. */
function failureOf(error: unknown, { at }: Step): Failure {
  if (error instanceof StepFailed) return error.failure;
  if (error instanceof BrokenReference) return { at, message: error.message };
  if (error instanceof PatternError) return { at, message: `bad pattern: ${error.message}` };
  throw error;
}

async function runStep(step: Step, variables: Variables, context: RunContext, stages: readonly Stage[]): Promise<void> {
  if ("doubts" in step) variables.evidence.add(...(step.doubts ?? []));
  switch (step.kind) {
    case "request": {
      await context.beforeRequest?.(step);
      if (step.eventuallyMs === undefined) return runRequest(step, variables, context);
      const check = async (trial: Variables, trying: RunContext): Promise<void> => {
        for (const next of checksOf(step, stages)) await runStep(next, trial, trying, stages);
      };
      return runRequest(step, variables, context, await lastAnswer(step, check, variables, context));
    }
    case "result":
      return checkResult(step, variables, context);
    case "assertion":
      variables.evidence.shown();
      return runAssertion(step, variables);
    case "analyzers":
      return compareAnalyzers(step, context);
    case "store":
      variables.names.set(step.name, storedValue(step, variables));
  }
}

function storedValue({ from }: StoreStep, variables: Variables): Value {
  if ("path" in from) return variables.at(from.path);
  if ("text" in from) return from.text;
  return Buffer.from(from.credentials.map((path) => toText(variables.at(path))).join(":")).toString("base64");
}
