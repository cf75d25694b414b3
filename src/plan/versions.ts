import { type VersionRange, versionNumbers } from "../api/version.js";
import { type Location, ProblemError } from "../text/problem.js";

/** `all`, or ranges such as `" - 7.1.99, 7.5.0 - "`. */
export function readVersionRanges(text: string, at: Location): VersionRange[] {
  if (text.trim() === "all") return [{}];
  return text.split(",").map((range) => {
    const match = /^(\d+(?:\.\d+){0,2})?(?:-[a-z]+\d*)?\s*-\s*(\d+(?:\.\d+){0,2})?(?:-[a-z]+\d*)?$/i.exec(range.trim());
    if (!match)
      throw new ProblemError(
        at,
        "bad-version-range",
        `"${range.trim()}" is not a version range. Write "7.0.0 - 7.1.99", with either end open, or "all".`,
      );
    const [, from, to] = match;
    return { ...(from && { from: versionNumbers(from) }), ...(to && { to: versionNumbers(to) }) };
  });
}
