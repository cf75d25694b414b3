import picocolors from "picocolors";
import { printable, printableLine } from "../text/terminal.js";
import { shortened } from "../text/wording.js";
import type { CheckEvent, Reporter, ReporterContext } from "./events.js";
import type { Colors } from "./failure-text.js";
import { placeText, summaryLines } from "./pretty-summary.js";
import { bar, progressLines, progressStatus } from "./progress-text.js";
import { type ListedTest, summarize, type TestResult } from "./report.js";
import { StatusLine } from "./status-line.js";

/** A run of more tests gets a line for each page instead. */
const MOST_TEST_LINES = 40;

/** A progress bar in a terminal and plain lines elsewhere, then the failures in page order. */
export function prettyReporter(context: ReporterContext): Reporter {
  const colors = picocolors.createColors(context.colors);
  const status = new StatusLine(context);
  let progress = new Progress([], context, colors);
  return (event) => {
    switch (event.type) {
      case "planned":
        progress = new Progress(event.tests, context, colors);
        return;
      case "test": {
        const lines = progress.add(event.result);
        if (lines.length > 0) status.print(lines);
        if (context.terminal) status.show(progress.bar(), lines.length > 0);
        return;
      }
      case "end":
        status.clear();
        status.print(summaryLines(event.report, context, colors));
        progress = new Progress([], context, colors);
        return;
      default:
        if (event.type === "progress" && context.terminal)
          status.show(progress.hasBegun ? progress.bar() : progressStatus(event));
        else status.print(asideLines(event).map(event.type === "notice" ? String : colors.dim));
    }
  };
}

/** What goes on beside the tests. It is printed whichever reporters there are. */
export function asideLines(event: CheckEvent): string[] {
  if (event.type === "progress") return progressLines(event);
  if (event.type === "notice") return printable(event.message).split("\n");
  if (event.type === "log") return [`server: ${printableLine(event.line)}`];
  if (event.type !== "exchange") return [];
  const { request, response } = event;
  const quoted = (mark: string, texts: readonly (string | undefined)[]): string[] =>
    texts
      .flatMap((text) => (text ? printable(shortened(text.trimEnd(), 20_000)).split("\n") : []))
      .map((line) => `${mark} ${line}`);
  return [
    ...quoted(">", [`${request.method} ${request.target}`, request.body]),
    ...quoted(
      "<",
      response
        ? [String(response.status), ...response.warnings.map((warning) => `Warning: ${warning}`), response.text]
        : ["no response"],
    ),
  ];
}

class Progress {
  private readonly waiting = new Map<string, number>();
  private readonly finished = new Map<string, TestResult[]>();
  private done = 0;
  private failed = 0;

  constructor(
    private readonly planned: readonly ListedTest[],
    private readonly context: ReporterContext,
    private readonly colors: Colors,
  ) {
    for (const { page } of planned) this.waiting.set(page, (this.waiting.get(page) ?? 0) + 1);
  }

  get hasBegun(): boolean {
    return (
      this.done > 0 && [...this.finished.values()].some((results) => results.some(({ durationMs }) => durationMs > 0))
    );
  }

  /** Gives the lines to print for it. */
  add(result: TestResult): string[] {
    const { page, line, name, title, skipReason } = result;
    const results = this.finished.get(page) ?? [];
    this.finished.set(page, results);
    results.push(result);
    this.done++;
    if (isNewFailure(result)) this.failed++;
    if (this.planned.length <= MOST_TEST_LINES) {
      const about = skipReason ?? (name.startsWith("line_") ? title : name);
      return [
        `${this.mark([result])} ${placeText(this.context, page, line)}${about ? `  ${this.colors.dim(printableLine(about))}` : ""}`,
      ];
    }
    if (results.length !== this.waiting.get(page) || (this.context.terminal && !results.some(isNewFailure))) return [];
    const counts = Object.entries(summarize(results, [])).flatMap(([status, count]) =>
      count > 0 ? [`${count} ${status}`] : [],
    );
    return [`${this.mark(results)} ${placeText(this.context, page)}  ${this.colors.dim(counts.join(", "))}`];
  }

  bar(): string {
    return `${bar(this.done, this.planned.length)} ${this.done}/${this.planned.length}${this.failed > 0 ? `, ${this.failed} failed` : ""}`;
  }

  private mark(results: readonly TestResult[]): string {
    if (results.some(isNewFailure)) return this.colors.red("fail ");
    if (results.some(({ known }) => known)) return this.colors.yellow("known");
    return results.some(({ status }) => status === "passed") ? this.colors.green("pass ") : this.colors.dim("skip ");
  }
}

function isNewFailure({ status, known }: TestResult): boolean {
  return status === "failed" && !known;
}
