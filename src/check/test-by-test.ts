import type { Test } from "../plan/test.js";
import { type Selected, Selection } from "../project/selection.js";
import type { Report, TestResult } from "../report/report.js";
import { type Problem, problemKey } from "../text/problem.js";
import { Clusters } from "./clusters.js";
import { type CheckOptions, checkOptions } from "./options.js";
import { Run } from "./run.js";

/** A check for a test framework, which runs each test when it likes. The same runs decide as in `check`. */
export interface TestByTest {
  readonly tests: readonly Test[];
  /** Those that would fail `check`, and that no test fails for. */
  readonly errors: readonly Problem[];
  /** The first call that needs a cluster starts it. Rejects with a ClusterError. */
  run(test: Test): Promise<TestResult | undefined>;
  close(): Promise<void>;
}

/** Rejects with a UsageError. */
export async function checkTestByTest(given: CheckOptions): Promise<TestByTest> {
  const options = { ...given, jobs: 1 };
  const selection = new Selection(options);
  checkOptions(options, selection.project.config);
  const clusters = new Clusters(selection.project.config, options);
  const reportOn = async (selected: readonly Selected[], onEvent?: CheckOptions["onEvent"]): Promise<Report> => {
    const run = new Run(selection, { ...options, onEvent }, clusters);
    const clusterError = await run.perform({ selected });
    if (clusterError) throw clusterError;
    return run.report();
  };
  const all = await selection.all();
  const pages = new Map(all.flatMap(({ page, tests }) => tests.map((test) => [test, page] as const)));
  const tests = [...pages.keys()];
  const { errors } = await reportOn(all.map(({ page }) => ({ page, tests: [] })));
  if (tests.length + errors.length === 0) throw selection.nothingSelected();
  const ofTests = new Set(
    tests.flatMap(({ problem, skip, conditions }) =>
      problem && skip === undefined && conditions.length === 0 ? problemKey(problem) : [],
    ),
  );
  return {
    tests,
    errors: errors.filter((error) => !ofTests.has(problemKey(error))),
    async run(test) {
      const page = pages.get(test);
      return page && (await reportOn([{ page, tests: [test] }], options.onEvent)).tests[0];
    },
    close: () => clusters.close(),
  };
}
