import { nodeValue } from "../json/node.js";
import { isMap, toJson, type Value } from "../json/value.js";
import { type Difference, formatPath } from "../match/difference.js";
import { placeOfDifference } from "../run/compare.js";
import type { Mismatch } from "../run/failure.js";
import { lineText } from "../text/source-file.js";
import { nearest, pastedCharacterNote, shortened } from "../text/wording.js";
import type { ReportedDifference } from "./report.js";

const MOST_DIFFERENCES = 500;
const LONGEST_VALUE = 2000;

export function describeMismatch(mismatch: Mismatch): ReportedDifference[] {
  if (mismatch.kind === "empty") return [];
  if (mismatch.kind === "values") {
    const shown = mismatch.differences.slice(0, MOST_DIFFERENCES);
    return shown.map((difference) => {
      const { file, line } = placeOfDifference(difference, mismatch.expected.text);
      const path = [mismatch.prefix, formatPath(difference.path)].filter(Boolean).join(".");
      const sides = sidesOf(difference);
      const message = `${path && `${path}: `}${sentence(difference, sides, shown)}`;
      return { kind: difference.kind, path, file, line, ...sides, message };
    });
  }
  const { source, file, line } = mismatch.expected.text.locate(mismatch.line);
  const expected = shortened(lineText(source, line).trim(), LONGEST_VALUE);
  const { actual: row } = mismatch.difference;
  const actual = row === undefined ? undefined : shortened(row.trimEnd(), LONGEST_VALUE);
  const message =
    actual === undefined ? "the response ends before this line" : `the response has: ${shortened(actual, 300)}`;
  return [{ kind: "text", path: "", file, line, expected, actual, message }];
}

type Sides = Pick<ReportedDifference, "expected" | "actual">;

function sidesOf(difference: Difference): Sides {
  const json = (value: Value): string => shortened(toJson(value), LONGEST_VALUE);
  return {
    ...("expected" in difference && { expected: json(nodeValue(difference.expected)) }),
    ...("actual" in difference && { actual: json(difference.actual) }),
  };
}

function sentence(difference: Difference, { expected = "", actual = "" }: Sides, all: readonly Difference[]): string {
  switch (difference.kind) {
    case "changed": {
      const reference = difference.expected.kind === "value" && difference.expected.reference;
      const [wanted, found] = aroundFirstDifference(expected, actual);
      const note = pastedCharacterNote(actual) ? "" : pastedCharacterNote(expected);
      return `expected ${wanted}${reference ? ` (${reference})` : ""}, got ${found}${note && `.${note}`}`;
    }
    case "missing": {
      const siblings = all.flatMap((other) =>
        other.kind === "extra" && other.parent === difference.parent ? [String(other.path.at(-1))] : [],
      );
      const meant = difference.entry && nearest(difference.entry.key, siblings);
      return `not in the response${meant ? `. Did you mean "${meant}"?` : ""}`;
    }
    case "extra":
      return `only in the response, as ${isMap(difference.actual) || actual.length > 80 ? shortened(actual, 80) : actual}`;
    case "unresolved":
      return `${difference.expected.unresolved}; the response has ${shortened(actual)}`;
  }
}

/** Two long values, without the start that they share. */
function aroundFirstDifference(a: string, b: string): [string, string] {
  let shared = 0;
  while (shared < a.length && a[shared] === b[shared]) shared++;
  const cut = (text: string): string => shortened(shared > 50 ? `…${text.slice(shared - 20)}` : text, 100);
  return [cut(a), cut(b)];
}
