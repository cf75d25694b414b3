import { onlyTakesReads } from "../cluster/service/writes.js";
import type { ServiceConfig } from "../config/config.js";
import type { Test } from "../plan/test.js";
import type { RunSettings } from "../run/context.js";
import { type Random, seeded, shuffled } from "../text/random.js";
import { placeOfLine } from "../text/source-file.js";
import { type Batch, batchesOf, costOf } from "./batches.js";
import { unmetCondition } from "./conditions.js";
import type { Pool } from "./pool.js";
import { runBatch } from "./run-batch.js";
import { excusedByUnsentWrite, unsentWrite, writesToService } from "./service-writes.js";
import { combined, type Verdict } from "./verdict.js";

export interface Schedule {
  readonly tests: readonly Test[];
  /** All the tests of a test's page, selected or not. */
  readonly pageOf: (test: Test) => readonly Test[];
  readonly service?: ServiceConfig;
  readonly isolate?: boolean;
  readonly repeat?: number;
  readonly shuffleSeed?: number;
  readonly runSkipped?: boolean;
  /** Whether a verdict ends the run. With `keep`, its cluster is left as it is. */
  readonly stopsAt?: (verdict: Verdict) => boolean;
  readonly keep?: boolean;
}

export function needsCluster(test: Test, runSkipped = false): boolean {
  return !test.problem && (test.skip === undefined || runSkipped);
}

/** Gives each test one verdict, in whatever order they end, unless the run is stopped first. */
export async function runTests(
  schedule: Schedule,
  pool: () => Promise<Pool>,
  settings: RunSettings,
  onVerdict: (verdict: Verdict) => void,
): Promise<void> {
  const { repeat = 1, shuffleSeed, stopsAt, keep, service } = schedule;
  let stopped = false;
  const runnable: Test[] = [];
  for (const test of schedule.tests) {
    const verdict = await withoutRunning(test, schedule, pool, settings.signal);
    if (!verdict) runnable.push(test);
    else onVerdict(verdict);
    if (verdict && !keep && stopsAt?.(verdict)) return;
  }
  if (runnable.length === 0) return;
  // Nothing tells which setups of a service can be shared.
  const batches = batchesOf(runnable, schedule.pageOf, !schedule.isolate && !service);
  const random = shuffleSeed === undefined ? undefined : seeded(shuffleSeed);
  const rounds = Array.from({ length: repeat }, () =>
    random ? inRandomOrder(batches, random) : longestFirst(batches),
  );
  const runs = new Map<Test, [Verdict, ...Verdict[]]>();
  const jobs = await pool();
  if (service && batches.length * repeat > 1 && runnable.some(writesToService)) jobs.startAhead();
  try {
    await jobs.each(
      rounds.flat(),
      (batch, job) =>
        runBatch(batch, job, { ...settings, freeze: keep }, async (given) => {
          if (stopped) return false;
          const verdict = onlyTakesReads(service) ? excusedByUnsentWrite(given, schedule.pageOf(given.test)) : given;
          const all: [Verdict, ...Verdict[]] = [verdict, ...(runs.get(verdict.test) ?? [])];
          stopped = stopsAt?.(verdict) ?? false;
          runs.set(verdict.test, all);
          if (all.length === repeat || stopped) {
            runs.delete(verdict.test);
            onVerdict(combined(all));
          }
          if (stopped && keep) job.notify(await job.keep());
          return !stopped;
        }),
      () => stopped || settings.signal.aborted,
    );
  } finally {
    // A failure counts even if the test's other runs never came.
    for (const verdict of Array.from(runs.values(), combined)) if (verdict.status === "failed") onVerdict(verdict);
  }
}

async function withoutRunning(
  test: Test,
  { runSkipped, service }: Schedule,
  pool: () => Promise<Pool>,
  signal: AbortSignal,
): Promise<Verdict | undefined> {
  const { skip, problem } = test;
  if (skip !== undefined && !needsCluster(test, runSkipped)) {
    return { test, durationMs: 0, status: "skipped", reason: skip, ...(runSkipped && { wouldPass: false }) };
  }
  const reason =
    (onlyTakesReads(service) && !problem ? unsentWrite(test) : undefined) ??
    (test.conditions.length > 0 ? await unmetCondition(test, await (await pool()).any(), signal) : undefined);
  if (reason !== undefined) return { test, durationMs: 0, status: "skipped", reason: skip ?? reason };
  if (!problem) return undefined;
  const at = { ...placeOfLine(test.source, problem.line), file: problem.page };
  return { test, durationMs: 0, status: "failed", failure: { at, message: problem.message } };
}

function longestFirst(batches: readonly Batch[]): Batch[] {
  return batches
    .map((batch) => ({ batch, cost: costOf(batch) }))
    .sort((a, b) => b.cost - a.cost)
    .map(({ batch }) => batch);
}

function inRandomOrder(batches: readonly Batch[], random: Random): Batch[] {
  return shuffled(batches, random).map((batch) => {
    if (batch.kind === "reading") return { ...batch, tests: shuffled(batch.tests, random) };
    return batch.kind === "shared" ? { ...batch, readers: shuffled(batch.readers, random) } : batch;
  });
}
