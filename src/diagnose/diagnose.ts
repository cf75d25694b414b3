import { waitsForMoreNodes } from "../api/lack.js";
import { isSearchCluster, type ServerInfo } from "../cluster/cluster.js";
import { formatDirective } from "../extract/snippet.js";
import { itemsAt } from "../json/access.js";
import { member } from "../json/value.js";
import { catchName } from "../plan/catch.js";
import type { RequestStep, Test } from "../plan/test.js";
import type { Failure } from "../run/failure.js";
import { errorIn } from "../run/refusal.js";
import { formatDuration } from "../text/terminal.js";
import { expectsError } from "./expected-error.js";
import { curedBy, type Diagnosis, type FailedTest, following, requestOf, type Surroundings } from "./failed-test.js";
import { diagnoseFeature } from "./feature.js";
import { type EarlierRequest, History, requestsBefore } from "./history.js";
import { diagnoseIdleSubstitution } from "./idle-substitution.js";
import { diagnoseRefusal } from "./refused.js";
import { diagnoseServiceRefusal } from "./service.js";
import { diagnoseResult } from "./wrong-result.js";

/** Why a test failed, from what the server and the page say. What nothing else explains is the page's to fix. */
export function diagnose(test: Test, failure: Failure, surroundings: Surroundings): Diagnosis {
  const failed = { ...surroundings, test, failure };
  const found = causeOf(failed);
  const waited = requestOf(failed)?.eventuallyMs;
  const hints = [
    waited && `It was sent again and again for ${formatDuration(waited)}, and never held.`,
    found.hint ?? (found.cause === "page" ? failure.hint : undefined),
  ];
  return { ...found, hint: hints.filter(Boolean).join(" ") || undefined };
}

function causeOf(failed: FailedTest): Diagnosis {
  const { test, failure, server, page } = failed;
  if (test.problem || !server) return { cause: "page" };
  if (failure.log !== undefined)
    return curedBy(
      { code: "server", names: [] },
      "The end of the server's log may say why. If the example itself stops the server, skip it.",
    );
  if (failure.unanswered) return diagnoseSilence(failed, server);
  const first = page.tests.find(({ skip, problem }) => skip === undefined && !problem);
  const isInPageSetup = failure.stage && test.before.includes(failure.stage) && first?.before.includes(failure.stage);
  if (isInPageSetup && first && first.line < test.line)
    return { ...following(first), hint: "Fix the page's setup first." };
  const earlier = requestsBefore(failed);
  const request = requestOf(failed);
  const status = failure.response?.http.status ?? 0;
  const idle = diagnoseIdleSubstitution(failed);
  if (request && status >= 400) {
    const found = diagnoseError(request, status, server, earlier, failed);
    return found.cause === "feature" ? found : (idle ?? found);
  }
  const hidden = diagnoseHiddenFailure(request, server, earlier, failed);
  // Every step held, or the request got a warning that the page does not expect.
  const isAboutResult = request && (failure.step !== request || (request.catch && status > 0));
  if (hidden || idle || !isAboutResult || failure.suspect) return hidden ?? idle ?? { cause: "page" };
  return diagnoseResult(request, server, earlier, failed);
}

function diagnoseSilence({ failure, project }: FailedTest, server: ServerInfo): Diagnosis {
  const { unanswered, request, hint } = failure;
  const { cluster, service } = project.config;
  if (unanswered === "invalid" && (service ?? cluster).origin.kind === "url")
    return curedBy(
      { code: "environment", names: ["a server of docs-test's own"] },
      "Run it on a server that docs-test starts.",
    );
  if (unanswered === "invalid" || unanswered === "too-large") return { cause: "page" };
  if (request && isSearchCluster(server) && waitsForMoreNodes(request, server))
    return diagnoseFeature({ kind: "environment", name: "another number of nodes" }, cluster);
  return curedBy(
    { code: "server", names: [] },
    hint ?? "Run it again. If it fails again, --verbose shows the server's log.",
  );
}

function diagnoseError(
  request: RequestStep,
  status: number,
  server: ServerInfo,
  earlier: readonly EarlierRequest[],
  failed: FailedTest,
): Diagnosis {
  const { test, failure, page } = failed;
  const error = failure.response && errorIn(failure.response);
  const found = isSearchCluster(server)
    ? diagnoseRefusal({ request, status, error }, server, new History(earlier), failed)
    : diagnoseServiceRefusal(request, status, earlier);
  const mayBeMeant = !request.catch && (found.cause === "data" || found.cause === "page");
  if (!mayBeMeant || !expectsError(request, test, page)) return found;
  // The error that the page speaks of is seldom that its index is missing.
  if (
    found.cause === "data" &&
    !expectsError(request, test, page, /missing|exist|not.found|never|unknown|deleted|404/i)
  )
    return found;
  const directive = formatDirective(test.page, `TEST[catch:${catchName(status)}]`);
  return { cause: "page", hint: `The page tells of an error here. If this is the one, add ${directive}` };
}

/** A part of the work failed inside a 200, in this request or in an earlier one of the test. */
function diagnoseHiddenFailure(
  request: RequestStep | undefined,
  server: ServerInfo,
  earlier: readonly EarlierRequest[],
  failed: FailedTest,
): Diagnosis | undefined {
  const { suspect, response } = failed.failure;
  const [shard] = response?.isStructured ? itemsAt(errorIn(response), "_shards", "failures") : [];
  const refusal = request && shard ? { request, error: member(shard, "reason") } : suspect?.refusal;
  if (!refusal || !isSearchCluster(server)) return undefined;
  const found = diagnoseRefusal({ ...refusal, status: 200 }, server, new History(earlier), failed);
  return found.cause === "page" ? undefined : found;
}
