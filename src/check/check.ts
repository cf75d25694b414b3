import { randomInt } from "node:crypto";
import { Selection } from "../project/selection.js";
import type { Report } from "../report/report.js";
import { changedOnly } from "./changed.js";
import { Clusters } from "./clusters.js";
import { type CheckOptions, checkOptions } from "./options.js";
import { runInParts } from "./parts.js";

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
  let outcome: { report: Report; error?: unknown };
  let closingError: unknown;
  try {
    outcome = await runInParts(selection, options, clusters, narrow);
  } finally {
    closingError = await clusters.close().then(
      () => undefined,
      (error: unknown) => error,
    );
  }
  const { report, error = closingError } = outcome;
  if (narrow && report.tests.length === 0 && !report.incomplete)
    options.onEvent?.({ type: "notice", message: "No test is affected by the changes." });
  options.onEvent?.({ type: "end", report });
  if (error) throw error;
  return report;
}

export function withSeed(options: CheckOptions): CheckOptions {
  return options.shuffle ? { ...options, seed: options.seed ?? randomInt(1_000_000) } : options;
}
