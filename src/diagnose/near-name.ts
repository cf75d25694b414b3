import { distance } from "fastest-levenshtein";
import { isAnagram } from "../text/wording.js";

const LONGEST_NAME = 255;

/** The name that `name` is a slip for. It is stricter than a suggestion, since it decides who is to blame. */
export function nearName(name: string, known: Iterable<string>): string | undefined {
  return name.length > LONGEST_NAME ? undefined : [...known].find((other) => other !== name && isSlip(name, other));
}

function isSlip(a: string, b: string): boolean {
  const bare = (text: string): string => text.toLowerCase().replace(/[-_. ]/g, "");
  if (bare(a) === bare(b)) return true;
  // logs-01 and logs-02 are two of a series, and so are pond-a and pond-b.
  const series = (text: string): string => text.replace(/\d+|(?<=[-_.])[a-z]$/gi, "#");
  const length = Math.min(a.length, b.length);
  if (series(a) === series(b) || length < 4 || Math.abs(a.length - b.length) > 2) return false;
  const apart = distance(a, b);
  return apart === 1 || (apart === 2 && (length >= 10 || isAnagram(a, b)));
}
