import type { Test } from "../plan/test.js";
import type { RunSettings } from "../run/context.js";
import type { Failure } from "../run/failure.js";
import { runPageSetup, runStages, runTest } from "../run/interpreter.js";
import { outcomeOf } from "../run/outcome.js";
import { ScratchIndex } from "../run/scratch-index.js";
import { Variables } from "../run/variables.js";
import type { Batch } from "./batches.js";
import { runInOrder } from "./in-order.js";
import type { Job } from "./pool.js";
import { leadingSetups, testsOf } from "./sharing.js";
import { killedTwice, type Verdict, verdictOf } from "./verdict.js";

/** Takes each verdict while the cluster is still as its test left it, and says whether to go on. */
export type OnVerdict = (verdict: Verdict) => Promise<boolean> | boolean;

export async function runBatch(batch: Batch, job: Job, settings: RunSettings, onVerdict: OnVerdict): Promise<void> {
  if (batch.kind === "in-order") await runInOrder(batch, job, settings, onVerdict);
  else if (batch.kind === "alone") await onVerdict(await runAlone(batch.test, job, settings));
  else if (batch.kind === "reading") await runReaders(batch.tests, job, settings, onVerdict);
  else await runShared(testsOf(batch), job, settings, onVerdict);
  job.startCleaning();
}

/** A test whose server is lost under it runs once more, on another. */
async function runAlone(test: Test, job: Job, settings: RunSettings, lostOne = false): Promise<Verdict> {
  const cluster = await job.cluster();
  const began = performance.now();
  const outcome = await runTest(test, { ...settings, cluster });
  const { failure } = outcome;
  const log = failure && (await job.loss());
  if (!failure || log === undefined) return verdictOf(test, outcome, began);
  return lostOne ? verdictOf(test, killedTwice(failure, log), began) : runAlone(test, job, settings, true);
}

/** A search must not find the scratch index, so all the tests run before it is made. Those that fail run again alone. */
async function runReaders(
  tests: readonly Test[],
  job: Job,
  settings: RunSettings,
  onVerdict: OnVerdict,
): Promise<void> {
  const context = { ...settings, cluster: await job.cluster() };
  const undecided = new Set(tests);
  const passed: { test: Test; variables: Variables; tookMs: number }[] = [];
  let killer: Test | undefined;
  for (const test of tests) {
    const [variables, began] = [new Variables(), performance.now()];
    const failure = await runStages(test.stages, variables, context);
    if (!failure) passed.push({ test, variables, tookMs: performance.now() - began });
    else if ((await job.loss()) !== undefined) killer = test;
    if (killer) break;
  }
  const scratch = new ScratchIndex(context);
  for (const { test, variables, tookMs } of killer ? [] : passed) {
    const began = performance.now() - tookMs;
    const outcome = await outcomeOf(test, undefined, variables, context, scratch);
    if (outcome.failure && !outcome.failure.doubt) break;
    undecided.delete(test);
    if (!(await onVerdict(verdictOf(test, outcome, began)))) return;
  }
  for (const test of undecided) {
    await job.clean();
    if (!(await onVerdict(await runAlone(test, job, settings, test === killer)))) return;
  }
}

/** Only passes count from a shared setup. Whatever fails is run again alone, and the setup is made afresh. */
async function runShared(tests: readonly Test[], job: Job, settings: RunSettings, onVerdict: OnVerdict): Promise<void> {
  let prepared: Variables | undefined;
  for (const test of tests) {
    const context = { ...settings, cluster: await job.cluster() };
    const began = performance.now();
    const setups = leadingSetups(test);
    const isFirst = !prepared;
    let failure: Failure | undefined;
    if (!prepared) {
      prepared = new Variables();
      failure = (await runPageSetup(test, prepared, context)) ?? (await runStages(setups, prepared, context));
    }
    const variables = prepared.copy();
    failure ??= await runStages(test.stages.slice(setups.length), variables, context);
    const outcome = await outcomeOf(test, failure, variables, context);
    let verdict = verdictOf(test, outcome, began);
    // A doubt that is an error has left the shared setup as it was.
    if (!outcome.failure?.doubt) failure = outcome.failure;
    if (failure) {
      const lost = (await job.loss()) !== undefined;
      // The first test after a setup has run just as it would alone.
      if (lost || !isFirst) {
        await job.clean();
        verdict = await runAlone(test, job, settings, lost);
      }
    }
    if (!(await onVerdict(verdict))) return;
    if (!failure) continue;
    prepared = undefined;
    await job.clean();
  }
}
