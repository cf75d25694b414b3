import { isReadMethod } from "../cluster/service/writes.js";
import { stepsOf, type Test } from "../plan/test.js";
import type { Verdict } from "./verdict.js";

const HOW_TO_ALLOW = 'Only reads are sent to a service at a URL, unless the configuration has "writes: true".';

export function writesToService(test: Test): boolean {
  return stepsOf(test).some((step) => step.kind === "request" && !isReadMethod(step.method));
}

/** Why a service that only takes reads cannot run the test, if it cannot. */
export function unsentWrite(test: Test): string | undefined {
  return writesToService(test) ? `it writes. ${HOW_TO_ALLOW}` : undefined;
}

/** A test that fails without what the earlier ones of its page would have written says nothing of the page. */
export function excusedByUnsentWrite(verdict: Verdict, page: readonly Test[]): Verdict {
  const { test, durationMs } = verdict;
  if (verdict.status !== "failed" || !test.inOrder) return verdict;
  const unsent = page.findLast((other) => other.line < test.line && other.skip === undefined && writesToService(other));
  if (!unsent) return verdict;
  const reason = `it does not pass here, and may need the write on line ${unsent.line}. ${HOW_TO_ALLOW}`;
  return { test, durationMs, status: "skipped", reason };
}
