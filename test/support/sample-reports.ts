import type { Reporter, ReporterContext } from "../../src/report/events.js";
import { type FailureReport, type Report, summarize, type TestResult } from "../../src/report/report.js";

/** Tries to be markup, a command or an escape in each format. */
export const HOSTILE =
  '</script></pre><img src=x onerror="document.title=1">]]>&nbsp;&amp;&#1;\n```\n# big\n::error::forged\r##[error]forged\x1b[2J\0\uffff\ud800[[ATTACHMENT|a]]';

export function passed(page: string, line: number, more: Partial<TestResult> = {}): TestResult {
  return { page, name: `line_${line}`, line, status: "passed", durationMs: 10, ...more };
}

export function skipped(page: string, line: number, skipReason: string): TestResult {
  return passed(page, line, { status: "skipped", durationMs: 0, skipReason });
}

/** It fails five lines below its first. */
export function failed(page: string, line: number, failure: Partial<FailureReport> = {}): TestResult {
  return passed(page, line, {
    status: "failed",
    failure: { message: "wrong", line: line + 5, file: page, ...failure },
  });
}

export function reportOf(parts: Partial<Report>): Report {
  const { tests = [], errors = [] } = parts;
  return { version: 1, tests, errors, warnings: [], summary: summarize(tests, errors), root: "", ...parts };
}

/** One failure, skipped test, error and warning, with `text` in each field that holds text. */
export function reportFullOf(text: string): Report {
  const sides = { expected: text, actual: `${text}!` };
  const failure = failed(text, 1, {
    ...{ message: text, hint: text, log: text, reproduce: text, excerpt: [{ line: 6, text }] },
    differences: [{ kind: "unresolved", path: text, file: text, line: 6, message: text, ...sides }],
  });
  const problem = { page: text, line: 1, message: text, rule: text };
  return reportOf({
    tests: [{ ...failure, name: text, title: text, id: text }, skipped(text, 20, text)],
    errors: [problem],
    warnings: [problem],
    unconverted: [{ page: `${text}/a.md`, line: 1 }],
    server: text,
    root: text,
  });
}

export function render(
  reporter: (context: ReporterContext) => Reporter,
  report: Report,
  context: Partial<ReporterContext> = {},
): string {
  const chunks: string[] = [];
  const write = (text: string): void => void chunks.push(text);
  reporter({ write, colors: false, root: "/repo", cwd: "/repo", command: "check", ...context })({
    type: "end",
    report,
  });
  return chunks.join("");
}
