import { effectOf, isRead } from "../../api/effect.js";
import { irreversibleIn } from "../../api/irreversible.js";
import { namesUnder } from "../../api/named-things.js";
import { covers, currentPath, currentSegments, type Route, routeOf } from "../../api/route.js";
import { NoAnswerError } from "../../cleanup/admin-client.js";
import { FORBIDDEN } from "../../cleanup/baseline.js";
import type { Cleanup } from "../../cleanup/kind.js";
import { KINDS } from "../../cleanup/kinds.js";
import { requestMade } from "../../cleanup/ownership.js";
import { isTestSnapshot, listSnapshots } from "../../cleanup/snapshots.js";
import { ClusterError, messageOf } from "../../errors.js";
import { type HttpRequest, RequestError } from "../../http/message.js";
import { textAt } from "../../json/access.js";
import { guardIndices } from "./guard-indices.js";
import { refusal } from "./refusal.js";

/**
 * Keeps a page from destroying what a clean-up could not put back. Gives the request to send, whose wildcards may
 * have been narrowed, or throws an `invalid` RequestError.
 */
export async function guard(request: HttpRequest, cleanup: Cleanup): Promise<HttpRequest> {
  const route = routeOf(request);
  if (isRead(route)) return request;
  guardIrreversible(request, route, cleanup);
  try {
    if (effectOf(route) !== "plugin-query") {
      for (const { undoes, adoptChanges } of cleanup.kinds)
        if (undoes?.test(currentPath(route))) await adoptChanges?.(cleanup);
      guardNamed(request, route, cleanup);
    }
    await guardSnapshots(route, cleanup);
    return await guardIndices(request, route, cleanup);
  } catch (error) {
    if (!(error instanceof ClusterError)) throw error;
    throw new RequestError(
      error instanceof NoAnswerError ? "connection" : "invalid",
      `the request was not sent, as its effect could not be checked: ${messageOf(error)}`,
    );
  }
}

function guardIrreversible(request: HttpRequest, route: Route, { identity, journal }: Cleanup): void {
  const found = irreversibleIn(request, route, identity.info);
  const isTests = (id: string): boolean => requestMade(journal, currentSegments(route)[0] ?? "", id);
  if (found && !(found.ids.length > 0 && found.ids.every(isTests))) throw refusal(found.what);
}

function guardNamed(request: HttpRequest, route: Route, { baselineOf }: Cleanup): void {
  const unlisted = baselineOf(FORBIDDEN);
  for (const kind of KINDS) {
    const asked = kind.guardedPath === undefined ? [] : namesUnder(kind.guardedPath, request, route);
    if (asked.length === 0) continue;
    if (unlisted.has(kind.name)) throw refusal(`change ${kind.name}, which this user may not list`);
    const hit = [...baselineOf(kind.name).keys()].find((name) => asked.some((expression) => covers(expression, name)));
    if (hit !== undefined) throw refusal(`change ${hit}, one of the ${kind.name} that no test made`);
  }
}

async function guardSnapshots({ method, segments }: Route, cleanup: Cleanup): Promise<void> {
  const [api, repository, names] = segments;
  if (method !== "DELETE" || api !== "_snapshot" || repository === undefined || names === undefined) return;
  for (const snapshot of await listSnapshots(cleanup.api, repository, [404])) {
    const name = textAt(snapshot, "snapshot") ?? "";
    if (names.split(",").some((asked) => covers(asked, name)) && !isTestSnapshot(cleanup, repository, snapshot)) {
      throw refusal(`delete the snapshot ${name}, which no test made`);
    }
  }
}
