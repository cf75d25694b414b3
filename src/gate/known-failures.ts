import fs from "node:fs";
import path from "node:path";
import type { Test } from "../plan/test.js";
import type { Page } from "../project/project.js";
import { formatRequest } from "../run/http-request.js";
import type { Verdict } from "../schedule/verdict.js";
import { digest } from "../text/digest.js";
import { groupBy } from "../text/group-by.js";
import { type Problem, problemAt } from "../text/problem.js";
import { shortened } from "../text/wording.js";
import type { KnownEntry } from "./known-failures-file.js";

/** The entries of a known-failures file, matched to the tests and errors of the pages that a run read. */
export class KnownFailures {
  private readonly ofTest = new Map<Test, KnownEntry>();
  private readonly ofError = new Map<Problem, KnownEntry>();
  /** Entries for pages that were read, or are gone, and that fit nothing there. */
  private readonly stale: ReadonlySet<KnownEntry>;

  constructor(
    private readonly entries: readonly KnownEntry[],
    pages: readonly Page[],
    private readonly errors: readonly Problem[],
    root: string,
  ) {
    const byPage = new Map(groupBy(entries, ({ page }) => page).map((group) => [group[0].page, group]));
    for (const { file, tests } of pages) this.matchTests(tests, byPage.get(file.name) ?? []);
    const taken = new Set(this.ofTest.values());
    for (const error of errors) {
      const entry = byPage
        .get(error.page)
        ?.find((known) => !taken.has(known) && "error" in known && known.error === errorDigest(error));
      if (entry) taken.add(entry);
      if (entry) this.ofError.set(error, entry);
    }
    const read = new Set(pages.map(({ file }) => file.name));
    this.stale = new Set(
      entries.filter(
        (entry) => !taken.has(entry) && (read.has(entry.page) || !fs.existsSync(path.resolve(root, entry.page))),
      ),
    );
  }

  has(subject: Test | Problem): boolean {
    return "digests" in subject ? this.ofTest.has(subject) : this.ofError.has(subject);
  }

  /** Warnings for entries that are no longer needed. */
  outdated(verdicts: readonly Verdict[]): Problem[] {
    const cure = "Remove it from the known failures with --update-known-failures.";
    return [
      ...verdicts
        .filter(({ test, status }) => status === "passed" && this.has(test))
        .map(({ test }) =>
          problemAt(
            { file: test.page, line: test.line },
            "fixed-known-failure",
            `this known failure now passes. ${cure}`,
          ),
        ),
      ...Array.from(this.stale, ({ page, about }) =>
        problemAt(
          { file: page, line: 1 },
          "stale-known-failure",
          `the known failure "${about}" is no longer here. ${cure}`,
        ),
      ),
    ];
  }

  /** What failed in this run, and the entries for whatever it did not run. */
  updated(verdicts: readonly Verdict[]): KnownEntry[] {
    // A test that only this cluster skips may still fail on the one that the gate uses.
    const judged = verdicts.filter(({ status, test }) => status !== "skipped" || test.skip !== undefined);
    const replaced = new Set([
      ...judged.map(({ test }) => this.ofTest.get(test)),
      ...this.ofError.values(),
      ...this.stale,
    ]);
    return [
      ...this.entries.filter((entry) => !replaced.has(entry)),
      ...verdicts.filter(({ status }) => status === "failed").map(({ test }) => entryOf(test)),
      ...this.errors.map((error) => ({
        page: error.page,
        about: shortened(withoutLines(error.message), 60),
        error: errorDigest(error),
      })),
    ];
  }

  /** An entry covers one test. One that was edited keeps it, as long as no other test opens the same way. */
  private matchTests(tests: readonly Test[], entries: readonly KnownEntry[]): void {
    for (const entry of entries) {
      if (!("test" in entry)) continue;
      const alike = tests.filter(({ digests }) => digests.opening === entry.test);
      const exact = alike.filter((test) => test.digests.whole === entry.content && !this.ofTest.has(test));
      const test =
        exact.find((twin) => aboutOf(twin) === entry.about) ?? exact[0] ?? (alike.length === 1 ? alike[0] : undefined);
      if (test && !this.ofTest.has(test)) this.ofTest.set(test, entry);
    }
  }
}

function entryOf(test: Test): KnownEntry {
  return { page: test.page, about: aboutOf(test), test: test.digests.opening, content: test.digests.whole };
}

function aboutOf(test: Test): string {
  if (test.name !== `line_${test.line}`) return test.name;
  const request = test.stages
    .flatMap(({ role, steps }) => (role === "example" ? steps : []))
    .find((step) => step.kind === "request");
  return [test.title, request && shortened(formatRequest(request), 60)].filter(Boolean).join(": ");
}

function withoutLines(message: string): string {
  return message.replace(/\bline \d+/g, "line N");
}

/** Its first sentence only: the advice after it depends on what else there is in the docs. */
function errorDigest({ message }: Problem): string {
  return digest(withoutLines(message).split(/\.\s/)[0] ?? "");
}
