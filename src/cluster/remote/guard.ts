import { isRead } from "../../api/effect.js";
import { covers, isPattern, type Route, routeOf } from "../../api/route.js";
import { NoAnswerError } from "../../cleanup/admin-client.js";
import { isTestStore } from "../../cleanup/indices.js";
import { indicesInBody, namesIndex } from "../../cleanup/journal.js";
import type { Cleanup } from "../../cleanup/kind.js";
import { KINDS } from "../../cleanup/kinds.js";
import { isTestSnapshot, listSnapshots } from "../../cleanup/snapshots.js";
import { readStorage, type Store } from "../../cleanup/storage.js";
import { ClusterError, messageOf } from "../../errors.js";
import { type HttpRequest, RequestError } from "../../http/message.js";
import { textAt } from "../../json/access.js";

/** Writes with no undoing, whatever they name. */
const IRREVERSIBLE: readonly (readonly [api: RegExp, what: string])[] = [
  [/^_features\/_reset$/, "delete the cluster's system indices"],
  [/^(_xpack\/|_)license(\/|$)/, "change the cluster's licence"],
  [/^_security\/user\/_password$|^_plugins\/_security\/api\/account$/, "change the password that docs-test uses"],
  [/^_dangling\//, "import or delete an index that no test made"],
];

/**
 * Keeps a page from destroying what a clean-up could not put back. Gives the request to send, whose wildcards may
 * have been narrowed, or throws an `invalid` RequestError.
 */
export async function guard(request: HttpRequest, cleanup: Cleanup): Promise<HttpRequest> {
  const route = routeOf(request);
  if (isRead(route)) return request;
  const final = IRREVERSIBLE.find(([api]) => api.test(route.segments.join("/")));
  if (final) throw refusal(final[1]);
  guardNamed(route, cleanup);
  try {
    await guardSnapshots(route, cleanup);
    return await guardStorage(request, route, cleanup);
  } catch (error) {
    if (!(error instanceof ClusterError)) throw error;
    throw new RequestError(
      error instanceof NoAnswerError ? "connection" : "invalid",
      `the request was not sent, as its effect could not be checked: ${messageOf(error)}`,
    );
  }
}

function guardNamed({ segments }: Route, cleanup: Cleanup): void {
  const path = segments
    .join("/")
    .replace(/^_opendistro\//, "_plugins/")
    .replace(/^_xpack\//, "_");
  for (const { name: kind, guardedPath: under } of KINDS) {
    if (under === undefined || !path.startsWith(`${under}/`)) continue;
    const asked =
      path
        .slice(under.length + 1)
        .split("/", 1)[0]
        ?.split(",") ?? [];
    const hit = [...cleanup.baselineOf(kind).keys()].find((name) =>
      asked.some((expression) => covers(expression, name)),
    );
    if (hit !== undefined) throw refusal(`change ${hit}, one of the ${kind} that the cluster had at the start`);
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

async function guardStorage(request: HttpRequest, route: Route, cleanup: Cleanup): Promise<HttpRequest> {
  const inPath = indicesOf(route);
  const elsewhere = [
    ...route.query.getAll("index").flatMap((names) => names.split(",")),
    ...indicesInBody(request, route),
    ...removedIndices(request, route),
    ...dataStreamsOf(route),
  ];
  const known = (name: string): boolean => namesIndex(cleanup.journal, name) && isTestStore(cleanup, name);
  if ([...inPath, ...elsewhere].every((name) => !isPattern(name) && known(name))) return request;

  const { indices, dataStreams } = await readStorage(cleanup.api);
  const others = [...indices, ...dataStreams].filter(({ name }) => !isTestStore(cleanup, name));
  const reached = (expressions: readonly string[]): string[] =>
    others.flatMap(namesOf).filter((name) => expressions.some((expression) => covers(expression, name)));

  const narrowable = inPath.filter((expression) => isPattern(expression) && !expression.startsWith("<"));
  const exact = [...inPath.filter((name) => !narrowable.includes(name)), ...elsewhere];
  const hit = reached(exact).find((name) => !isSpared(route, name, others));
  if (hit !== undefined) throw refusal(`change ${hit}, which no test made`);
  return narrowed(request, route, inPath, reached(narrowable));
}

/** To the server, an empty list of indices means all of them. */
function indicesOf({ indices, api }: Route): readonly string[] {
  if (indices === undefined) return /^_(settings$|mappings?\/)/.test(api) ? ["*"] : [];
  return indices.every((name) => name === "") ? ["*"] : indices;
}

function namesOf({ name, aliases }: Store): string[] {
  return [name, ...aliases];
}

/** A wildcard in the data stream APIs reaches data streams only, and hidden ones only when asked to. */
function isSpared(route: Route, name: string, others: readonly Store[]): boolean {
  if (!route.api.startsWith("_data_stream/") || dataStreamsOf(route).includes(name)) return false;
  const stream = others.find((store) => store.name === name && store.kind === "data stream");
  const reachesHidden =
    route.query.has("expand_wildcards") || dataStreamsOf(route).some((each) => each.startsWith("."));
  return stream === undefined || (stream.hidden && !reachesHidden);
}

function dataStreamsOf({ api, segments }: Route): readonly string[] {
  return api.startsWith("_data_stream/") ? (segments[1]?.split(",") ?? []) : [];
}

/** `POST /_aliases` can delete indices. */
function removedIndices({ body = "" }: HttpRequest, { api }: Route): string[] {
  if (api !== "_aliases") return [];
  const actions = Array.from(body.matchAll(/"remove_index"\s*:\s*\{([^{}]*)\}/g), (match) => match[1] ?? "");
  return actions.flatMap((action) =>
    Array.from(action.matchAll(/"([^"]*)"(\s*:)?/g)).flatMap(([, name = "", isKey]) => (isKey ? [] : name.split(","))),
  );
}

/** Before 7.7 no index is hidden, so `DELETE /*` would take `.kibana` and `.security` too. */
function narrowed(
  request: HttpRequest,
  route: Route,
  inPath: readonly string[],
  spared: readonly string[],
): HttpRequest {
  if (spared.length === 0) return request;
  // Exclusions are patterns, because the server refuses an exact one that names an alias.
  const exclusions = new Set(spared.map((name) => (name.startsWith(".") ? "-.*" : `-${name}*`)));
  const expression = [...inPath.map((name) => (name === "_all" ? "*" : name)), ...exclusions];
  const rest = route.indices === undefined ? request.target : request.target.replace(/^\/[^/?]*/, "");
  return { ...request, target: `/${expression.map(encodeURIComponent).join(",")}${rest}` };
}

function refusal(what: string): RequestError {
  return new RequestError(
    "invalid",
    `the request was not sent: it would ${what}, and that could not be put back. ` +
      "Run this page on a server that docs-test starts.",
  );
}
