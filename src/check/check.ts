import { randomInt } from "node:crypto";
import { Selection } from "../project/selection.js";
import type { Report } from "../report/report.js";
import { changedOnly } from "./changed.js";
import { Clusters } from "./clusters.js";
import { type CheckOptions, checkOptions } from "./options.js";
import { Run } from "./run.js";

/**
 * Runs the selected tests. Failed tests and problems in pages are in the report. It rejects with a UsageError or a
 * ClusterError. However it ends, the servers that it started are gone by then.
 */
export async function check(options: CheckOptions = {}): Promise<Report> {
  return checkSelection(new Selection(options), options);
}

export async function checkSelection(selection: Selection, given: CheckOptions): Promise<Report> {
  const { config } = selection.project;
  const options = withSeed(given);
  checkOptions(options, config);
  const narrow = changedOnly(selection, options);
  const clusters = new Clusters(config, options);
  const run = new Run(selection, options, clusters);
  let trouble: unknown;
  try {
    trouble = await run.perform(narrow);
  } finally {
    await clusters.close().catch((error: unknown) => {
      trouble ??= error;
    });
  }
  const report = run.report();
  if (narrow && report.tests.length === 0 && !report.incomplete)
    options.onEvent?.({ type: "notice", message: "No test is affected by the changes." });
  options.onEvent?.({ type: "end", report });
  if (trouble) throw trouble;
  return report;
}

export function withSeed(options: CheckOptions): CheckOptions {
  return options.shuffle ? { ...options, seed: options.seed ?? randomInt(1_000_000) } : options;
}
