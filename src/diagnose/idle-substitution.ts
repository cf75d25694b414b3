import type { Substitution } from "../plan/test.js";
import { placeOfDifference } from "../run/compare.js";
import { lineText } from "../text/source-file.js";
import { shortened } from "../text/wording.js";
import type { Diagnosis, FailedTest } from "./failed-test.js";

/** A substitution that matches nothing is the cause if it is about the text that fails: they share a word. */
export function diagnoseIdleSubstitution({ failure, page }: FailedTest): Diagnosis | undefined {
  const { step, mismatch, at } = failure;
  const planned = page.snippets.find(({ steps }) => steps.some((other) => other.at === step?.at));
  const places =
    mismatch?.kind === "values"
      ? mismatch.differences.slice(0, 100).map((found) => placeOfDifference(found, mismatch.expected.text))
      : [at];
  const failing = new Set(places.flatMap(({ source, line }) => wordsOf(lineText(source, line))));
  const isAbout = ({ pattern, nonJson }: Substitution): boolean =>
    !nonJson && wordsOf(pattern.replace(/\\[a-zA-Z]/g, " ")).some((word) => failing.has(word));
  const idle = planned?.idle.find(isAbout);
  if (!idle) return undefined;
  const hint = `The substitution s/${shortened(idle.pattern, 60)}/ on line ${idle.at.line} matches nothing. Correct it: even a space counts.`;
  return { cause: "page", hint };
}

function wordsOf(text: string): string[] {
  return text.match(/\w{3,}/g) ?? [];
}
