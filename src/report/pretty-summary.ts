import path from "node:path";
import picocolors from "picocolors";
import type { Problem } from "../text/problem.js";
import { formatDuration, printableLine } from "../text/terminal.js";
import { counted } from "../text/wording.js";
import type { ReporterContext } from "./events.js";
import { type Colors, failureLines } from "./failure-text.js";
import { foldWarnings, openFolds, type Root, type SortedFailures } from "./folds.js";
import { followersLine, outcomeOf } from "./outcome.js";
import { nextSteps, provedLines, warmAdvice } from "./overview.js";
import type { Report, TestResult } from "./report.js";

/** With more failures than this, nobody fixes them all before they want the gate. */
const MANY_FAILURES = 20;

/** `file:line`, relative to the working folder, so that a terminal or an editor can open it. */
export function placeText({ root, cwd }: ReporterContext, file: string, line?: number): string {
  return printableLine(`${path.relative(cwd, path.resolve(root, file))}${line === undefined ? "" : `:${line}`}`);
}

/** What the `pretty` reporter prints when a run ends. */
export function summaryLines(report: Report, context: ReporterContext, colors: Colors): string[] {
  const at = (file: string, line: number): string => placeText(context, file, line);
  const problem = (label: string) => (found: Problem) =>
    `${at(found.page, found.line)}: ${label} ${printableLine(found.message)}${found.rule ? colors.dim(` [${printableLine(found.rule)}]`) : ""}`;
  const { errors, failures } = outcomeOf(report);
  const { showAll, command } = context;
  const inFull = ({ test, followers }: Root): string[][] =>
    showAll || followers.length === 0
      ? [test, ...followers].map((each) => failureParagraph(each, at, colors))
      : [[...failureParagraph(test, at, colors), `  ${followersLine(followers)}`]];
  const open = openFolds(failures, showAll);
  // To list them is all that `lint` is for.
  const warnings = foldWarnings(report.warnings, showAll || command === "lint");
  const paragraphs = [
    warnings.flatMap(({ code, shown, folded }) => [
      ...shown.map(problem(colors.yellow("warning:"))),
      ...(folded.length > 0
        ? [colors.dim(`  … and ${folded.length} more of ${printableLine(code)}. --show-all lists them.`)]
        : []),
    ]),
    (report.updates ?? []).flatMap(({ page, line, written, reason }) => {
      const notes = reason?.split("\n").map(printableLine) ?? [];
      if (written) return [`${at(page, line)}: ${colors.green("updated")}`, ...notes.map((note) => `  ${note}`)];
      return [`${at(page, line)}: ${colors.yellow("not updated:")} ${notes.join(" ")}`];
    }),
    report.tests
      .filter(({ wouldPass }) => wouldPass)
      .map(({ page, line }) => `${at(page, line)}: ${colors.green("would pass")} if it were not skipped`),
    ...failures.ofPages.flatMap(inFull),
    errors.map(problem(colors.red("error:"))),
    ...open.flatMap(({ roots }) => roots.flatMap(inFull)),
    nextStepLines(failures, open.length < failures.folds.length, context, colors),
    [
      ...(command === "lint" ? [] : [...warmAdvice(report), ...provedLines(report)].map(printableLine).map(colors.dim)),
      totalsLine(report, command, colors),
    ],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index === 0 && context.command !== "check" ? lines : ["", ...lines]));
}

/** The last screen: how many failures each cure ends. */
function nextStepLines(
  failures: SortedFailures,
  isFolded: boolean,
  context: ReporterContext,
  colors: Colors,
): string[] {
  const steps = nextSteps(failures, (page) => placeText(context, page));
  const total = steps.reduce((sum, { count }) => sum + count, 0);
  if (total === 1 || (failures.folds.length === 0 && total <= MANY_FAILURES)) return [];
  const width = Math.max(...steps.map(({ count }) => String(count).length)) + 2;
  const indented = (text: string): string[] =>
    wrapped(printableLine(text), (context.terminal?.columns ?? 120) - width - 2);
  return [
    colors.bold(`What the ${counted(total, "failed test")} need:`),
    ...steps.flatMap(({ code, count, sentence, details }) =>
      [
        ...indented(code === "page" || code === "error" ? `${sentence}: see above` : sentence),
        ...indented(details).map(colors.dim),
      ].map((line, index) => `${index === 0 ? colors.bold(String(count).padStart(width)) : " ".repeat(width)} ${line}`),
    ),
    ...(isFolded || total > MANY_FAILURES ? [""] : []),
    ...(isFolded ? ["To see each of them, add --show-all or --reporter html=report.html."] : []),
    ...(total > MANY_FAILURES && context.command === "check"
      ? [
          "To fail only on new ones, add --known-failures known.yml --update-known-failures once, then keep the first flag.",
        ]
      : []),
  ];
}

function wrapped(text: string, columns: number): string[] {
  return text.match(new RegExp(`\\S(?:.{0,${Math.max(20, columns) - 1}}(?=\\s|$)|\\S*)`, "g")) ?? [];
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
