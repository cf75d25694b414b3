import type { CheckOptions } from "./check/options.js";
import { checkTestByTest } from "./check/test-by-test.js";
import { failureLines } from "./report/failure-text.js";
import { compareText } from "./text/problem.js";
import { printableLine } from "./text/terminal.js";

export type MochaOptions = Pick<
  CheckOptions,
  "paths" | "tests" | "config" | "cwd" | "server" | "provider" | "image" | "url" | "erase" | "strict" | "onEvent"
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
  const { tests, errors, run, close } = await checkTestByTest(options);
  after(function () {
    this.timeout(0);
    return close();
  });
  // An error may be in a setup or the configuration, which has no tests.
  for (const file of [...new Set([...errors, ...tests].map(({ page }) => page))].sort(compareText)) {
    describe(printableLine(file), () => {
      for (const { line, message } of errors.filter(({ page }) => page === file))
        it(`has no error on line ${line}`, () => fail(file, line, [printableLine(message)]));
      for (const test of tests.filter(({ page }) => page === file)) {
        it(printableLine([test.name, ...test.ids, test.title ?? []].flat().join(" ")), async function () {
          // Each request has its own time limit, and the first test waits for the server too.
          this.timeout(0);
          const { status, failure } = (await run(test)) ?? {};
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
