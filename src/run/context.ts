import type { Cluster } from "../cluster/cluster.js";
import type { Severity } from "../config/config.js";
import type { HttpRequest, HttpResponse } from "../http/message.js";
import type { MatchRules } from "../match/match.js";
import type { Doubt, RequestStep, ResultStep } from "../plan/test.js";
import type { DoubtCode } from "../text/codes.js";
import type { Failure } from "./failure.js";
import type { Response } from "./response.js";

/** How tests are run, on whichever cluster. */
export interface RunSettings {
  readonly signal: AbortSignal;
  /** For result blocks. A YAML step's `match` is always exact. */
  readonly rules: MatchRules;
  readonly doubts: {
    readonly severityOf: (code: DoubtCode) => Severity;
    /** Whether an index may be made that no page asked for. */
    readonly scratchIndex: boolean;
  };
  /** After a failure nothing more is sent, not even a teardown. */
  readonly freeze?: boolean;
  /** A wrong result or assertion does not end its test, so a failure that is known cannot hide a new one behind it. */
  readonly pastWrongResults?: boolean;
  readonly onExchange?: (request: HttpRequest, response?: HttpResponse) => void;
  /** With this, each result block is handed over and a wrong one does not end the test, so one run shows them all. */
  readonly onResult?: (
    step: ResultStep,
    response: Response,
    failure: Failure | undefined,
    doubts: readonly Doubt[],
  ) => void;
}

export interface RunContext extends RunSettings {
  readonly cluster: Cluster;
  readonly beforeRequest?: (step: RequestStep) => Promise<void>;
}
