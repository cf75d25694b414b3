import fs from "node:fs";
import path from "node:path";
import type { Test } from "../plan/test.js";
import type { Page } from "../project/project.js";
import { allOf, type Failure, firstOf } from "../run/failure.js";
import { formatRequest } from "../run/http-request.js";
import type { Verdict } from "../schedule/verdict.js";
import { groupBy } from "../text/group-by.js";
import { type Problem, problemAt } from "../text/problem.js";
import { shortened } from "../text/wording.js";
import { failureDigests, testDigests, unreachedDigest } from "./digests.js";
import { ErrorTexts } from "./error-texts.js";
import type { KnownEntry, TestEntry } from "./known-failures-file.js";
import { isVersion1EntryOf } from "./version-1-errors.js";

/** The entries of a known-failures file, matched to the tests and errors of the pages that a run read. */
export class KnownFailures {
  private readonly ofTest = new Map<Test, TestEntry>();
  private readonly ofError = new Map<Problem, KnownEntry>();
  /** Entries for pages that were read, or are gone, and that fit nothing there. */
  private readonly stale: ReadonlySet<KnownEntry>;
  private readonly texts: ErrorTexts;

  constructor(
    private readonly entries: readonly KnownEntry[],
    private readonly pages: readonly Page[],
    private readonly errors: readonly Problem[],
    root: string,
  ) {
    this.texts = new ErrorTexts(pages, root);
    const byPage = new Map(groupBy(entries, ({ page }) => page).map((group) => [group[0].page, group]));
    for (const page of pages)
      this.matchTests(page, byPage.get(page.file.name)?.filter((entry) => "test" in entry) ?? []);
    const taken = new Set<KnownEntry>(this.ofTest.values());
    for (const error of errors) {
      const entry = byPage.get(error.page)?.find((known) => !taken.has(known) && this.isEntryOf(known, error));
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

  hasError(error: Problem): boolean {
    return this.ofError.has(error);
  }

  /** Whether the test failed, and in no other way than its entry records. */
  covers(verdict: Verdict): boolean {
    if (verdict.status !== "failed") return false;
    const entry = this.ofTest.get(verdict.test);
    return entry !== undefined && isWithin(entry, this.digestsOf(verdict.test, verdict.failure));
  }

  /** The verdict to report for a test that has an entry and fails in a further way: what is new comes first. */
  withNewFailureFirst(verdict: Verdict): Verdict {
    const entry = this.ofTest.get(verdict.test);
    if (verdict.status !== "failed" || !entry || verdict.test.problem || this.covers(verdict)) return verdict;
    const failures = allOf(verdict.failure);
    const fresh = failures.find((failure) => !isWithin(entry, failureDigests(verdict.test, failure)));
    const hint = `This failure is known, but the steps after it have changed, and it keeps them from being tested. Fix it, or run --update-known-failures.`;
    const failure = fresh
      ? firstOf(fresh, ...failures.filter((other) => other !== fresh))
      : { ...verdict.failure, hint };
    return { ...verdict, failure: failure ?? verdict.failure };
  }

  /** Warnings for entries that are no longer needed. */
  outdated(verdicts: readonly Verdict[]): Problem[] {
    const advice = "Remove it from the known failures with --update-known-failures.";
    return [
      ...verdicts
        .filter(({ test, status }) => status === "passed" && this.ofTest.has(test))
        .map(({ test }) =>
          problemAt(
            { file: test.page, line: test.line },
            "fixed-known-failure",
            `this known failure now passes. ${advice}`,
          ),
        ),
      ...Array.from(this.stale, ({ page, about }) =>
        problemAt(
          { file: page, line: 1 },
          "stale-known-failure",
          `the known failure "${about}" is no longer here. ${advice}`,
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
    const pages = new Map(this.pages.map((page) => [page.file.name, page]));
    return [
      ...this.entries.filter((entry) => !replaced.has(entry)),
      ...verdicts.flatMap((verdict) => {
        const page = pages.get(verdict.test.page);
        return page && verdict.status === "failed" ? [this.entryOf(verdict.test, verdict.failure, page)] : [];
      }),
      ...this.errors.map((error) => ({
        page: error.page,
        about: shortened(error.subject ?? this.texts.line(error), 60),
        code: error.code,
        content: this.texts.digest(error),
      })),
    ];
  }

  private entryOf(test: Test, failure: Failure, page: Page): TestEntry {
    const { opening, whole } = testDigests(test, page);
    const failures = this.digestsOf(test, failure).sort().join(" ");
    return { page: test.page, about: aboutOf(test), test: opening[0], content: whole[0], failures };
  }

  private digestsOf(test: Test, failure: Failure): string[] {
    if (test.problem) return [this.texts.digest(test.problem)];
    return [...allOf(failure).flatMap((each) => failureDigests(test, each)), ...unreachedDigest(test, failure)];
  }

  private isEntryOf(entry: KnownEntry, error: Problem): boolean {
    if ("code" in entry) return entry.code === error.code && entry.content === this.texts.digest(error);
    return "error" in entry && isVersion1EntryOf(entry, error, this.texts.quotable(error));
  }

  /** An entry belongs to one test. One that was edited keeps it, as long as no other test opens the same way. */
  private matchTests(page: Page, entries: readonly TestEntry[]): void {
    const tests = entries.length === 0 ? [] : page.tests.map((test) => ({ test, ...testDigests(test, page) }));
    const pairs = entries.flatMap((entry) => {
      const alike = tests.filter(({ opening }) => opening.includes(entry.test));
      return alike.flatMap(({ test, whole }) => {
        const rank = (entry.failures === undefined ? whole : [whole[0]]).indexOf(entry.content);
        if (rank < 0 && alike.length > 1) return [];
        return [
          { entry, test, distance: 2 * (rank < 0 ? whole.length : rank) + Number(aboutOf(test) !== entry.about) },
        ];
      });
    });
    const taken = new Set<TestEntry>();
    for (const { entry, test } of pairs.sort((a, b) => a.distance - b.distance)) {
      if (taken.has(entry) || this.ofTest.has(test)) continue;
      taken.add(entry);
      this.ofTest.set(test, entry);
    }
  }
}

/** An entry of version 1 does not say how its test failed. A failure that it has once covers only one. */
function isWithin({ failures }: TestEntry, digests: readonly string[]): boolean {
  const unused = failures?.split(" ");
  return !unused || digests.every((digest) => unused.includes(digest) && unused.splice(unused.indexOf(digest), 1));
}

function aboutOf(test: Test): string {
  if (test.name !== `line_${test.line}`) return test.name;
  const request = test.stages
    .flatMap(({ role, steps }) => (role === "example" ? steps : []))
    .find((step) => step.kind === "request");
  return [test.title, request && shortened(formatRequest(request), 60)].filter(Boolean).join(": ");
}
