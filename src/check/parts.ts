import type { ClusterError } from "../errors.js";
import { detached } from "../project/outline.js";
import type { Selection } from "../project/selection.js";
import { mergedApis } from "../report/api-coverage.js";
import { passes, type Report, summarize } from "../report/report.js";
import { distinct } from "../text/problem.js";
import type { Clusters } from "./clusters.js";
import type { CheckOptions } from "./options.js";
import { Run } from "./run.js";
import { type Narrowing, WorkReader } from "./work.js";

/** Runs the selection a part at a time, so that only the pages of one part are in memory. Most docs are one part. */
export async function runInParts(
  selection: Selection,
  given: CheckOptions,
  clusters: Clusters,
  narrow?: Narrowing,
): Promise<{ report: Report; error?: ClusterError }> {
  const options: CheckOptions = {
    ...given,
    onEvent: (event) => given.onEvent?.(event.type === "test" || event.type === "planned" ? detached(event) : event),
  };
  const reader = new WorkReader(selection, options, clusters, narrow);
  const reading = { ...options, reader };
  const runPart = async (): Promise<{ report: Report; error?: ClusterError }> => {
    const run = new Run(selection, reading, clusters);
    const error = await run.perform();
    return { report: detached(run.report()), error };
  };
  let { report, error } = await runPart();
  while (!reader.isDone) {
    const isStopped = Boolean(options.bail || options.keep) && !passes({ ...report, errors: [] });
    if (error || report.incomplete || isStopped) return { report: { ...report, incomplete: true }, error };
    const next = await runPart();
    [report, error] = [joined(report, next.report), next.error];
  }
  return { report, error };
}

/** Each list of a report is in page order, and so are the parts. */
function joined(first: Report, second: Report): Report {
  const lists = Object.entries(first)
    .filter(([, value]) => Array.isArray(value))
    .map(([key, items]) => [key, items.concat(second[key as keyof Report] ?? [])]);
  const all: Report = { ...first, ...second, ...Object.fromEntries(lists) };
  const errors = distinct(all.errors);
  const durationMs = (first.durationMs ?? 0) + (second.durationMs ?? 0);
  return {
    ...all,
    errors,
    warnings: distinct(all.warnings),
    summary: summarize(all.tests, errors),
    ...(all.apis && { apis: mergedApis(all.apis) }),
    durationMs,
  };
}
