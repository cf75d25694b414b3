import { LIMITS } from "../limits.js";
import type { Template } from "./parse-replacement.js";
import { PatternLimitError } from "./pattern-error.js";
import type { Searcher } from "./searcher.js";

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Range {
  /** A string is literal text; a range is a group's place in the searched text. */
  readonly parts: readonly (string | Range)[];
}

/** One edit for each match, within limits on their number and on the text that they would make. */
export function collectEdits(searcher: Searcher, text: string, template: Template): readonly Edit[] {
  const needsGroups = template.some((part) => typeof part === "number" && part > 0);
  const maxEdits = LIMITS.values / Math.max(1, template.length);
  const edits: Edit[] = [];
  let length = text.length;
  for (let from = 0; from <= text.length; ) {
    const match = searcher.search(text, from, needsGroups);
    if (!match) break;
    if (edits.length >= maxEdits) {
      throw new PatternLimitError(`the substitution passes the limit of ${LIMITS.values} replaced parts`);
    }
    const [start, end] = [match.index, match.index + match[0].length];
    const parts = template.map((part) => (typeof part === "string" ? part : groupPart(searcher.place(match, part))));
    edits.push({ start, end, parts });
    for (const part of parts) length += typeof part === "string" ? part.length : part.end - part.start;
    length -= end - start;
    from = end === start ? end + 1 : end;
  }
  if (length > LIMITS.snippetLength) {
    throw new PatternLimitError(
      `the substitution makes the snippet pass the limit of ${LIMITS.snippetLength} characters`,
    );
  }
  return edits;
}

function groupPart(place: readonly [start: number, end: number] | undefined): string | Range {
  return place ? { start: place[0], end: place[1] } : "";
}
