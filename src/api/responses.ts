import { member, sameValue, type Value } from "../json/value.js";
import { routeOfWritten, type WrittenRequest } from "./request-kind.js";
import { isGeneratedId, isVolatileKey } from "./volatile.js";

type Path = readonly (string | number)[];

const ABOUT_MACHINE =
  /^$|^_(nodes|tasks|script_context|script_language|cluster\/(stats|pending_tasks)|cat\/(allocation|cluster_manager|fielddata|health|master|nodeattrs|nodes|pending_tasks|plugins|recovery|tasks|thread_pool))(\/|$)/;

/** Whether a request asks about the nodes and their work, which no page controls. */
export function isAboutMachine(request: WrittenRequest): boolean {
  return ABOUT_MACHINE.test(routeOfWritten(request).segments.join("/"));
}

const OWN_DATA = new Set<string | number>([
  "_source",
  "fields",
  "highlight",
  "mappings",
  "aggregations",
  "persistent",
  "transient",
]);
const VARYING_KEY =
  /^(\w+_(millis|nanos|time|time_ms|bytes)|timestamp|\w*creation_date|cluster_name|node_name|transport_address|build_(hash|date|type|flavor)|_scroll_id|pit_id)$/;

/** Whether a value of a response is a time, a size, a name or an id of the server's own making. */
export function variesByItself(path: Path, actual: Value): boolean {
  if (path.some((part) => OWN_DATA.has(part))) return false;
  const isBuild = path.at(-2) === "version" && /^(created|upgraded)$/.test(String(path.at(-1)));
  return (
    isBuild ||
    isVolatileKey(path) ||
    VARYING_KEY.test(String(path.at(-1))) ||
    path.includes("breakdown") ||
    (typeof actual === "string" && isGeneratedId(actual))
  );
}

/** Whether the server ranks two items of the list at `path` alike. */
export function isTie(request: WrittenRequest, path: Path, a: Value | undefined, b: Value | undefined): boolean {
  if (isAboutMachine(request) || request.path[0] === "_cat") return !request.query.some(([name]) => name === "s");
  if (path.at(-1) !== "hits" && path.at(-1) !== "options") return false;
  const rank = ["sort", "_score", "score"].find((key) => member(a, key) !== undefined);
  if (rank) return sameValue(member(a, rank), member(b, rank));
  const ranks = (key: string): boolean => /^(sort|query|q|knn|retriever)$/.test(key);
  const inBody = request.body.some(({ root }) => root.kind === "map" && root.entries.some(({ key }) => ranks(key)));
  return !inBody && !request.query.some(([name]) => ranks(name));
}

/** What a response has only if there is something to put in it. */
const OPTIONAL_KEYS =
  /^(aggregations|suggest|hits|highlight|fields|_source|inner_hits|term_vectors|sort|_routing|_version|_seq_no|_primary_term|matched_queries)$/;

/** Whether a response would lack this key whatever is stored: it is at the top or in a hit, and no option brings it. */
export function isNeverThere(request: WrittenRequest, path: Path): boolean {
  const key = path.at(-1);
  if (typeof key !== "string" || OPTIONAL_KEYS.test(key)) return false;
  const isInHit = typeof path.at(-2) === "number" && /^(hits|options)$/.test(String(path.at(-3)));
  // Most other APIs give an entry for each index or pipeline, under its name.
  const hasFixedKeys = request.path.some((segment) =>
    /^_(m?search|count|doc|create|update|bulk|analyze|simulate|mget)$/.test(segment),
  );
  return isInHit || (path.length === 1 && hasFixedKeys && request.path[1] !== "pipeline");
}

/** Where a response says how many documents match. */
export function isDocumentCount(path: Path): boolean {
  return /(^|\.)(hits\.total(\.value)?|doc_count)$|^(count|total)$/.test(path.join("."));
}

/** Where a response says how many nodes there are. */
export function isNodeCount(path: Path): boolean {
  return /^(number_of_(data_)?nodes|_nodes\.total)$/.test(path.join("."));
}

/** Whether a request lists what is stored, of whichever kind. */
export function listsStoredThings(request: WrittenRequest): boolean {
  const lists =
    /^_(cat|cluster|list|alias(es)?|mappings?|settings|\w*template|ingest|data_stream|snapshot|resolve|stats|segments|recovery|shard_stores)$/;
  return request.method === "GET" && request.body.length === 0 && request.path.some((segment) => lists.test(segment));
}
