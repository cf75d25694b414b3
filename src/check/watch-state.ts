import { createHash } from "node:crypto";
import fs from "node:fs";
import { stepsOf, type Test } from "../plan/test.js";
import type { Page } from "../project/project.js";
import type { Selected } from "../project/selection.js";
import type { Verdict } from "../schedule/verdict.js";
import { lineStart } from "../text/source-file.js";

/** What a watch knows of the pages that it has read: what they depend on, and which tests need no other run. */
export class WatchState {
  private readonly dependents = new Map<string, Set<string>>();
  private readonly fingerprints = new WeakMap<Test, string>();
  /** By page, the fingerprints of the tests that did not fail. */
  private readonly settled = new Map<string, Set<string>>();
  private readonly failures = new Map<string, number>();

  get failing(): number {
    return [...this.failures.values()].reduce((sum, count) => sum + count, 0);
  }

  dependsOn(file: string): boolean {
    return this.dependents.has(file);
  }

  pagesOf(file: string): string[] {
    return [...(this.dependents.get(file) ?? [])];
  }

  /** Gives the files that no page depended on before. */
  learn(page: Page): string[] {
    const added = page.dependencies.filter((file) => !this.dependents.has(file) && fs.existsSync(file));
    for (const file of page.dependencies)
      this.dependents.set(file, (this.dependents.get(file) ?? new Set()).add(page.file.name));
    this.failures.delete(page.file.name);
    let earlier = "";
    for (const test of page.tests) {
      const fingerprint = fingerprintOf(test, page, earlier);
      this.fingerprints.set(test, fingerprint);
      if (test.inOrder) earlier = fingerprint;
    }
    // Only the latest version of a test counts as seen, so that undoing an edit runs it again.
    const current = page.tests.map((test) => this.fingerprints.get(test) ?? "");
    this.settled.set(
      page.file.name,
      new Set(current.filter((fingerprint) => this.settled.get(page.file.name)?.has(fingerprint))),
    );
    return added;
  }

  /** The tests that are new, that changed, or that failed last time. */
  news({ page, tests }: Selected): Selected {
    const settled = this.settled.get(page.file.name);
    return { page, tests: tests.filter((test) => !settled?.has(this.fingerprints.get(test) ?? "")) };
  }

  remember(verdicts: readonly Verdict[]): void {
    for (const { test, status } of verdicts) {
      const fingerprint = this.fingerprints.get(test);
      if (status === "failed") this.failures.set(test.page, (this.failures.get(test.page) ?? 0) + 1);
      else if (fingerprint) this.settled.get(test.page)?.add(fingerprint);
    }
  }
}

/** All that a test is made from, and nothing that only moves it. On a page run in order, that includes the tests before it. */
function fingerprintOf(test: Test, page: Page, earlier: string): string {
  const hash = createHash("sha256").update(
    JSON.stringify([earlier, test.skip, test.conditions, test.problem?.message]),
  );
  const { source } = page;
  if (page.file.kind === "suite") {
    const others = page.tests
      .filter((other) => other !== test)
      .map(({ firstLine, lastLine }) => [firstLine, lastLine + 1]);
    const edges = [1, ...others.flat(), Number.POSITIVE_INFINITY];
    for (let index = 0; index < edges.length; index += 2)
      hash.update(source.text.slice(lineStart(source, edges[index] ?? 1), lineStart(source, edges[index + 1] ?? 1)));
  }
  for (const { role, snippet, text } of page.snippets) {
    const belongs =
      role === "setup" || role === "teardown" || (test.firstLine <= snippet.line && snippet.line <= test.lastLine);
    if (belongs)
      hash.update(JSON.stringify([role, text.text, snippet.directives.map(({ name, argument }) => [name, argument])]));
  }
  for (const other of new Set(stepsOf(test).map(({ at }) => at.source))) if (other !== source) hash.update(other.text);
  return hash.digest("hex");
}
