import type { ServerInfo } from "../cluster/cluster.js";
import type { MatchRules } from "../match/match.js";
import { type RequestStep, type ResultStep, type Step, stepsOf, type Test } from "../plan/test.js";
import type { Page, Project } from "../project/project.js";
import type { Failure } from "../run/failure.js";
import { type Cause, CURES, type Cure } from "./cause.js";

/** What is known around a failure. */
export interface Surroundings {
  readonly page: Pick<Page, "tests" | "snippets">;
  readonly project: Pick<Project, "config" | "setups">;
  /** Absent if no test needed one. */
  readonly server?: ServerInfo;
  readonly rules: MatchRules;
}

export interface FailedTest extends Surroundings {
  readonly test: Test;
  readonly failure: Failure;
}

export interface Diagnosis {
  readonly cause: Cause;
  readonly cure?: Cure;
  readonly hint?: string;
  /** For `follows`: the line of the earlier test. */
  readonly causedBy?: number;
}

export function curedBy(cure: Cure, hint: string): Diagnosis {
  return { cause: CURES[cure.code], cure, hint };
}

export function following({ line }: Test): Diagnosis {
  return { cause: "follows", causedBy: line, hint: `Fix the snippet on line ${line} first.` };
}

/** The request that failed, or whose response the failing step looked at. */
export function requestOf({ test, failure }: Pick<FailedTest, "test" | "failure">): RequestStep | undefined {
  const steps = stepsOf(test);
  const upTo = failure.step ? steps.slice(0, steps.indexOf(failure.step) + 1) : [];
  return upTo.findLast((step) => step.kind === "request");
}

/** The result block that shows the response to a request. */
export function resultOf(request: Step, test: Test): ResultStep | undefined {
  const steps = stepsOf(test);
  const next = steps[steps.indexOf(request) + 1];
  return next?.kind === "result" ? next : undefined;
}
