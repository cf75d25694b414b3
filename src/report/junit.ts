import { create } from "xmlbuilder2";
import { groupBy } from "../text/group-by.js";
import { inPageOrder, type PageLine, type Problem, problemKey } from "../text/problem.js";
import { printable, printableLine } from "../text/terminal.js";
import type { Reporter, ReporterContext } from "./events.js";
import { failureLines } from "./failure-text.js";
import { formatProblem, formatTest, outcomeOf, placeOfFailure, repositoryPath, STOPPED } from "./outcome.js";
import { nextSteps, provedLines } from "./overview.js";
import { echoKey, isEchoOfError, type Report, type TestResult } from "./report.js";

interface Case extends PageLine {
  readonly name: string;
  readonly durationMs: number;
  /** Absent if it passed. GitLab shows only the `text`, so that repeats the `message`. */
  readonly result?: {
    readonly kind: "failure" | "error" | "skipped";
    readonly message: string;
    readonly text: string;
    readonly cause?: string;
  };
}

/** The suite of what belongs to no page. */
const RUN = "docs-test";

export function junitReporter(context: ReporterContext): Reporter {
  return (event) => {
    if (event.type === "end") context.write(`${toXml(event.report, context)}\n`);
  };
}

function toXml(report: Report, context: ReporterContext): string {
  const cases = casesOf(report, context);
  const totals = { name: RUN, ...countsOf(cases), ...(report.durationMs && { time: seconds(report.durationMs) }) };
  const suites = create({ version: "1.0", encoding: "UTF-8" }).ele("testsuites", totals);
  const warnings = new Map(groupBy(report.warnings, ({ page }) => page).map((group) => [group[0].page, group]));
  const byPage = new Map(groupBy(cases, ({ page }) => page).map((group) => [group[0].page, group]));
  const { errors, failures } = outcomeOf(report);
  const toFix = [...errors, ...failures.ofPages.map(({ test }) => test)].sort(inPageOrder).map(({ page }) => page);
  const first = [RUN, ...toFix].filter((page) => byPage.has(page));
  const overview = [
    ...(failures.folds.length > 0 ? nextSteps(failures) : []).map(({ count, sentence, details }) =>
      `${count} ${sentence}. ${details}`.trim(),
    ),
    ...(context.command === "lint" ? [] : provedLines(report)),
  ];
  for (const page of new Set([...first, ...byPage.keys(), ...warnings.keys(), ...(overview.length > 0 ? [RUN] : [])])) {
    const own = byPage.get(page) ?? [];
    const classname = attribute(page);
    const suite = suites.ele("testsuite", { name: classname, ...countsOf(own), skipped: count(own, "skipped") });
    const file = page === RUN ? {} : { file: attribute(repositoryPath(page, report, context)) };
    for (const { name, durationMs, result } of withDistinctNames(own)) {
      const element = suite.ele("testcase", { name: attribute(name), classname, ...file, time: seconds(durationMs) });
      if (result)
        element
          .ele(result.kind, {
            message: attribute(result.message),
            ...(result.cause && { type: attribute(result.cause) }),
          })
          .txt(content(result.text));
    }
    const lines = [
      ...(warnings.get(page) ?? []).map((warning) => `${page}:${warning.line}: warning: ${formatProblem(warning)}`),
      ...(page === RUN ? overview : []),
    ];
    if (lines.length > 0) suite.ele("system-out").txt(content(lines.join("\n")));
  }
  return suites.end({ prettyPrint: true });
}

function casesOf(report: Report, { command }: ReporterContext): Case[] {
  const { stopped, errors } = outcomeOf(report);
  const failed = report.tests.filter(({ status }) => status === "failed");
  const said = new Set(failed.map((test) => `${Boolean(test.known)} ${echoKey(test)}`));
  const isSaidByTest = (error: Problem): boolean =>
    said.has(`false ${problemKey(error)}`) || (error.known === true && said.has(`true ${problemKey(error)}`));
  const cases = [
    ...report.tests.map((test) => testCase(test, errors)),
    ...report.errors.filter((error) => !isSaidByTest(error)).map(errorCase),
  ].sort(inPageOrder);
  const ofRun = { page: RUN, line: 1, name: command, durationMs: 0 };
  if (stopped) return [{ ...ofRun, result: { kind: "error", message: STOPPED, text: STOPPED } }, ...cases];
  if (cases.length > 0) return cases;
  // Jenkins fails a build whose report has no cases.
  const message = "There was no test to run.";
  return [command === "lint" ? ofRun : { ...ofRun, result: { kind: "skipped", message, text: message } }];
}

function testCase(test: TestResult, errors: readonly Problem[]): Case {
  const { status, failure, known, flaky, skipReason = "skipped" } = test;
  const bare = { page: test.page, line: test.line, name: formatTest(test), durationMs: test.durationMs };
  if (status === "passed") return bare;
  if (status === "skipped") return { ...bare, result: { kind: "skipped", message: skipReason, text: skipReason } };
  const { page, line } = placeOfFailure(test);
  const label = `${known ? "known failure: " : ""}${flaky ? "flaky: " : ""}`;
  const text = `${page}:${line}: ${label}${failure ? failureLines(failure).join("\n") : status}`;
  const kind = known ? "skipped" : isEchoOfError(test, errors) ? "error" : "failure";
  return {
    ...bare,
    result: { kind, message: `${label}${failure?.message ?? status}`, text, ...(!known && { cause: failure?.cause }) },
  };
}

function errorCase(error: Problem): Case {
  const { page, line, known } = error;
  const message = `${known ? "known error: " : ""}${formatProblem(error)}`;
  const result = { kind: known ? "skipped" : "error", message, text: `${page}:${line}: ${message}` } as const;
  return { page, line, name: `error on line ${line}`, durationMs: 0, result };
}

/** GitLab keeps only the first of two cases with one name. */
function withDistinctNames(cases: readonly Case[]): Case[] {
  const taken = new Set<string>();
  return cases.map((item) => {
    let name = item.name;
    for (let number = 2; taken.has(name); number++) name = `${item.name} (${number})`;
    taken.add(name);
    return { ...item, name };
  });
}

function count(cases: readonly Case[], kind: NonNullable<Case["result"]>["kind"]): number {
  return cases.filter(({ result }) => result?.kind === kind).length;
}

function countsOf(cases: readonly Case[]): Readonly<Record<string, string | number>> {
  const time = seconds(cases.reduce((sum, { durationMs }) => sum + durationMs, 0));
  return { tests: cases.length, failures: count(cases, "failure"), errors: count(cases, "error"), time };
}

function seconds(ms: number): string {
  return (ms / 1000).toFixed(3);
}

function attribute(text: string): string {
  return content(printableLine(text));
}

/**
 * xmlbuilder2 leaves alone whatever looks like an entity, so ampersands are escaped for it. Jenkins and GitLab take
 * `[[ATTACHMENT|path]]` for a file to publish.
 */
function content(text: string): string {
  return printable(text)
    .replace(/[\p{Surrogate}\ufffe\uffff]/gu, "\ufffd")
    .replaceAll("[[ATTACHMENT|", "[\\[ATTACHMENT|")
    .replaceAll("&", "&amp;");
}
