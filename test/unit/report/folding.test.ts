import assert from "node:assert/strict";
import { githubReporter } from "../../../src/report/github.js";
import { htmlReporter } from "../../../src/report/html/html.js";
import { jsonReporter } from "../../../src/report/json.js";
import { junitReporter } from "../../../src/report/junit.js";
import { prettyReporter } from "../../../src/report/pretty.js";
import { failed, passed, render, reportOf, skipped } from "../../support/sample-reports.js";

const cured = (page, cause, code, name) =>
  failed(page, 1, { message: `folded in ${page}`, cause, cure: { code, names: [name] } });
const follower = (page, line, causedBy) => failed(page, line, { message: "a follower", cause: "follows", causedBy });
const REPORT = reportOf({
  tests: [
    cured("a.md", "feature", "distribution", "opensearch-knn"),
    follower("a.md", 20, 1),
    follower("a.md", 30, 20),
    cured("b.md", "feature", "distribution", "opensearch-ml"),
    cured("c.md", "data", "index", "lakes"),
    cured("d.md", "data", "index", "ponds"),
    cured("e.md", "data", "index", "ponds"),
    passed("f.md", 1, { proof: "values" }),
    passed("f.md", 9, { proof: "status", doubts: ["hidden-failure"] }),
    skipped("f.md", 20, "why"),
    failed("z.md", 1, { message: "wrong on the page", cause: "page" }),
  ],
  untested: [{ page: "f.md", line: 30, reason: "why" }],
});

describe("failures that are not the page's", () => {
  for (const [name, reporter] of Object.entries({ prettyReporter, githubReporter, htmlReporter, junitReporter })) {
    it(`are counted by cure, after the page's own, by the ${name}`, () => {
      const text = render(reporter, REPORT);
      const plain = text.replace(/<[^>]*>/g, " ").replace(/\s+/g, " ");
      assert.match(plain, /4 need opensearch-knn or 1 other module or plugin: set cluster.distribution: full/);
      assert.match(plain, /3 use 2 indices.*cure the most for: ponds \(2\), lakes \(1\)/);
      assert.match(plain, /1 by value, 0 by shape, 1 by status only. Not tested: 1 skipped, 1 that no test covers/);
      assert.match(plain, /1 pass has a doubt: hidden-failure \(1\)/);
      assert.doesNotMatch(text.slice(0, text.indexOf("wrong on the page")), /folded in/);
    });
  }

  it("are summed up in the JSON report", () => {
    const { cures, proved } = JSON.parse(render(jsonReporter, REPORT));
    assert.deepEqual(
      cures.map(({ code, count }) => `${count} ${code}`),
      ["4 distribution", "3 index"],
    );
    assert.deepEqual(proved, {
      values: 1,
      shape: 0,
      status: 1,
      skipped: 1,
      untested: 1,
      doubts: { "hidden-failure": 1 },
    });
  });

  it("add up to the run's failures, with the tests that an error keeps from running", () => {
    const errors = [{ page: "y.md", line: 1, message: "not JSON", code: "invalid-body" }];
    const tests = [...REPORT.tests, failed("y.md", 1, { message: "not JSON", line: 1, cause: "page" })];
    assert.match(render(prettyReporter, reportOf({ tests, errors })), /the 9 failed tests.*1 has an error.* 9 failed/s);
  });

  it("are printed one by one only with --show-all, or where they are few", () => {
    const headings = (report, context) => render(prettyReporter, report, context).match(/^FAIL/gm).length;
    assert.equal(headings(REPORT), 1);
    assert.equal(headings(REPORT, { showAll: true }), 8);
    assert.equal(headings(reportOf({ tests: REPORT.tests.slice(0, 4) })), 2);
  });

  it("are not lost where what they follow from is known, or has a cure of a later release", () => {
    const tests = [{ ...failed("a.md", 1), known: true }, follower("a.md", 20, 1), cured("b.md", "data", "new", "x")];
    assert.match(render(prettyReporter, reportOf({ tests })), /folded in b\.md.*a follower/s);
  });
});

describe("the summary of a run", () => {
  it("folds many warnings by their code, but not for lint", () => {
    const warnings = Array.from({ length: 30 }, (_, line) => ({
      page: "a.md",
      line,
      message: "odd",
      code: line ? "common" : "rare",
    }));
    const text = render(prettyReporter, reportOf({ warnings }));
    assert.equal(text.match(/warning:/g).length, 4);
    assert.match(text, /26 more of common/);
    assert.equal(render(prettyReporter, reportOf({ warnings }), { command: "lint" }).match(/warning:/g).length, 30);
  });

  it("says what a warm cluster would save, only where the start was most of the run", () => {
    const text = (durationMs) => render(prettyReporter, reportOf({ serverStartMs: 9000, durationMs }));
    assert.match(text(10_000), /waited 9\.0 s .*cluster start.* about 1\.0 s/);
    assert.doesNotMatch(text(60_000), /cluster start/);
  });
});
