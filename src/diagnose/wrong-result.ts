import { dependenceOf } from "../api/changes.js";
import { contextOf } from "../api/lack.js";
import { indicesOf } from "../api/request-kind.js";
import { isAboutMachine, isDocumentCount, isNeverThere, isNodeCount, listsStoredThings } from "../api/responses.js";
import { isSearchCluster, type ServerInfo } from "../cluster/cluster.js";
import { formatDirective } from "../extract/snippet.js";
import { isNumber } from "../json/value.js";
import type { Difference } from "../match/difference.js";
import type { RequestStep } from "../plan/test.js";
import { shortened } from "../text/wording.js";
import { diagnoseAbsentData } from "./absent-data.js";
import { eventsBehind, resourceEventsBehind } from "./dependence.js";
import { curedBy, type Diagnosis, type FailedTest, following } from "./failed-test.js";
import { diagnoseFeature } from "./feature.js";
import { type EarlierRequest, type Event, failedAmong, History } from "./history.js";
import { reorderingsIn } from "./order.js";
import { failedWriteBehind } from "./service.js";
import { testThatShows } from "./shown-id.js";
import { isFreeOrder, varies, volatilePathOf } from "./varying.js";

/** A page that shows this many more documents than it writes counts on a data set. A few more are a miscount. */
const MOST_MISCOUNT = 10;

/** The server accepted a request, and its answer is not what the page expects. */
export function diagnoseResult(
  request: RequestStep,
  server: ServerInfo,
  earlier: readonly EarlierRequest[],
  failed: FailedTest,
): Diagnosis {
  const { mismatch, regardlessOfData, step } = failed.failure;
  const page: Diagnosis = { cause: "page" };
  if (mismatch?.kind === "empty") return page;
  let steady: readonly Difference[] = [];
  if (mismatch?.kind === "values") {
    const { reorderings, others } = reorderingsIn(mismatch, step?.kind === "result" ? failed.rules : {});
    steady = others.filter((difference) => !varies(difference, request, earlier, server));
    if (steady.length === 0 && reorderings.length === 0) return varying(others, failed);
    if (steady.length === 0 && isSearchCluster(server) && reorderings.every((list) => isFreeOrder(list, request)))
      return curedBy(
        { code: "order", names: [] },
        "The server ranks these items alike, so their order can change. Add a sort to the request.",
      );
  }
  if (!isSearchCluster(server)) {
    const blamed = regardlessOfData ? undefined : failedWriteBehind(request, earlier);
    return blamed ? following(blamed) : page;
  }
  if (mismatch?.kind === "text" && isAboutMachine(request) && mismatch.difference.offset > 1)
    return curedBy(
      { code: "volatile", names: [] },
      "This table tells of the machine. Let patterns stand for its values, with TESTRESPONSE[s/…/…/].",
    );
  if (steady.some(({ kind, path }) => (kind === "missing" ? isNeverThere(request, path) : path.length === 0)))
    return page;
  if (steady.some((difference) => isNodeCount(difference.path) && excessOf(difference) > 0))
    return diagnoseFeature({ kind: "environment", name: "another number of nodes" }, failed.project.config.cluster);
  const history = new History(earlier);
  const context = contextOf(request);
  if (context && !testThatShows(context.name, earlier, true))
    return diagnoseAbsentData(context, request, history, failed);
  const events = eventsBehind(request, history);
  const blamed = failedAmong([...events, ...resourceEventsBehind(request, history)]);
  if (blamed) return following(blamed);
  const written = events.reduce((sum, { state, documents = 0 }) => sum + (state === "done" ? documents : 0), 0);
  const shown = Math.max(0, ...steady.map(documentsShown));
  const showsMore =
    steady.some(({ kind, path }) => kind === "missing" || isDocumentCount(path)) || mismatch?.kind === "text";
  const lacksDocuments =
    dependenceOf(request) === "documents" && (written === 0 ? showsMore : shown > 2 * written + MOST_MISCOUNT);
  const showsFarMore = (difference: Difference): boolean => excessOf(difference) > MOST_MISCOUNT;
  const lacksAll =
    listsStoredThings(request) &&
    !isAboutMachine(request) &&
    history.events.length === 0 &&
    (showsMore || steady.some(showsFarMore));
  if (!lacksDocuments && !lacksAll) return page;
  const astray = written === 0 ? writeAstray(events, history) : undefined;
  if (astray) {
    const hint = `The example on line ${astray.test.line} writes to ${astray.name}, and none writes to this index. Is that name right?`;
    return { cause: "page", hint };
  }
  const hint = "The result shows data that this page never writes. Write it in an example above, or in a setup.";
  return curedBy({ code: "content", names: indicesOf(request) }, hint);
}

/** The page defines the index that it reads, and straight after that writes to one that it has never defined. */
function writeAstray(events: readonly Event[], { events: all }: History): Event | undefined {
  const definition = events.findLast(({ does, state }) => does === "defines" && state === "done");
  const next = definition && all[all.indexOf(definition) + 1];
  return next?.does === "fills" && !all.some(({ does, name }) => does === "defines" && name === next.name)
    ? next
    : undefined;
}

/** By how much a number on the page is greater than the response's. */
function excessOf(difference: Difference): number {
  if (difference.kind !== "changed" || difference.expected.kind !== "value") return 0;
  const [shown, real] = [difference.expected.value, difference.actual];
  return isNumber(shown) && isNumber(real) ? Number(shown.value) - Number(real.value) : 0;
}

function documentsShown(difference: Difference): number {
  const shown =
    difference.kind === "changed" && difference.expected.kind === "value" ? difference.expected.value : null;
  return isNumber(shown) && isDocumentCount(difference.path) ? Number(shown.value) : 0;
}

function varying(differences: readonly Difference[], { test, failure: { step } }: FailedTest): Diagnosis {
  const names = [...new Set(differences.map(volatilePathOf))];
  const substitution =
    step?.kind === "result" && step.references
      ? `, or use ${formatDirective(test.page, "TESTRESPONSE[s/…/$body.$_path/]")}`
      : ".";
  const cure =
    step?.kind === "result"
      ? `List ${shortened(names.join(", "), 200)} under volatile${substitution}`
      : "Do not match them exactly.";
  return curedBy(
    { code: "volatile", names: step?.kind === "result" ? names : [] },
    `These values change from run to run. ${cure}`,
  );
}
