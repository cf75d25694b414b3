import { type Location, ProblemError } from "../text/problem.js";
import { didYouMean } from "../text/wording.js";
import { checkPattern, slashedPattern } from "./patterns.js";
import type { Catch } from "./test.js";

export const CATCH_STATUSES: ReadonlyMap<string, number> = new Map([
  ["bad_request", 400],
  ["unauthorized", 401],
  ["forbidden", 403],
  ["missing", 404],
  ["request_timeout", 408],
  ["conflict", 409],
  ["gone", 410],
  ["unavailable", 503],
]);

export function readCatch(text: string, at: Location): Catch {
  const status = CATCH_STATUSES.get(text);
  if (status !== undefined) return { kind: "status", name: text, status };
  if (text === "request" || text === "param") return { kind: text };
  const pattern = slashedPattern(text);
  if (pattern === undefined) {
    const names = [...CATCH_STATUSES.keys(), "request", "param"];
    const advice = didYouMean(text, names) || ` Use a /pattern/ or one of ${names.join(", ")}.`;
    throw new ProblemError(at, "bad-catch", `unknown catch "${text}".${advice}`);
  }
  checkPattern(at, pattern);
  return { kind: "pattern", pattern };
}

/** The name that catches a status. */
export function catchName(status: number): string {
  return [...CATCH_STATUSES].find(([, known]) => known === status)?.[0] ?? "request";
}
