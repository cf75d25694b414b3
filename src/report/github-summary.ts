import { printable, printableLine } from "../text/terminal.js";
import { counted, shortened } from "../text/wording.js";
import { html } from "./html/markup.js";

export interface Annotation {
  /** `file` is relative to the repository. */
  readonly at?: { readonly file: string; readonly line: number };
  readonly title: string;
  readonly message: string;
  /** The message at length, in lines. */
  readonly details?: string;
  /** How many it stands for, if it folds several. */
  readonly count?: number;
}

interface Contents {
  readonly passes: boolean;
  /** A sentence each. */
  readonly totals: readonly string[];
  readonly steps: readonly string[];
  readonly errors: readonly Annotation[];
  readonly warnings: readonly Annotation[];
  readonly known: readonly Annotation[];
}

/** A piece of Markdown, and a longer one to use if there is room. */
interface Block {
  readonly brief: string;
  readonly full?: string;
  readonly isEntry?: boolean;
}

const LONGEST_LINE = 300;
const ROOM_FOR_LAST_LINE = 200;

export function formatAnnotation({ at, message }: Annotation): string {
  return shortened(at ? `${at.file}:${at.line}: ${message}` : message, LONGEST_LINE);
}

/** Markdown of at most `room` bytes. Naming every failure comes before showing any in full. */
export function jobSummary({ passes, totals, steps, errors, warnings, known }: Contents, room: number): string {
  const section = (heading: string, annotations: readonly Annotation[]): Block[] =>
    annotations.length === 0
      ? []
      : [
          { brief: `### ${heading} (${annotations.reduce((sum, { count = 1 }) => sum + count, 0)})\n\n` },
          ...annotations.map(entry),
        ];
  const blocks: Block[] = [
    {
      brief: `\n## docs-test ${passes ? "passed" : "failed"}\n\n${html`<p>${totals.map((line, index) => html`${index > 0 && html`<br>`}${printableLine(line)}`)}</p>`}\n\n`,
    },
    ...(steps.length > 0
      ? [{ brief: `${html`<ul>${steps.map((step) => html`<li><code>${printableLine(step)}</code></li>`)}</ul>`}\n\n` }]
      : []),
    ...section("Failures and errors", errors),
    ...section("Warnings", warnings),
    ...section("Known failures", known),
  ];
  let left = room - ROOM_FOR_LAST_LINE;
  if (left < 0) return "";
  const kept: Block[] = [];
  for (const block of blocks) {
    if (Buffer.byteLength(block.brief) > left) break;
    left -= Buffer.byteLength(block.brief);
    kept.push(block);
  }
  const texts = kept.map(({ brief, full = brief }) => {
    const growth = Buffer.byteLength(full) - Buffer.byteLength(brief);
    if (growth > left) return brief;
    left -= growth;
    return full;
  });
  const dropped = blocks.slice(kept.length).filter(({ isEntry }) => isEntry).length;
  if (dropped > 0) texts.push(`There is no room for ${counted(dropped, "more entry", "more entries")}.\n`);
  return texts.join("");
}

/** GitHub reads no Markdown in a line that opens with a block tag, and makes no links or mentions inside code. */
function entry(annotation: Annotation): Block {
  const line = html`<code>${printableLine(formatAnnotation(annotation))}</code>`;
  const details = printable(annotation.details ?? annotation.message);
  const longestRun = (details.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longestRun + 1);
  const full = `<details><summary>${line}</summary>\n\n${fence}text\n${details}\n${fence}\n\n</details>\n\n`;
  const saysMore = !formatAnnotation(annotation).endsWith(details);
  return { brief: `<div>${line}</div>\n\n`, ...(saysMore && { full }), isEntry: true };
}
