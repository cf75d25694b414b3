import { readingAlong } from "../api/request-kind.js";
import { isSearchCluster } from "../cluster/cluster.js";
import { redefinitionsIn } from "../plan/redefinitions.js";
import type { RequestStep, Test } from "../plan/test.js";
import type { RunContext, RunSettings } from "../run/context.js";
import { type Failure, firstOf } from "../run/failure.js";
import { runOwnStages, runPageSetup, runStages } from "../run/interpreter.js";
import { type Outcome, outcomeOf } from "../run/outcome.js";
import { send } from "../run/request.js";
import { Variables } from "../run/variables.js";
import type { Batch } from "./batches.js";
import type { Job } from "./pool.js";
import type { OnVerdict } from "./run-batch.js";
import { killedTwice, verdictOf } from "./verdict.js";

type InOrderBatch = Extract<Batch, { kind: "in-order" }>;

/** A page as a reader would follow it: one cluster, no clean-up, and no stop at a failure. */
export async function runInOrder(
  batch: InOrderBatch,
  job: Job,
  settings: RunSettings,
  onVerdict: OnVerdict,
): Promise<void> {
  const tests = batch.tests.filter((test) => !test.problem && (test.skip === undefined || batch.wanted.has(test)));
  const unreported = new Set(batch.wanted);
  const losses = new Map<Test, number>();
  const killers = new Map<Test, Failure>();
  // When a server is lost, the page runs again from its start on the next one.
  for (let finished = false; !finished; ) {
    const remaining = tests.filter((test) => (losses.get(test) ?? 0) < 2);
    const pageRun = new PageRun(remaining, await job.cluster(), settings, new Map(killers));
    finished = true;
    for (const test of remaining) {
      const began = performance.now();
      let outcome = await pageRun.run(test, test === remaining.at(-1));
      const { failure } = outcome;
      const log = failure && (await job.loss());
      if (failure && log !== undefined) {
        finished = false;
        if (losses.set(test, (losses.get(test) ?? 0) + 1).get(test) === 1) break;
        outcome = killedTwice(failure, log);
        killers.set(test, failure);
      }
      if (unreported.delete(test) && !(await onVerdict(verdictOf(test, outcome, began)))) return;
      if (!finished) break;
    }
  }
}

class PageRun {
  private readonly variables = new Variables();
  private readonly context: RunContext;
  private readonly redefinitions: ReadonlyMap<RequestStep, string>;
  private setup?: Promise<Failure | undefined>;
  private unrefreshed = false;

  constructor(
    tests: readonly Test[],
    cluster: RunContext["cluster"],
    settings: RunSettings,
    private readonly failures: Map<Test, Failure>,
  ) {
    const isSearch = isSearchCluster(cluster.info);
    const beforeRequest = isSearch ? (step: RequestStep): Promise<void> => this.prepareFor(step) : undefined;
    // A reader runs the rest of a block whatever a command prints, and the blocks below count on that.
    this.context = { ...settings, cluster, beforeRequest, pastWrongResults: true };
    this.redefinitions = redefinitionsIn(isSearch ? tests : []);
  }

  async run(test: Test, isLast: boolean): Promise<Outcome> {
    const outcome = await outcomeOf(test, await this.runSteps(test, isLast), this.variables, this.context);
    if (!outcome.failure) return outcome;
    const failure = { ...outcome.failure, pageFailures: this.failures };
    this.failures.set(test, failure);
    return { ...outcome, failure };
  }

  private async runSteps(test: Test, isLast: boolean): Promise<Failure | undefined> {
    this.setup ??= runPageSetup(test, this.variables, this.context);
    const unprepared = await this.setup;
    if (unprepared) return unprepared;
    const failure = await runOwnStages(test, this.variables, this.context);
    if (!isLast || (failure && this.context.freeze)) return failure;
    return firstOf(failure, await runStages(test.after, this.variables, this.context));
  }

  private async prepareFor(step: RequestStep): Promise<void> {
    // If the index is not there, or cannot be deleted, the answer to the definition itself says so.
    const target = this.redefinitions.get(step);
    if (target) await send({ method: "DELETE", target }, step.at, this.context);
    const { refreshFirst, unrefreshed } = readingAlong(step, this.unrefreshed);
    if (refreshFirst) await send({ method: "POST", target: "/_refresh" }, step.at, this.context);
    if (refreshFirst) this.variables.evidence.refreshed();
    this.unrefreshed = unrefreshed;
  }
}
