import picocolors from "picocolors";
import { printable, printableLine } from "../text/terminal.js";
import { counted } from "../text/wording.js";
import type { FailureReport, ReportedDifference } from "./report.js";

export type Colors = ReturnType<typeof picocolors.createColors>;

const MOST_SHOWN = 12;

/** A failure as lines of text: what happened, a code frame with each difference at its line, and what to do. */
export function failureLines(failure: FailureReport, colors: Colors = picocolors.createColors(false)): string[] {
  const { differences = [], excerpt = [], hint, log, reproduce } = failure;
  const shown = differences.slice(0, MOST_SHOWN);
  const framed = shown.filter(
    ({ file, line }) => file === failure.file && excerpt.some((entry) => entry.line === line),
  );
  const elsewhere = shown.filter((difference) => !framed.includes(difference));
  const paragraphs = [
    printable(headlineOf(failure)).split("\n"),
    frameLines(failure, framed, colors),
    elsewhere.map(({ file, line, message }) => printableLine(`${file}:${line}: ${message}`)),
    differences.length > shown.length
      ? [colors.dim(`… and ${counted(differences.length - shown.length, "more difference")}`)]
      : [],
    log ? ["The end of the server's log:", ...printable(log).trimEnd().split("\n").map(colors.dim)] : [],
    [
      ...(hint ? [colors.cyan(printableLine(hint))] : []),
      ...(reproduce ? [colors.dim(`Run it again: ${printableLine(reproduce)}`)] : []),
    ],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index === 0 ? lines : ["", ...lines]));
}

/** The message without its first difference, for where the differences follow. */
export function headlineOf({ message, differences }: FailureReport): string {
  const detail = `: ${differences?.[0]?.message}`;
  return message.endsWith(detail) ? message.slice(0, -detail.length) : message;
}

function frameLines(
  { excerpt = [], line: failing }: FailureReport,
  differences: readonly ReportedDifference[],
  colors: Colors,
): string[] {
  const width = String(excerpt.at(-1)?.line ?? "").length;
  const gutter = (mark: string, number: string): string => `${mark} ${colors.dim(`${number.padStart(width)} |`)}`;
  return excerpt.flatMap(({ line, text }, index) => {
    const notes = differences.filter((difference) => difference.line === line);
    const marked = line === failing || notes.length > 0;
    const code = printableLine(text.replaceAll("\t", "  "));
    const indent = " ".repeat(Math.min(40, Math.max(0, code.search(/\S/))));
    const skipped = index > 0 && excerpt[index - 1]?.line !== line - 1;
    return [
      ...(skipped ? [`  ${colors.dim("…".padStart(width))}`] : []),
      `${gutter(marked ? colors.red(">") : " ", String(line))} ${marked ? code : colors.dim(code)}`.trimEnd(),
      ...notes.map(
        ({ kind, message }) =>
          `${gutter(" ", "")} ${indent}${colors.red(`${kind === "extra" ? "+" : "^"} ${printableLine(message)}`)}`,
      ),
    ];
  });
}
