import { effectOf } from "../../api/effect.js";
import { indicesAfterApi, indicesInBody, indicesRemovedByAliases, restoreOf } from "../../api/named-things.js";
import { covers, isPattern, type Route } from "../../api/route.js";
import { isTestStore } from "../../cleanup/indices.js";
import { namesIndex } from "../../cleanup/journal.js";
import type { Cleanup } from "../../cleanup/kind.js";
import { readStorage, type Store } from "../../cleanup/storage.js";
import type { HttpRequest } from "../../http/message.js";
import { refusal } from "./refusal.js";

/** Keeps a write away from the indices and data streams that no test made. Gives the request to send. */
export async function guardIndices(request: HttpRequest, route: Route, cleanup: Cleanup): Promise<HttpRequest> {
  const inPath = indicesOf(route);
  const elsewhere = [
    ...route.query.getAll("index").flatMap((names) => names.split(",")),
    ...(effectOf(route) === "plugin-query" ? [] : indicesInBody(request, route)),
    ...indicesRemovedByAliases(request, route),
    ...indicesAfterApi(route),
    ...dataStreamsOf(route),
  ];
  const restored = restoreOf(request, route)?.indices ?? [];
  if (restored.length === 0 && [...inPath, ...elsewhere].every((name) => wasChecked(cleanup, name))) return request;

  const { indices, dataStreams } = await readStorage(cleanup.api);
  const others = [...indices, ...dataStreams].filter((store) => !isTestStore(cleanup, store));
  // A restore fails on an index that is open, but replaces one that is closed.
  const replaced = others.find(({ name, closed }) => closed && restored.some((expression) => covers(expression, name)));
  if (replaced) throw refusal(`replace ${replaced.name}, which no test made`);
  const reached = (expressions: readonly string[]): string[] =>
    others.flatMap(namesOf).filter((name) => expressions.some((expression) => covers(expression, name)));

  const narrowable = inPath.filter((expression) => isPattern(expression) && !expression.startsWith("<"));
  const exact = [...inPath.filter((name) => !narrowable.includes(name)), ...elsewhere];
  const hit = reached(exact).find((name) => !isSpared(route, name, others));
  if (hit !== undefined) throw refusal(`change ${hit}, which no test made`);
  return narrowed(request, route, inPath, reached(narrowable));
}

/** An earlier write of this test has named it, and it cannot have become an alias since. */
function wasChecked({ journal }: Cleanup, name: string): boolean {
  return !isPattern(name) && namesIndex(journal, name) && !journal.some(({ route }) => route.api.startsWith("_alias"));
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
  if (dataStreamsOf(route).length === 0 || dataStreamsOf(route).includes(name)) return false;
  const stream = others.find((store) => store.name === name && store.kind === "data stream");
  const reachesHidden =
    route.query.has("expand_wildcards") || dataStreamsOf(route).some((each) => each.startsWith("."));
  return stream === undefined || (stream.hidden && !reachesHidden);
}

function dataStreamsOf({ api, segments }: Route): readonly string[] {
  return /^_data_stream\/(?!_(modify|migrate|promote))/.test(api) ? (segments[1]?.split(",") ?? []) : [];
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
