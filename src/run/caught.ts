import { member, toText } from "../json/value.js";
import { CATCH_STATUSES, catchName } from "../plan/catch.js";
import type { Catch, RequestStep } from "../plan/test.js";
import { compileJavaPattern } from "../regex/java-pattern.js";
import { fail } from "./failure.js";
import { formatRequest } from "./http-request.js";
import { statusAndReason } from "./refusal.js";
import type { Response } from "./response.js";

/** Fails the step unless it got the error that its `catch` expects. */
export function checkCaught(step: RequestStep, expected: Catch, response: Response, succeeded: boolean): void {
  const { status } = response.http;
  const wanted = formatCatch(expected);
  if (succeeded) {
    const hint =
      status === 404 && step.method === "HEAD" ? "A HEAD that finds nothing is no error. Remove the catch." : undefined;
    fail(step.at, `${formatRequest(step)} should fail with ${wanted}, but it succeeded with ${status}.`, { hint });
  }
  if (status >= 400 && catches(expected, response)) return;
  const cure = `catch:${catchName(status)}`;
  const hint =
    expected.kind !== "pattern" && status >= 400 ? `If that is the error to show, write ${cure}.` : undefined;
  fail(step.at, `${formatRequest(step)} should fail with ${wanted}, but it failed with ${statusAndReason(response)}`, {
    hint,
  });
}

export function formatCatch(expected: Catch): string {
  if (expected.kind === "status") return `${expected.status} (${expected.name})`;
  if (expected.kind === "pattern") return `an error that matches /${expected.pattern}/`;
  return expected.kind === "any" ? "the error that the page shows" : "an error that has no catch of its own (request)";
}

function catches(expected: Catch, response: Response): boolean {
  const { status } = response.http;
  switch (expected.kind) {
    case "status":
      return status === expected.status;
    case "request":
      return [400, 410, 503].includes(status) || ![...CATCH_STATUSES.values()].includes(status);
    case "pattern": {
      const error = member(response.body, "error") ?? null;
      return error !== null && compileJavaPattern(expected.pattern).find(toText(error)) !== undefined;
    }
    case "any":
    case "param":
      return true;
  }
}
