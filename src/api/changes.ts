import { entriesAt, itemsAt, textAt } from "../json/access.js";
import { childrenOf, type Node, nodeValue } from "../json/node.js";
import { isList, member, type Value } from "../json/value.js";
import { effectOf } from "./effect.js";
import { routeOfWritten, type WrittenRequest } from "./request-kind.js";
import type { RoutePath } from "./route.js";

/** What a request does to one thing that later requests can name. */
export interface Change {
  /** An alias and a data stream count as an index. A resource is a pipeline, a template, a snapshot and so on. */
  readonly subject: "index" | "resource";
  /** For `shapes`, and for `removes`, it may be a pattern. */
  readonly name: string;
  /** `fills` writes documents. `shapes` changes mappings or settings, and makes nothing. `points` makes an alias. */
  readonly does: "defines" | "fills" | "shapes" | "points" | "removes";
  /** How many documents it writes. Infinity where the request does not tell. */
  readonly documents?: number;
}

export function makes({ does, documents }: Change): boolean {
  return does !== "shapes" && does !== "removes" && documents !== 0;
}

const known = new WeakMap<WrittenRequest, readonly Change[]>();

/** What a request changes if it succeeds. */
export function changesOf(request: WrittenRequest): readonly Change[] {
  const changes = known.get(request) ?? readChanges(request);
  known.set(request, changes);
  return changes;
}

const onIndex = (does: Change["does"], names: readonly string[], documents?: number): Change[] =>
  names.map((name) => ({ subject: "index", name, does, documents }));

function readChanges(request: WrittenRequest): Change[] {
  const route = routeOfWritten(request);
  if (/^(GET|HEAD|OPTIONS)$/.test(route.method) || /query$|^status$|^refresh$/.test(effectOf(route))) return [];
  if (route.segments.includes("_bulk")) return bulkChanges(request, route.indices?.[0]);
  const body = request.body[0] && nodeValue(request.body[0].root);
  return route.indices ? indexChanges(route, route.indices, body) : clusterChanges(route, body);
}

function indexChanges({ method, segments }: RoutePath, indices: readonly string[], body: Value | undefined): Change[] {
  const [, api, target] = segments;
  const aliases = onIndex(
    "points",
    entriesAt(body, "aliases").map(([name]) => name),
  );
  if (api === undefined)
    return method === "DELETE" ? onIndex("removes", indices) : [...onIndex("defines", indices), ...aliases];
  if (/^_alias(es)?$/.test(api) && target) return onIndex(method === "DELETE" ? "removes" : "points", [target]);
  if (/^_(clone|shrink|split|rollover|downsample)$/.test(api))
    return target
      ? [...onIndex("defines", [target]), ...onIndex("fills", [target], Infinity), ...aliases]
      : onIndex("shapes", indices);
  if (/^_(update|delete)_by_query$/.test(api) || method === "DELETE") return onIndex("fills", indices, 0);
  // Before 8.0 a type may stand in the place of _doc.
  const isTyped = !api.startsWith("_") && !segments.slice(2).some((segment) => /^_(?!create$|update$)/.test(segment));
  if (isTyped || /^_(doc|create|update)$/.test(api)) return onIndex("fills", indices, 1);
  return /^_(mappings?|settings|block|open|close)$/.test(api) ? onIndex("shapes", indices) : [];
}

function bulkChanges({ body }: WrittenRequest, inPath: string | undefined): Change[] {
  const counts = new Map<string, number>(inPath === undefined ? [] : [[inPath, 0]]);
  for (const { root } of body) {
    const [action, other] = root.kind === "map" ? root.entries : [];
    if (other || action?.value.kind !== "map" || !/^(index|create|update)$/.test(action.key)) continue;
    const name = textAt(nodeValue(action.value), "_index") ?? inPath;
    if (name !== undefined) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return [...counts].flatMap(([name, count]) => onIndex("fills", [name], count));
}

function clusterChanges({ method, segments }: RoutePath, body: Value | undefined): Change[] {
  const [api = "", ...rest] = segments;
  const last = rest.at(-1);
  if (api === "_aliases") {
    const added = itemsAt(body, "actions").map((action) => member(action, "add"));
    return onIndex(
      "points",
      added.flatMap((add) => [...textsOf(member(add, "alias")), ...textsOf(member(add, "aliases"))]),
    );
  }
  if (api === "_data_stream" && rest.length === 1) return onIndex(method === "DELETE" ? "removes" : "defines", rest);
  if (last === "_restore")
    return onIndex(
      "fills",
      textsOf(member(body, "indices")).flatMap((names) => names.split(",")),
      Infinity,
    );
  const name = /^_(cluster|nodes|tasks)$/.test(api) || last?.startsWith("_") ? undefined : last;
  return [
    ...(name ? [{ subject: "resource", name, does: method === "DELETE" ? "removes" : "defines" } as const] : []),
    ...onIndex("shapes", textsOf(member(body, "index_patterns"))),
    ...onIndex(
      "points",
      entriesAt(member(body, "template") ?? body, "aliases").map(([alias]) => alias),
    ),
    ...onIndex("fills", destinationsOf(body), Infinity),
  ];
}

/** A reindex, a transform and a rollup name the index that they fill, at the top of the body or one key down. */
function destinationsOf(body: Value | undefined): string[] {
  return [body, ...entriesAt(body).map(([, value]) => value)].flatMap(
    (part) => textAt(part, "dest", "index") ?? textAt(part, "target_index") ?? textAt(part, "rollup_index") ?? [],
  );
}

function textsOf(value: Value | undefined): string[] {
  return (isList(value) ? value : [value]).filter((item) => typeof item === "string");
}

/** The path that deletes what a request defines, if a second definition would be refused because it is there. */
export function undoingPath(
  request: WrittenRequest,
): { readonly name: string; readonly path: readonly string[] } | undefined {
  const { name } = changesOf(request).find(({ subject, does }) => subject === "index" && does === "defines") ?? {};
  if (name === undefined || /[*,<$%]|^[_-]/.test(name)) return undefined;
  return { name, path: request.path[0] === "_data_stream" ? ["_data_stream", name] : [name] };
}

/** The indices and patterns that a request names, in its path or its body. Patterns for all indices are left out. */
export function indicesUsedBy(request: WrittenRequest): string[] {
  const { indices, segments } = routeOfWritten(request);
  const inPath = indices ?? (/^_(cat|list|cluster|resolve)$/.test(segments[0] ?? "") ? segments.slice(2) : []);
  return [...inPath, ...textsUnder(/^(_?index|indices|source_index)$/, request)]
    .flatMap((names) => names.split(","))
    .filter((name) => name !== "*" && name !== "_all");
}

/** The strings of a request's body that stand under such a key. The body of a document is the example's own data. */
function textsUnder(keys: RegExp, { path, body }: WrittenRequest): string[] {
  const inNode = (node: Node, key = ""): string[] => {
    if (node.kind === "map") return node.entries.flatMap((entry) => inNode(entry.value, entry.key));
    if (node.kind === "value") return typeof node.value === "string" && keys.test(key) ? [node.value] : [];
    return childrenOf(node).flatMap((item) => inNode(item, key));
  };
  return path.some((segment) => /^_(doc|create|bulk)$/.test(segment)) ? [] : body.flatMap(({ root }) => inNode(root));
}

const NAMES_RESOURCE = /(pipeline|^id|template|composed_of|policy(_id)?|^name)$/;

/** The names of the pipelines, templates and other resources that a request may use. */
export function resourcesUsedBy(request: WrittenRequest): string[] {
  const { indices, segments } = routeOfWritten(request);
  return [
    ...(indices ? [] : segments.slice(1)),
    ...request.query.flatMap(([key, value]) => (NAMES_RESOURCE.test(key) ? [value] : [])),
    ...textsUnder(NAMES_RESOURCE, request),
  ];
}

/** How much of its indices the answer to a request depends on. */
export function dependenceOf(request: WrittenRequest): "documents" | "definition" | "nothing" {
  const { method, indices, segments } = routeOfWritten(request);
  const api = segments.slice(indices ? 1 : 0).join("/");
  const onDocuments =
    /^_(m?search(?!\/pipeline)|count|mget|explain|m?termvectors|rank_eval|source|update|delete_by_query|reindex|stats|segments|cat\/(count|indices|shards)|list\/)/;
  if (onDocuments.test(api) || (/^(_doc|[^_])/.test(api) && method !== "POST")) return "documents";
  const onDefinition =
    /^_(mappings?|settings|alias|field_caps|data_stream|resolve|cat\/aliases|bulk|cluster\/(health|state))/;
  return indices || onDefinition.test(api) ? "definition" : "nothing";
}
