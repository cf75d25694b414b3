import { isSearchCluster } from "../cluster/cluster.js";
import { diagnose } from "../diagnose/diagnose.js";
import type { Surroundings } from "../diagnose/failed-test.js";
import { formatPath } from "../match/difference.js";
import type { Test } from "../plan/test.js";
import type { Location } from "../text/problem.js";
import { otherError, unshownFailure } from "./failure-signs.js";
import type { Observation } from "./observe.js";
import { whyNotItsResult } from "./pairing.js";

/** Why the response must not be written into a wrong block: the page would pass, and would tell its reader a lie. */
export function objectionTo(observation: Observation, test: Test, surroundings: Surroundings): string | undefined {
  return (
    aboutFailure(observation, surroundings) ??
    aboutEarlierSteps(observation) ??
    whyNotItsResult(observation, surroundings.rules) ??
    aboutData(observation, test, surroundings)
  );
}

function aboutFailure({ request, response, failure }: Observation, { server }: Surroundings): string | undefined {
  const mismatch = failure?.mismatch;
  if (!mismatch || mismatch.kind === "text") return undefined;
  // An error that a catch names is the one that the page means.
  if (response.http.status >= 400) {
    const isOther = request?.catch?.kind === "any" && mismatch.kind === "values" && otherError(mismatch);
    return isOther ? "the request fails with another error than the page shows. Fix the request." : undefined;
  }
  const path = unshownFailure(mismatch, server && isSearchCluster(server) ? request?.path : undefined);
  return (
    path && `the response reports a failure at ${formatPath(path)}, and the page does not show it. Fix the request.`
  );
}

function aboutEarlierSteps({ step, request, response, doubts }: Observation): string | undefined {
  const where = ({ file, line }: Location): string => (file === step.at.file ? `line ${line}` : `${file}:${line}`);
  if (response.missedWrite && !request?.eventuallyMs)
    return `its request runs before the write on ${where(response.missedWrite.at)} is refreshed, so a reader gets another answer. Add ?refresh to that write.`;
  if (doubts.some(({ code }) => code === "refused-search"))
    return "its request gets an answer only because there is no index to search. Fix the request.";
  const failed = doubts.find(({ code, at }) => code === "hidden-failure" && at !== request?.at);
  return failed && `a part of the request on ${where(failed.at)} failed, so this answer may be wrong. Fix that first.`;
}

/** Docs with no directives often count on a data set, and an empty answer is not what their reader gets. */
function aboutData({ step, stage, failure }: Observation, test: Test, surroundings: Surroundings): string | undefined {
  const cause = failure && diagnose(test, { ...failure, step, stage }, surroundings).cause;
  if (cause === "feature") return "the server lacks something that the example needs.";
  return cause === "data" && !step.references
    ? "it shows data that this page never writes. Add that data first."
    : undefined;
}
