import { reorderingsIn } from "../diagnose/order.js";
import { nodeValue } from "../json/node.js";
import { isMap, toJson, type Value } from "../json/value.js";
import { type Difference, formatPath, type Path } from "../match/difference.js";
import type { MatchRules } from "../match/match.js";
import { mismatchMessage, placeOfDifference } from "../run/compare.js";
import type { Mismatch } from "../run/failure.js";
import { lineText, type Place } from "../text/source-file.js";
import { nearest, pastedCharacterNote, shortened } from "../text/wording.js";
import type { ReportedDifference } from "./report.js";

const MOST_DIFFERENCES = 500;
const LONGEST_VALUE = 2000;

/** The differences to report. `message` counts them anew where many came down to one list in another order. */
export function describeMismatch(
  mismatch: Mismatch,
  rules: MatchRules,
): { readonly differences: ReportedDifference[]; readonly message?: string } {
  if (mismatch.kind !== "values") return { differences: mismatch.kind === "text" ? describeText(mismatch) : [] };
  const { prefix, expected } = mismatch;
  const { reorderings, others } = reorderingsIn(mismatch, rules);
  const described = (
    kind: ReportedDifference["kind"],
    inner: Path,
    { file, line }: Place,
    sides: Sides,
    words: string,
  ): ReportedDifference => {
    const path = [prefix, formatPath(inner)].filter(Boolean).join(".");
    return { kind, path, file, line, ...sides, message: `${path && `${path}: `}${words}` };
  };
  const shown = others.slice(0, MOST_DIFFERENCES);
  const differences = [
    ...shown.map((difference) => {
      const sides = sidesOf(difference);
      return described(
        difference.kind,
        difference.path,
        placeOfDifference(difference, expected.text),
        sides,
        sentence(difference, sides, shown),
      );
    }),
    ...reorderings.map(({ path, expected: list, order }) => {
      const numbered = (indices: readonly number[]): string =>
        shortened(`items ${indices.map((index) => index + 1).join(", ")}`, 120);
      const sides = { expected: numbered([...order.keys()]), actual: numbered(order) };
      return described(
        "order",
        path,
        expected.text.locate(list.start),
        sides,
        `the same items in another order. The response has ${sides.actual}`,
      );
    }),
  ];
  return {
    differences,
    ...(reorderings.length > 0 && { message: mismatchMessage(prefix, reorderings.length + others.length) }),
  };
}

function describeText(mismatch: Extract<Mismatch, { kind: "text" }>): ReportedDifference[] {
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
      const note = reference || pastedCharacterNote(actual) ? "" : pastedCharacterNote(expected.replace(/…$/, ""));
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
