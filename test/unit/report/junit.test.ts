import assert from "node:assert/strict";
import { create } from "xmlbuilder2";
import { mergeReports } from "../../../src/gate/merge.js";
import type { ReporterContext } from "../../../src/report/events.js";
import { junitReporter } from "../../../src/report/junit.js";
import type { Report } from "../../../src/report/report.js";
import { failed, HOSTILE, passed, render, reportFullOf, reportOf, skipped } from "../../support/sample-reports.js";

const xmlOf = (parts: Partial<Report>, context: Partial<ReporterContext> = {}): string =>
  render(junitReporter, reportOf(parts), context);

/** Each case as `name: result`. */
function cases(xml: string): string[] {
  return create(xml)
    .filter(({ node }) => node.nodeName === "testcase", false, true)
    .map((element) => {
      const result = element.find(({ node }) => !node.nodeName.startsWith("#"))?.node.nodeName;
      return `${/ name="(.*?)"/.exec(element.toString())?.[1]}: ${result ?? "passed"}`;
    });
}

describe("the junit reporter", () => {
  it("makes each page a suite and each test a case, with files relative to the repository", () => {
    const tests = [passed("a.md", 1, { title: "Birds" }), failed("a.md", 10), skipped("b.md", 3, "too slow")];
    assert.equal(
      xmlOf({ tests, root: "docs", durationMs: 1500 }),
      `<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="docs-test" tests="3" failures="1" errors="0" time="1.500">
  <testsuite name="a.md" tests="2" failures="1" errors="0" time="0.020" skipped="0">
    <testcase name="line_1, Birds" classname="a.md" file="docs/a.md" time="0.010"/>
    <testcase name="line_10" classname="a.md" file="docs/a.md" time="0.010">
      <failure message="wrong">a.md:15: wrong</failure>
    </testcase>
  </testsuite>
  <testsuite name="b.md" tests="1" failures="0" errors="0" time="0.000" skipped="1">
    <testcase name="line_3" classname="b.md" file="docs/b.md" time="0.000">
      <skipped message="too slow">too slow</skipped>
    </testcase>
  </testsuite>
</testsuites>
`,
    );
  });

  it("shows errors in pages as errors, each once and under a name of its own", () => {
    const errors = ["wrong", "second", "third"].map((message) => ({ page: "a.md", line: 6, message }));
    assert.deepEqual(cases(xmlOf({ tests: [failed("a.md", 1)], errors })), [
      "line_1: error",
      "error on line 6: error",
      "error on line 6 (2): error",
    ]);
  });

  it("shows an incomplete run and a missing shard as errors", () => {
    const tests = [passed("a.md", 1)];
    assert.deepEqual(cases(xmlOf({ tests, incomplete: true })), ["check: error", "line_1: passed"]);
    const merged = mergeReports([
      { name: "1.json", report: reportOf({ tests, shard: { index: 1, total: 2, run: "r" } }) },
    ]);
    assert.deepEqual(cases(xmlOf(merged)), ["error on line 1: error", "line_1: passed"]);
    assert.match(xmlOf(merged), /shard 2\/2 is missing/);
  });

  it("skips known failures and errors", () => {
    const errors = [{ page: "b.md", line: 2, message: "old", known: true }];
    const xml = xmlOf({ tests: [{ ...failed("a.md", 1), known: true }], errors });
    assert.deepEqual(cases(xml), ["line_1: skipped", "error on line 2: skipped"]);
    assert.match(xml, /message="known failure: wrong"/);
  });

  it("is red when only one of a test and its error is known", () => {
    const [test, error] = [failed("a.md", 1), { page: "a.md", line: 6, message: "wrong" }];
    assert.match(xmlOf({ tests: [test], errors: [{ ...error, known: true }] }), /<failure /);
    assert.match(xmlOf({ tests: [{ ...test, known: true }], errors: [error] }), /<error /);
  });

  it("always has a case, and keeps warnings as output", () => {
    const warnings = [{ page: "a.md", line: 2, message: "odd", rule: "near-directive" }];
    const xml = xmlOf({ warnings }, { command: "lint" });
    assert.deepEqual(cases(xml), ["lint: passed"]);
    assert.match(xml, /<system-out>a\.md:2: warning: odd \[near-directive\]</);
    assert.deepEqual(cases(xmlOf({})), ["check: skipped"]);
  });

  it("keeps text from pages and servers as text", () => {
    const xml = xmlOf(reportFullOf(HOSTILE));
    assert.doesNotMatch(xml, /[^\n -\ud7ff\ue000-\ufffd]/, "a character that XML forbids");
    assert.doesNotMatch(xml, /&(?!(amp|lt|gt|quot);)|<img|\]\]>|\[\[ATTACHMENT|^\s*::|##\[/m);
    assert.match(xml, /&amp;nbsp;&amp;amp;&amp;#1;/);
  });
});
