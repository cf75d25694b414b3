import path from "node:path";
import picocolors from "picocolors";
import type { Problem } from "../text/problem.js";
import { formatDuration, printableLine } from "../text/terminal.js";
import { counted } from "../text/wording.js";
import type { ReporterContext } from "./events.js";
import { type Colors, failureLines } from "./failure-text.js";
import { isEchoOfError, type Report, type TestResult } from "./report.js";

/** `file:line`, relative to the working folder, so that a terminal or an editor can open it. */
export function placeText({ root, cwd }: ReporterContext, file: string, line?: number): string {
  return printableLine(`${path.relative(cwd, path.resolve(root, file))}${line === undefined ? "" : `:${line}`}`);
}

/** What the `pretty` reporter prints when a run ends. */
export function summaryLines(report: Report, context: ReporterContext, colors: Colors): string[] {
  const at = (file: string, line: number): string => placeText(context, file, line);
  const problem = (label: string) => (found: Problem) =>
    `${at(found.page, found.line)}: ${label} ${printableLine(found.message)}${found.rule ? colors.dim(` [${printableLine(found.rule)}]`) : ""}`;
  const failed = report.tests.filter(({ status }) => status === "failed");
  const newErrors = report.errors.filter(({ known }) => !known);
  const paragraphs = [
    report.warnings.map(problem(colors.yellow("warning:"))),
    (report.updates ?? []).flatMap(({ page, line, written, reason }) => {
      const notes = reason?.split("\n").map(printableLine) ?? [];
      if (written) return [`${at(page, line)}: ${colors.green("updated")}`, ...notes.map((note) => `  ${note}`)];
      return [`${at(page, line)}: ${colors.yellow("not updated:")} ${notes.join(" ")}`];
    }),
    report.tests
      .filter(({ wouldPass }) => wouldPass)
      .map(({ page, line }) => `${at(page, line)}: ${colors.green("would pass")} if it were not skipped`),
    ...failed
      .filter((test) => !test.known && !isEchoOfError(test, newErrors))
      .map((test) => failureParagraph(test, at, colors)),
    newErrors.map(problem(colors.red("error:"))),
    [totalsLine(report, context.command, colors)],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index === 0 && context.command !== "check" ? lines : ["", ...lines]));
}

function failureParagraph(test: TestResult, at: (file: string, line: number) => string, colors: Colors): string[] {
  const { page, name, line, title, failure, flaky } = test;
  const place = at(failure?.file ?? page, failure?.line ?? line);
  const which = (failure?.file ?? page) === page ? printableLine(name) : `${at(page, line)}`;
  const heading = `${colors.red(colors.bold(flaky ? "FLAKY" : "FAIL"))} ${colors.bold(place)} ${colors.dim(`(${which}${title ? `, ${printableLine(title)}` : ""})`)}`;
  return [heading, ...(failure ? failureLines(failure, colors) : []).map((text) => text && `  ${text}`)];
}

export function totalsLine(
  report: Report,
  command: ReporterContext["command"],
  colors: Colors = picocolors.createColors(false),
): string {
  return command === "lint" ? lintTotals(report) : totals(report, colors);
}

function lintTotals({ errors, warnings }: Report): string {
  return `${counted(errors.length, "error")}, ${counted(warnings.length, "warning")}`;
}

function totals(
  { summary, tests, errors, warnings, incomplete, shard, seed, durationMs }: Report,
  colors: Colors,
): string {
  const withKnown = (text: string, all: readonly { readonly known?: boolean }[]): string => {
    const known = all.filter((item) => item.known).length;
    return (known < all.length ? colors.red : String)(known > 0 ? `${text} (${known} known)` : text);
  };
  const counts = [
    (summary.passed > 0 ? colors.green : String)(`${summary.passed} passed`),
    withKnown(
      `${summary.failed} failed`,
      tests.filter(({ status }) => status === "failed"),
    ),
    ...(summary.skipped > 0 ? [`${summary.skipped} skipped`] : []),
    ...(errors.length > 0 ? [withKnown(counted(errors.length, "error"), errors)] : []),
    ...(warnings.length > 0 ? [counted(warnings.length, "warning")] : []),
  ];
  const notes = [
    shard && `shard ${shard.index}/${shard.total}`,
    seed !== undefined && `seed ${seed}`,
    durationMs !== undefined && formatDuration(durationMs),
  ].filter(Boolean);
  return `${counts.join(", ")}${notes.length > 0 ? colors.dim(` (${notes.join(", ")})`) : ""}${incomplete ? colors.yellow(" - incomplete: the run was stopped") : ""}`;
}
