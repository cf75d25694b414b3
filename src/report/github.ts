import fs from "node:fs";
import { messageOf } from "../errors.js";
import type { Problem } from "../text/problem.js";
import { printable, printableLine } from "../text/terminal.js";
import { counted, shortened } from "../text/wording.js";
import type { Reporter, ReporterContext } from "./events.js";
import { failureLines } from "./failure-text.js";
import { type Fold, foldSentence, foldWarnings, openFolds, type Root } from "./folds.js";
import { type Annotation, formatAnnotation, jobSummary } from "./github-summary.js";
import {
  followersLine,
  formatTest,
  isAboutShards,
  outcomeOf,
  placeOfFailure,
  repositoryPath,
  STOPPED,
} from "./outcome.js";
import { type NextStep, nextSteps, provedLines } from "./overview.js";
import { totalsLine } from "./pretty-summary.js";
import { passes, type Report, type TestResult } from "./report.js";

/** The runner keeps this many annotations of each level for a step, and drops the others without a word. */
const MOST_ANNOTATIONS = 10;
const LONGEST_MESSAGE = 4096;
const LONGEST_TITLE = 255;
/** A larger summary is not shown at all. */
const SUMMARY_BYTES = 1024 * 1024;

export function githubReporter(context: ReporterContext): Reporter {
  return (event) => {
    if (event.type !== "end") return;
    const { report } = event;
    const annotations = annotationsOf(report, context);
    const totals = totalsLine(report, context.command);
    const proved = context.command === "lint" ? [] : provedLines(report);
    const steps = annotations.steps.map(
      ({ count, sentence, details }) => `${count} ${sentence}.${details && ` ${details}.`}`,
    );
    const lines = [...commands("error", annotations.errors), ...commands("warning", annotations.warnings)];
    const trouble = appendToSummary((room) =>
      jobSummary({ ...annotations, steps, totals: [totals, ...proved], passes: passes(report) }, room),
    );
    const cut = [annotations.errors, annotations.warnings].flatMap((all) => all.slice(MOST_ANNOTATIONS)).length;
    if (cut > 0) {
      const message = `GitHub shows ${MOST_ANNOTATIONS} errors and ${MOST_ANNOTATIONS} warnings. The job summary and the log have the other ${cut}.`;
      lines.push(command("notice", { title: "docs-test", message }));
    }
    context.write(
      [
        ...lines,
        ...trouble,
        ...[...steps, ...proved, totals].map((line) => printableLine(`docs-test: ${line}`)),
        "",
      ].join("\n"),
    );
  };
}

function annotationsOf(
  report: Report,
  context: ReporterContext,
): Readonly<Record<"errors" | "warnings" | "known", readonly Annotation[]>> & { readonly steps: readonly NextStep[] } {
  const { stopped, errors, failures } = outcomeOf(report);
  const ofProblem = (problem: Problem): Annotation => {
    const { page, line, message, rule } = problem;
    const title = rule ? `docs-test: ${rule}` : "docs-test";
    return isAboutShards(problem)
      ? { title, message: `${page}: ${message}` }
      : { at: { file: repositoryPath(page, report, context), line }, title, message };
  };
  const ofTest = (test: TestResult): Annotation => {
    const { page, line } = placeOfFailure(test);
    const which = page === test.page ? formatTest(test) : `${test.page}:${test.line}`;
    return {
      at: { file: repositoryPath(page, report, context), line },
      title: `${test.flaky ? "Flaky" : "Failed"}: ${which}`,
      message: test.failure?.message ?? "failed",
      details: test.failure && failureLines(test.failure).join("\n"),
    };
  };
  const ofRoot = ({ test, followers }: Root): Annotation[] => {
    if (context.showAll || followers.length === 0) return [test, ...followers].map(ofTest);
    const annotation = ofTest(test);
    return [{ ...annotation, details: `${annotation.details}\n\n${followersLine(followers)}` }];
  };
  const open = openFolds(failures, context.showAll);
  const ofFold = (fold: Fold): Annotation[] => {
    if (open.includes(fold)) return fold.roots.flatMap(ofRoot);
    const all = fold.roots.flatMap(({ test, followers }) => [test, ...followers]).map(ofTest);
    return [folded(`Failed: ${counted(fold.count, "test")}`, `${fold.count} ${foldSentence(fold)}`, all)];
  };
  return {
    steps: failures.folds.length > 0 ? nextSteps(failures) : [],
    errors: [
      ...(stopped ? [{ title: "docs-test", message: STOPPED }] : []),
      ...errors.map(ofProblem),
      ...failures.ofPages.flatMap(ofRoot),
      ...failures.folds.flatMap(ofFold),
    ],
    warnings: foldWarnings(report.warnings, context.showAll || context.command === "lint").flatMap(
      ({ code, shown, folded: rest }) => [
        ...shown.map(ofProblem),
        ...(rest.length > 0
          ? [folded(`docs-test: ${code}`, `${rest.length} more of ${code}`, rest.map(ofProblem))]
          : []),
      ],
    ),
    known: [
      ...report.errors.filter(({ known }) => known).map(ofProblem),
      ...report.tests.filter(({ status, known }) => status === "failed" && known).map(ofTest),
    ],
  };
}

/** One annotation for many, at the place of the first. */
function folded(title: string, message: string, all: readonly Annotation[]): Annotation {
  return {
    at: all[0]?.at,
    title,
    message,
    details: [message, "", ...all.map(formatAnnotation)].join("\n"),
    count: all.length,
  };
}

function commands(level: "error" | "warning", annotations: readonly Annotation[]): string[] {
  return annotations.map((annotation, index) =>
    index < MOST_ANNOTATIONS ? command(level, annotation) : printableLine(`${level}: ${formatAnnotation(annotation)}`),
  );
}

function command(level: "error" | "warning" | "notice", { at, title, message, details }: Annotation): string {
  const percentEncoded = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
  const properties = Object.entries({ ...at, title: shortened(printableLine(title), LONGEST_TITLE) }).map(
    ([key, value]) => `${key}=${percentEncoded(printableLine(String(value)), /[%:,]/g)}`,
  );
  const data = percentEncoded(shortened(printable(details ?? message), LONGEST_MESSAGE), /[%\n]/g);
  return `::${level} ${properties.join(",")}::${data}`;
}

/** Gives a line for the log if it cannot: the verdict does not depend on the summary. */
function appendToSummary(markdown: (room: number) => string): string[] {
  const file = process.env.GITHUB_STEP_SUMMARY;
  if (!file) return [];
  try {
    fs.appendFileSync(file, markdown(SUMMARY_BYTES - (fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0)));
    return [];
  } catch (error) {
    return [printableLine(`docs-test: cannot write the job summary: ${messageOf(error)}`)];
  }
}
