import { Clusters } from "./check/clusters.js";
import { type CheckOptions, checkOptions } from "./check/options.js";
import { Run } from "./check/run.js";
import type { Test } from "./plan/test.js";
import { reportedProblems } from "./project/problems.js";
import { type Selected, Selection } from "./project/selection.js";
import { failureLines } from "./report/failure-text.js";
import type { TestResult } from "./report/report.js";
import { printableLine } from "./text/terminal.js";

export type MochaOptions = Pick<
  CheckOptions,
  "paths" | "tests" | "config" | "cwd" | "server" | "provider" | "image" | "url" | "erase" | "onEvent"
>;

/** The part of mocha's BDD interface that is used, so that the package needs neither mocha nor its types. */
interface Bdd {
  describe(title: string, body: () => void): unknown;
  it(title: string, body?: (this: Runnable) => unknown): unknown;
  after(body: (this: Runnable) => unknown): unknown;
}

interface Runnable {
  timeout(ms: number): unknown;
  skip(): never;
}

/**
 * Makes each page a `describe` and each test an `it`. Await it at the top level of an ES module that mocha loads.
 * The cluster starts with the first test that needs one, and stops after the last.
 */
export async function describeDocs(options: MochaOptions = {}): Promise<void> {
  const { describe, it, after } = globalThis as unknown as Partial<Bdd>;
  if (!describe || !it || !after)
    throw new Error("describeDocs must be awaited in a file that mocha loads, with its bdd interface.");
  const selection = new Selection(options);
  const { config } = selection.project;
  const runOptions = { ...options, jobs: 1 };
  checkOptions(runOptions, config);
  const pages = (await selection.all()).filter(({ page, tests }) => tests.length + page.errors.length > 0);
  if (pages.length === 0) throw selection.nothingSelected();
  const clusters = new Clusters(config, runOptions);
  const run = async ({ page }: Selected, test: Test): Promise<TestResult | undefined> => {
    const pass = new Run(selection, runOptions, clusters);
    const trouble = await pass.perform({ selected: [{ page, tests: [test] }] });
    if (trouble) throw trouble;
    return pass.report().tests[0];
  };
  after(function () {
    this.timeout(0);
    return clusters.close();
  });
  for (const selected of pages) {
    describe(printableLine(selected.page.file.name), () => {
      const problems = selected.tests.map(({ problem }) => problem?.message);
      for (const { page, line, message } of reportedProblems([selected.page], config).errors.filter(
        (error) => !problems.includes(error.message),
      )) {
        it(`has no error on line ${line}`, () => fail(page, line, [printableLine(message)]));
      }
      for (const test of selected.tests) {
        it(printableLine([test.name, ...test.ids, test.title ?? []].flat().join(" ")), async function () {
          // Each request has its own time limit, and the first test waits for the server too.
          this.timeout(0);
          const { status, failure } = (await run(selected, test)) ?? {};
          if (status === "skipped") this.skip();
          if (status !== "passed")
            fail(failure?.file ?? test.page, failure?.line ?? test.line, failure ? failureLines(failure) : []);
        });
      }
    });
  }
}

/** The place to look is in the page, so the stack is that place. */
function fail(file: string, line: number, lines: readonly string[]): never {
  const error = new Error(`${printableLine(file)}:${line}: ${lines.join("\n")}`);
  error.stack = `Error: ${error.message}`;
  throw error;
}
