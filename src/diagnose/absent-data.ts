import { changesOf, makes } from "../api/changes.js";
import type { AbsentData } from "../api/lack.js";
import type { WrittenRequest } from "../api/request-kind.js";
import { covers } from "../api/route.js";
import { formatDirective } from "../extract/snippet.js";
import { childrenOf, type Node } from "../json/node.js";
import { indicesMadeBy } from "../plan/redefinitions.js";
import type { RequestStep, Test } from "../plan/test.js";
import { collecting } from "../text/problem.js";
import { shortened } from "../text/wording.js";
import { eventsBehind } from "./dependence.js";
import { curedBy, type Diagnosis, type FailedTest, following } from "./failed-test.js";
import { failedAmong, type History, ownRequests } from "./history.js";
import { nearName } from "./near-name.js";
import { testThatShows } from "./shown-id.js";

const mistake = (hint: string): Diagnosis => ({ cause: "page", hint });

/** The server says that something is not there. Who should have made it? */
export function diagnoseAbsentData(
  absent: AbsentData,
  request: RequestStep,
  history: History,
  failed: FailedTest,
): Diagnosis {
  const shower = testThatShows(absent.name, history.requests);
  if (shower?.state === "failed") return following(shower.test);
  if (absent.kind === "index" || absent.kind === "resource") return diagnoseNamed(absent, history, failed);
  const what = `the ${absent.noun} ${shortened(absent.name, 40)}`;
  if (absent.kind === "placeholder")
    return curedBy(
      { code: "resource", names: ["a value for a placeholder"] },
      `The server refuses ${what}. Fill it in with ${formatDirective(failed.test.page, "TEST[s/…/…/]")}, or skip the test.`,
    );
  if (absent.kind === "id") {
    if (shower?.state === "done") return { cause: "page" };
    const hint = `No result on this page shows ${what}, so it cannot be replaced by a real one. Show it in the result of the request that makes it.`;
    return curedBy({ code: "resource", names: [absent.noun === "id" ? "an id from another run" : absent.noun] }, hint);
  }
  const events = eventsBehind(request, history, "documents");
  const blamed = failedAmong(events);
  if (blamed) return following(blamed);
  const written = new Set(
    events.filter(({ state }) => state === "done").flatMap((event) => namesIn(event.request, absent.kind)),
  );
  const name = absent.kind === "field" ? (absent.name.split(".").at(-1) ?? "") : absent.name;
  if (written.has(name)) return { cause: "page" };
  const meant = nearName(name, written);
  if (meant) return mistake(`This page never makes ${what}. Did you mean "${meant}"?`);
  const hint = `This page never makes ${what}. Add it to an example, or to a setup.`;
  return curedBy({ code: "content", names: events.slice(0, 1).map((event) => event.name) }, hint);
}

/** The fields, or the ids of the documents, that a write names. */
function namesIn({ path, body }: WrittenRequest, kind: AbsentData["kind"]): string[] {
  const inNode = (node: Node): string[] => {
    const entries = node.kind === "map" ? node.entries : [];
    const own = entries.flatMap(({ key, value }) => {
      if (kind === "field") return key.split(".");
      return key === "_id" && value.kind === "value" ? [String(value.value)] : [];
    });
    return [...own, ...childrenOf(node).flatMap(inNode)];
  };
  return [...(kind === "field" ? [] : path.slice(2, 3)), ...body.flatMap(({ root }) => inNode(root))];
}

function diagnoseNamed({ kind, noun, name }: AbsentData, history: History, failed: FailedTest): Diagnosis {
  const { test, page } = failed;
  const subject = kind === "index" ? "index" : "resource";
  const what = `the ${noun} ${shortened(name, 60)}`;
  const events = history.since(subject, [name]);
  const blamed = failedAmong(events.filter(makes));
  if (blamed) return following(blamed);
  const lacking = (why: string): Diagnosis => lackingData(subject, noun, name, why, failed);
  // Sections of a reference page stand alone, so only within one is the order of the examples a mistake.
  const outOfOrder = (other: Test, why: string): Diagnosis =>
    other.title === test.title ? mistake(why) : lacking(why);
  const last = events.findLast((event) => event.state === "done" && (makes(event) || event.does === "removes"));
  if (last?.does === "removes" && history.names(subject).has(name))
    return outOfOrder(last.test, `The example on line ${last.test.line} has deleted ${what}.`);
  if (last && last.does !== "removes") return { cause: "page" };
  const skipped = events.find((event) => event.state === "skipped" && makes(event));
  if (skipped) return lacking(`The example on line ${skipped.test.line} makes ${what}, but it is skipped.`);
  const madeBy = (other: Test): string[] =>
    ownRequests(other)
      .flatMap(changesOf)
      .flatMap((change) => (change.subject === subject && makes(change) ? [change.name] : []));
  const isMaker = (other: Test): boolean => madeBy(other).some((made) => covers(name, made));
  const above = test.inOrder ? [] : page.tests.filter(({ line }) => line < test.line);
  const earlier = above.findLast(isMaker);
  if (earlier) {
    const cure =
      earlier === above.at(-1)
        ? `To carry on from it, add ${formatDirective(test.page, "TEST[continued]")}`
        : "Make it here too, or in a TESTSETUP.";
    return mistake(`The test on line ${earlier.line} makes ${what}, but each test starts clean. ${cure}`);
  }
  const later = page.tests.find((other) => other.line >= test.line && isMaker(other));
  if (later && later !== test)
    return outOfOrder(later, `The example on line ${later.line} makes ${what}, but only after this one.`);
  if (later) return mistake(`This example makes ${what} only after it uses it.`);
  const meant = nearName(name, [...history.names(subject), ...above.flatMap(madeBy)]);
  return meant
    ? mistake(`This page never makes ${what}. Did you mean "${meant}"?`)
    : lacking(`Nothing has made ${what}.`);
}

function lackingData(
  subject: "index" | "resource",
  noun: string,
  name: string,
  why: string,
  failed: FailedTest,
): Diagnosis {
  const { test, failure, project } = failed;
  const directive = (setup: string): string => formatDirective(test.page, `TEST[setup:${setup}]`);
  const cures =
    failure.request?.written === "snippet" ? `Create it first, or use ${directive("NAME")}` : "Create it first.";
  if (subject === "resource") return curedBy({ code: "resource", names: [`${noun} ${name}`] }, `${why} ${cures}`);
  const setup = [...project.setups.files("setup").keys()].find((candidate) => {
    const named = collecting([], () => project.setups.named("setup", candidate, failure.at));
    return indicesMadeBy(named?.stage.steps ?? []).includes(name);
  });
  return setup === undefined
    ? curedBy({ code: "index", names: [name] }, `${why} ${cures}`)
    : curedBy(
        { code: "index", names: [name], setup },
        `${why} The setup "${setup}" makes it: list it under attach, or add ${directive(setup)}`,
      );
}
