import { indicesOf, kindOf, readingAlong } from "../api/request-kind.js";
import { type RequestStep, stepsOf, type Test } from "../plan/test.js";
import type { RunContext, RunSettings } from "../run/context.js";
import type { Failure } from "../run/failure.js";
import { runOwnStages, runPageSetup, runStages } from "../run/interpreter.js";
import { type Outcome, outcomeOf } from "../run/outcome.js";
import { send } from "../run/request.js";
import { Variables } from "../run/variables.js";
import { lineEnd, lineStart } from "../text/source-file.js";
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
  // When a server is lost, the page runs again from its start on the next one.
  for (let finished = false; !finished; ) {
    const pageRun = new PageRun(batch, await job.cluster(), settings);
    const remaining = tests.filter((test) => (losses.get(test) ?? 0) < 2);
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
      }
      if (unreported.delete(test) && !(await onVerdict(verdictOf(test, outcome, began)))) return;
      if (!finished) break;
    }
  }
}

class PageRun {
  private readonly variables = new Variables();
  private readonly context: RunContext;
  private setup?: Promise<Failure | undefined>;
  private unrefreshed = false;
  /** The tests that did not get to make what they were to make, and the indices that they name. */
  private readonly unmade = new Map<Test, readonly string[]>();

  constructor(batch: InOrderBatch, cluster: RunContext["cluster"], settings: RunSettings) {
    this.context = { ...settings, cluster, beforeRequest: (step) => this.refreshFor(step) };
    for (const test of batch.tests) {
      if (test.problem && test.skip === undefined) this.unmade.set(test, indicesInText(test));
    }
  }

  async run(test: Test, isLast: boolean): Promise<Outcome> {
    return outcomeOf(test, await this.runSteps(test, isLast), this.variables, this.context);
  }

  private async runSteps(test: Test, isLast: boolean): Promise<Failure | undefined> {
    this.setup ??= runPageSetup(test, this.variables, this.context);
    const unprepared = await this.setup;
    if (unprepared) return unprepared;
    const failure = await runOwnStages(test, this.variables, this.context);
    const untidy =
      isLast && !(failure && this.context.freeze)
        ? await runStages(test.after, this.variables, this.context)
        : undefined;
    if (!failure) return untidy;
    const causedBy = this.causeOf(test, failure);
    if (failure.request) this.unmade.set(test, writtenIndices(test, failure.request));
    return { ...failure, causedBy };
  }

  private async refreshFor(step: RequestStep): Promise<void> {
    const { refreshFirst, unrefreshed } = readingAlong(step, this.unrefreshed);
    if (refreshFirst) await send({ method: "POST", target: "/_refresh" }, step.at, this.context);
    if (refreshFirst) this.variables.evidence.refreshed();
    this.unrefreshed = unrefreshed;
  }

  /** An earlier write that failed explains missing data, but not a request that the server cannot parse. */
  private causeOf(test: Test, failure: Failure): number | undefined {
    if (failure.regardlessOfData) return undefined;
    const named = requestsOf(test).map(indicesOf);
    const needs = (index: string): boolean =>
      failure.missingIndex
        ? index === failure.missingIndex
        : named.some((indices) => indices.length === 0 || indices.includes(index));
    const earlier = [...this.unmade].filter(([other, indices]) => other.line < test.line && indices.some(needs));
    return earlier.map(([other]) => other.line).sort((a, b) => a - b)[0];
  }
}

function requestsOf(test: Test): RequestStep[] {
  return stepsOf({ ...test, before: [], after: [] }).filter((step) => step.kind === "request");
}

/** The indices that a test writes to, from the request `from` on. */
function writtenIndices(test: Test, from?: RequestStep): string[] {
  const requests = requestsOf(test);
  const writes = requests
    .slice(from ? Math.max(0, requests.indexOf(from)) : 0)
    .filter((step) => kindOf(step) !== "read" && step.method !== "GET" && !step.path.includes("_search"));
  const inBodies = writes.flatMap(({ body }) =>
    body.map(({ root, text }) => /"_index"\s*:\s*"([^"]+)"/.exec(text.text.slice(root.start, root.end))?.[1] ?? []),
  );
  return [...writes.flatMap(indicesOf), ...inBodies.flat()];
}

/** A snippet that could not be parsed has no steps, but its request lines can still be made out. */
function indicesInText({ source, firstLine, lastLine }: Test): string[] {
  const text = source.text.slice(lineStart(source, firstLine), lineEnd(source, lastLine));
  return Array.from(
    text.matchAll(/^ *(?:PUT|POST) +\/?([^\s_/?][^\s/?]*)(?!\S*_search)(?=[\s/?])/gm),
    ([, index = ""]) => index,
  );
}
