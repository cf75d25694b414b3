import assert from "node:assert/strict";
import path from "node:path";
import { KnownFailures } from "../../../src/gate/known-failures.js";
import { readKnownFailures } from "../../../src/gate/known-failures-file.js";
import { lintErrors } from "../../../src/lint/lint.js";
import { reportedProblems } from "../../../src/project/problems.js";
import { Selection } from "../../../src/project/selection.js";
import { DOCS, PAGES_WITH_ERRORS } from "../../fixtures/release-0.1.0/docs.js";
import { spelled } from "../../support/pages.js";
import { docsTest, repository, scratch } from "../../support/scratch.js";

const FIXTURES = path.join(repository, "test/fixtures/release-0.1.0");

describe("the files that release 0.1.0 wrote", () => {
  const entries = readKnownFailures(path.join(FIXTURES, "known-failures.yml"), "known-failures.yml");
  const cwd = scratch(DOCS);
  let pages = [];
  let errors = [];
  before(async () => {
    const selection = new Selection({ cwd });
    pages = (await selection.all()).map(({ page }) => page);
    ({ errors } = reportedProblems([...pages, await lintErrors(pages, selection.project)], selection.project.config));
  });
  /** The YAML parser's own sentence is not ours to reword. */
  const reworded = (error) => ({
    ...error,
    message: error.code === "invalid-yaml" ? error.message.replace(/^[^:]*/, "other words") : "other words",
  });

  it("cover each of their errors, whatever its message says today", () => {
    const today = errors.map(reworded);
    const known = new KnownFailures(entries, pages, today, cwd);
    assert.ok(today.length > 80);
    assert.deepEqual(spelled(errors.filter((_, index) => !known.hasError(today[index]))), []);
  });

  it("cover no other error, not even one of the same kind in the same place", () => {
    const covered = errors
      .filter(({ page }) => page in PAGES_WITH_ERRORS)
      .flatMap((error) => {
        const own = entries.filter(({ page }) => page === error.page).map((entry) => entry.error);
        return entries
          .filter((entry) => entry.error && !own.includes(entry.error))
          .filter((entry) => new KnownFailures([{ ...entry, page: error.page }], pages, [error], cwd).hasError(error))
          .map((entry) => `${entry.page} covers ${error.page}`);
      });
    assert.deepEqual(covered, []);
  });

  for (const [shards, wanted] of [
    [["shard-1.json", "shard-2.json"], 0],
    [["shard-1.json", "shard-2-failed.json"], 1],
    [["shard-1.json"], 1],
  ]) {
    it(`merge ${shards.join(" and ")} with exit code ${wanted}`, async () => {
      const { code, stderr } = await docsTest(["merge-reports", ...shards], { cwd: FIXTURES });
      assert.deepEqual([code, stderr], [wanted, ""]);
    });
  }
});
