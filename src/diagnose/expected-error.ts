import type { Entry } from "../json/node.js";
import type { RequestStep, Test } from "../plan/test.js";
import { lineCount, lineText, type SourceFile } from "../text/source-file.js";
import { type FailedTest, resultOf } from "./failed-test.js";

const ERROR = String.raw`(?:[\w\x60*'"-]+ ){0,4}?[\w\x60]*(?:error|exception)\b(?! (?:handl|log|field|count|rate))`;
const ANNOUNCEMENTS = new RegExp(
  [
    String.raw`\b(?:will|should|must|would|expected to|going to) (?:\w+ )?fail\b`,
    String.raw`\b(?:request|query|call|command|operation|search|attempt|example|indexing|this|it|document) (?:\w+ )?fails\b`,
    String.raw`\bfails (?:with|because|since|as)\b`,
    String.raw`\b(?:is|are|be|gets?) (?:\w+ )?(?:rejected|refused|denied)\b|\b(?:rejects|refuses)\b`,
    String.raw`\b(?:returns?|results? in|throws?|causes?|produces?|raises?|gives?|gets?|receives?|(?:responds?|answers?) with|triggers?) (?:an?|the following|this) ${ERROR}`,
    String.raw`\b(?:an?|the following) ${ERROR} is (?:returned|thrown|raised)`,
  ].join("|"),
  "i",
);
/** Such a sentence tells of what could happen, or of what does not. */
const HYPOTHETICAL =
  /\b(if|unless|otherwise|whether|without|instead of|rather than|no longer|never|by default)\b|(\bnot|n't) (\w+ )?(fail|reject|refus|return|throw|caus)/i;
const MARKUP = /^\s*($|\{%.*%\}\s*$|\{:.*\}\s*$|<!--|\/\/|% |\[.*\]\s*$|<\/?\w+[^>]*>\s*$|<\d+> )/;
const BOUNDARY = /^\s*(#{1,6} |={1,6} |```|~~~|-{4,}\s*$)/;
const MOST_LINES = 12;

/**
 * Whether the page shows an error as the response to this request, or says beside its block that it fails.
 * With `about`, only where those words come with it.
 */
export function expectsError(request: RequestStep, test: Test, page: FailedTest["page"], about = /^/): boolean {
  const shown = resultOf(request, test)?.expected;
  const isError = ({ key, value }: Entry): boolean => key === "error" || (key === "errors" && value.kind === "list");
  if (shown?.root.kind === "map") return shown.root.entries.some(isError) && about.test(shown.text.text);
  const planned = page.snippets.find(
    ({ steps }) => steps.findLast(({ kind }) => kind === "request")?.at === request.at,
  );
  if (!planned) return false;
  const { source, firstLine, lastLine } = planned.snippet;
  const before = sentencesFrom(source, firstLine - 1, -1).slice(-2);
  const [after, ...rest] = sentencesFrom(source, lastLine + 1, 1);
  // A paragraph that leads into the next request is about that one.
  const next = page.snippets[page.snippets.indexOf(planned) + 1];
  const leadsOn =
    next?.role === "test" &&
    (rest.at(-1) ?? after)?.endsWith(":") &&
    isNextBlock(source, lastLine, next.snippet.firstLine);
  const sentences = after === undefined || (leadsOn && rest.length === 0) ? before : [...before, after];
  return sentences.some(
    (sentence) => ANNOUNCEMENTS.test(sentence) && about.test(sentence) && !HYPOTHETICAL.test(withoutReason(sentence)),
  );
}

/** "It is rejected because it cannot be stored without coercion" tells what does happen. */
function withoutReason(sentence: string): string {
  return sentence.replace(/(?<=\w) because .*/i, "");
}

function isNextBlock(source: SourceFile, from: number, to: number): boolean {
  const between = Array.from({ length: Math.max(0, Math.min(to - from - 1, 4 * MOST_LINES)) }, (_, index) =>
    lineText(source, from + 1 + index),
  );
  return !between.some((line) => BOUNDARY.test(line));
}

/** The sentences of the nearest paragraph in that direction, unless a heading or a block comes first. */
function sentencesFrom(source: SourceFile, start: number, direction: 1 | -1): string[] {
  const lines: string[] = [];
  for (
    let line = start;
    line >= 1 && line <= lineCount(source) && Math.abs(line - start) < MOST_LINES;
    line += direction
  ) {
    const text = lineText(source, line).slice(0, 2000);
    if (BOUNDARY.test(text) || (lines.length > 0 && MARKUP.test(text))) break;
    if (!MARKUP.test(text)) lines.push(text.trim());
  }
  const paragraph = (direction === 1 ? lines : lines.toReversed()).join(" ");
  return paragraph.split(/(?<=[.!?])\s+/).filter(Boolean);
}
