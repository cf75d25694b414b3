import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import MarkdownIt from "markdown-it";
import { mergeReports } from "../../../src/gate/merge.js";
import type { ReporterContext } from "../../../src/report/events.js";
import { githubReporter } from "../../../src/report/github.js";
import type { Report } from "../../../src/report/report.js";
import { failed, HOSTILE, passed, render, reportFullOf, reportOf } from "../../support/sample-reports.js";
import { docsTest, scratch } from "../../support/scratch.js";

const MEBIBYTE = 1024 * 1024;

/** The lines that a runner would obey. */
const commandsIn = (log: string): string[] => log.split(/[\r\n]/).filter((line) => /^\s*::|##\[/.test(line));

describe("the github reporter", () => {
  const outer = process.env.GITHUB_STEP_SUMMARY ?? "";
  let summaryFile = "";
  const summary = (): string => fs.readFileSync(summaryFile, "utf8");
  const commands = (parts: Partial<Report>, context: Partial<ReporterContext> = {}): string[] =>
    commandsIn(render(githubReporter, reportOf(parts), context));
  const failures = (count: number, hint = "Mend it.") =>
    Array.from({ length: count }, (_, index) => failed(`page-${index}.md`, 1, { message: "é".repeat(250), hint }));

  beforeEach(() => {
    summaryFile = path.join(scratch({}), "summary.md");
    process.env.GITHUB_STEP_SUMMARY = summaryFile;
  });
  after(() => {
    process.env.GITHUB_STEP_SUMMARY = outer;
  });

  it("prints one error for one failing test, on its failing line in the repository", () => {
    const tests = [passed("a.md", 1), failed("a,b: 100%.md", 10, { message: "50% off", hint: "Mend it." })];
    assert.deepEqual(commands({ tests, root: "docs" }), [
      "::error file=docs/a%2Cb%3A 100%25.md,line=15,title=Failed%3A line_10::50%25 off%0A%0AMend it.",
    ]);
    assert.match(summary(), /## docs-test failed.*1 passed, 1 failed.*docs\/a,b: 100%\.md:15.*Mend it\./s);
  });

  it("points into a set-up, and goes by the working folder outside a repository", () => {
    const tests = [failed("a.md", 1, { file: "../setups/birds.yml", line: 3 })];
    assert.deepEqual(commands({ tests, root: undefined }, { root: "/repo/docs" }), [
      "::error file=setups/birds.yml,line=3,title=Failed%3A a.md%3A1::wrong",
    ]);
  });

  it("says a fault once", () => {
    assert.deepEqual(commands({ tests: [failed("a.md", 1)], errors: [{ page: "a.md", line: 6, message: "wrong" }] }), [
      "::error file=a.md,line=6,title=docs-test::wrong",
    ]);
  });

  it("keeps known failures for the summary", () => {
    const errors = [{ page: "b.md", line: 2, message: "old", known: true }];
    assert.deepEqual(commands({ tests: [{ ...failed("a.md", 1), known: true }], errors }), []);
    assert.match(summary(), /## docs-test passed.*Known failures \(2\).*b\.md:2: old.*a\.md:6: wrong/s);
  });

  it("has an error for an incomplete run, and for a missing shard", () => {
    assert.match(commands({ incomplete: true }).join("\n"), /^::error title=docs-test::The run is incomplete.*$/);
    const report = reportOf({ shard: { index: 1, total: 2, run: "r" } });
    assert.deepEqual(commands(mergeReports([{ name: "1.json", report }])), [
      "::error title=docs-test%3A shards::1.json: shard 2/2 is missing from the reports to merge.",
    ]);
  });

  it("stops at ten annotations of a level, causes first, and leaves the rest to the summary", () => {
    const tests = [failed("effect.md", 9, { causedBy: 2 }), ...failures(24)];
    const warnings = tests.map(({ page }) => ({ page, line: 1, message: "odd" }));
    const printed = commands({
      tests,
      warnings: warnings.map((warning, index) => ({ ...warning, code: `code-${index}` })),
    });
    const levels = printed.map((line) => line.split(" ")[0]);
    assert.deepEqual(levels, [...Array(10).fill("::error"), ...Array(10).fill("::warning"), "::notice"]);
    assert.match(printed[0] ?? "", /file=page-0\.md/);
    assert.match(printed.at(-1) ?? "", /the other 30\.$/);
    for (const { page, failure } of tests) assert.ok(summary().includes(`${page}:${failure?.line}:`), page);
  });

  it("names every failure before it shows any in full, within what is left of the summary's size", () => {
    fs.writeFileSync(summaryFile, "x".repeat(MEBIBYTE / 2));
    commands({ tests: failures(500, "h".repeat(5000)) });
    assert.ok(fs.statSync(summaryFile).size <= MEBIBYTE);
    assert.match(summary(), /^x+\n.*hhhh.*page-499\.md:6/s);
  });

  it("counts what even the summary has no room for", () => {
    commands({ tests: failures(3000) });
    assert.ok(fs.statSync(summaryFile).size <= MEBIBYTE);
    const dropped = /no room for ([\d,]+) more/.exec(summary())?.[1]?.replace(",", "");
    assert.equal((summary().match(/page-\d+/g)?.length ?? 0) + Number(dropped), 3000);
  });

  it("still annotates when the summary cannot be written", () => {
    process.env.GITHUB_STEP_SUMMARY = path.dirname(summaryFile);
    const log = render(githubReporter, reportOf({ tests: [failed("a.md", 1)] }));
    assert.match(log, /^::error .*cannot write the job summary/s);
  });

  it("keeps text from pages and servers as text, in the log and in the summary", () => {
    const report = reportFullOf(HOSTILE);
    const log = render(githubReporter, { ...report, warnings: Array(11).fill(report.warnings[0]) }, { showAll: true });
    assert.equal(commandsIn(log).length, 2 + 10 + 1);
    assert.doesNotMatch(log, /[^\n -\uffff]|##\[/);
    const shown = new MarkdownIt({ html: true, linkify: true }).render(summary());
    const tags = new Set(shown.match(/(?<=<\/?)\w+/g));
    assert.deepEqual([...tags].sort(), ["br", "code", "details", "h2", "h3", "p", "pre", "summary"]);
  });

  it("annotates what lint finds, from any folder of the repository", async () => {
    const page = "[source,console]\n----\nGET /\n----\n// TEST[setup:nowhere]\n";
    const folder = scratch({ ".git/HEAD": "", "docs/docs-test.yml": "", "docs/a.adoc": page });
    const { code, stdout } = await docsTest(["lint", "--reporter", "github"], { cwd: path.join(folder, "docs") });
    assert.equal(code, 1);
    assert.match(stdout, /^::error file=docs\/a\.adoc,line=5,.*nowhere.*\ndocs-test: 1 error, 0 warnings\n$/);
  });
});
