import type { RequestError } from "../http/message.js";
import type { Tree } from "../json/node.js";
import type { Value } from "../json/value.js";
import type { Difference } from "../match/difference.js";
import type { TextDifference } from "../match/text-pattern.js";
import type { Doubt, RequestStep, Stage, Step, Test } from "../plan/test.js";
import type { DoubtCode } from "../text/codes.js";
import type { Place } from "../text/source-file.js";
import type { Response } from "./response.js";

/** Why a test failed. */
export interface Failure {
  readonly at: Place;
  readonly message: string;
  /** The cure, where it is known. */
  readonly hint?: string;
  readonly mismatch?: Mismatch;
  /** The request that the server refused or did not answer. */
  readonly request?: RequestStep;
  /** Why that request got no answer. */
  readonly unanswered?: RequestError["kind"];
  /** No data would have helped: the result is that of another API. */
  readonly regardlessOfData?: boolean;
  readonly stage?: Stage;
  /** Every step held, and the configuration makes this doubt an error. */
  readonly doubt?: DoubtCode;
  /** That doubt, or one about this step or an earlier one, which the hint names as a likely cause. */
  readonly suspect?: Doubt;
  readonly step?: Step;
  /** What the server answered to `step`, if that is a request. */
  readonly response?: Response;
  /** What else failed in the same test, after this. */
  readonly later?: readonly Failure[];
  /** The end of the log of a server that died. */
  readonly log?: string;
  /** On a page that runs in order, the failure of each of its tests, even of one that is not reported. */
  readonly pageFailures?: ReadonlyMap<Test, Failure>;
}

export type Mismatch =
  /** `expected` has its references replaced. `prefix` is the path of the step, which all differences are under. */
  | {
      readonly kind: "values";
      readonly expected: Tree;
      readonly actual: Value;
      readonly prefix: string;
      readonly differences: readonly Difference[];
    }
  /** `line` is the offset, in the expected text, of the first line that differs. */
  | {
      readonly kind: "text";
      readonly expected: Tree;
      readonly actual: string;
      readonly line: number;
      readonly difference: TextDifference;
    }
  | { readonly kind: "empty"; readonly actual: Value };

/** The first of the failures, with the others as its `later` ones. */
export function firstOf(...failures: readonly (Failure | undefined)[]): Failure | undefined {
  const [first, ...later] = failures.flatMap((failure) => (failure ? allOf(failure) : []));
  return first && later.length > 0 ? { ...first, later } : first;
}

export function allOf({ later = [], ...first }: Failure): Failure[] {
  return [first, ...later];
}

/** Ends a step, and with it the test. */
export class StepFailed extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

export function fail(at: Place, message: string, details: Omit<Failure, "at" | "message"> = {}): never {
  throw new StepFailed({ at, message, ...details });
}
