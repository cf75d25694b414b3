import type { HttpRequest } from "../http/message.js";
import { entriesAt, itemsAt, parseIfJson, textAt } from "../json/access.js";
import { isList, member, type Value } from "../json/value.js";
import { currentPath, currentSegments, isPattern, type Route } from "./route.js";

// The server also reads YAML, and JSON with comments. In a body that is not plain JSON, every word counts as a name.

function bodyOf({ body }: HttpRequest, { query }: Route): string {
  return body || (query.get("source") ?? "");
}

function wordsIn(text: string): string[] {
  const plain = text.replace(/\\(?:u([\da-f]{4})|x([\da-f]{2}))/gi, (_, wide, narrow) =>
    String.fromCharCode(Number.parseInt(wide ?? narrow, 16)),
  );
  return plain.match(/[^\s"',:{}[\]\\/]+/g) ?? [];
}

function namesIn(text: string, pick: (body: Value) => readonly string[]): readonly string[] {
  const body = parseIfJson(text);
  return body === undefined ? wordsIn(text) : pick(body);
}

/** Every text among the values, at any depth. */
export function textsIn(value: Value | undefined): string[] {
  if (typeof value === "string") return [value];
  return (isList(value) ? value : entriesAt(value).map(([, item]) => item)).flatMap(textsIn);
}

/** The values of such keys at any depth, but for those below a key that matches `skipped`. */
function valuesOf(value: Value, keys: RegExp, skipped?: RegExp): Value[] {
  if (isList(value)) return value.flatMap((item) => valuesOf(item, keys, skipped));
  return entriesAt(value).flatMap(([key, item]) =>
    skipped?.test(key) ? [] : [...(keys.test(key) ? [item] : []), ...valuesOf(item, keys, skipped)],
  );
}

/** The texts of a request's body. */
export function textsInBody(request: HttpRequest, route: Route): readonly string[] {
  return namesIn(bodyOf(request, route), textsIn);
}

/** In most APIs, `index` or `target_index` is what gets written, unless it stands in a part that only reads. */
function destinations(body: Value): string[] {
  return valuesOf(body, /^((\w+_)?index|data_stream)$/, /^(source(_index)?|query|input|params)$/).filter(
    (name) => typeof name === "string",
  );
}

/** Where the processors of a pipeline, or a script, send documents. */
function redirections(body: Value): string[] {
  const scripts = valuesOf(body, /^script$/).flatMap(textsIn);
  return [
    ...valuesOf(body, /^set$/).flatMap((set) =>
      textAt(set, "field") === "_index" ? textsIn(member(set, "value")) : [],
    ),
    ...valuesOf(body, /^reroute$/).flatMap((reroute) => textsIn(member(reroute, "destination"))),
    ...(scripts.some((text) => text.includes("_index")) ? scripts.flatMap(literalsIn) : []),
  ].filter((name) => !isPattern(name));
}

/** The text itself too: it may be one of the script's parameters. */
export function literalsIn(script: string): string[] {
  return [script, ...Array.from(script.matchAll(/["']([^"'\s]{1,255})["']/g), ([, literal = ""]) => literal)];
}

function bulkTargets(text: string): string[] {
  // A backslash may hide the key behind an escape.
  const lines = /_index|\\/.test(text) ? text.split("\n").filter((line) => /_index|\\/.test(line)) : [];
  return lines.flatMap((line) =>
    namesIn(line, (action) =>
      ["index", "create", "update", "delete"].flatMap((op) => textAt(action, op, "_index") ?? []),
    ),
  );
}

/** The indices and data streams that a body tells the server to write to. The fields of a document do not count. */
export function indicesInBody(request: HttpRequest, route: Route): readonly string[] {
  const text = bodyOf(request, route);
  if (/(^|\/)_bulk(\/stream)?$/.test(route.api)) return bulkTargets(text);
  const path = currentPath(route);
  if (/^_ingest\/pipeline\//.test(path)) return namesIn(text, redirections);
  if (!/^_(reindex|transform|rollup|ml|watcher|plugins|cluster\/reroute|data_stream\/_modify)(\/|$)/.test(path))
    return [];
  return namesIn(text, (body) => [...destinations(body), ...redirections(body)]);
}

/** `POST /_aliases` can delete indices. */
export function indicesRemovedByAliases(request: HttpRequest, route: Route): readonly string[] {
  if (route.api !== "_aliases") return [];
  const text = bodyOf(request, route);
  if (!/remove_index|\\/.test(text)) return [];
  return namesIn(text, (body) => valuesOf(body, /^remove_index$/).flatMap(textsIn)).flatMap((names) =>
    names.split(","),
  );
}

/** Those that stand in a path after the name of the API. */
export function indicesAfterApi(route: Route): readonly string[] {
  const names =
    /^(?:_ilm\/move|_data_stream\/_(?:migrate|promote)|_plugins\/(?:_ism\/(?:add|remove|change_policy|retry)|_replication))\/([^_/][^/]*|_all)/;
  return names.exec(currentPath(route))?.[1]?.split(",") ?? [];
}

/** What a restore of a snapshot asks for. `indices` are the names that it may write. */
export function restoreOf(request: HttpRequest, route: Route): { indices: string[]; globalState: boolean } | undefined {
  if (!/^_snapshot\/[^/]+\/[^/]+\/_restore$/.test(route.api)) return undefined;
  const body = parseIfJson(bodyOf(request, route) || "{}");
  if (body === undefined) return { indices: ["*"], globalState: true };
  const asked = textsIn(member(body, "indices")).flatMap((names) => names.split(","));
  const replacement = textAt(body, "rename_replacement");
  // The pattern may match any part of a name, or none of it.
  const renamed = replacement === undefined ? [] : [`*${replacement.replace(/\$(\d+|\{\w+\})/g, "*")}*`];
  return {
    indices: [...(asked.length > 0 ? asked : ["*"]), ...renamed],
    globalState:
      textAt(body, "include_global_state") === "true" ||
      textsIn(member(body, "feature_states")).some((feature) => feature !== "none"),
  };
}

/** The flat keys of the cluster settings that a body sets or resets. Each may be a pattern. */
export function settingsInBody(request: HttpRequest, route: Route): readonly string[] {
  const text = bodyOf(request, route);
  if (!/(^|[/_])settings$/.test(route.api) || route.indices !== undefined) return [];
  const body = parseIfJson(text);
  if (body === undefined) return ["*"];
  const keysOf = (value: Value | undefined): string[] =>
    entriesAt(value).flatMap(([key, item]) =>
      entriesAt(item).length > 0 ? keysOf(item).map((rest) => `${key}.${rest}`) : [key],
    );
  return [...keysOf(member(body, "persistent")), ...keysOf(member(body, "transient"))];
}

/** The ids of API keys that a request invalidates or updates, if it selects them by nothing else. */
export function apiKeysIn(request: HttpRequest, route: Route): readonly string[] {
  const [, , id] = currentSegments(route);
  if (id !== undefined && !id.startsWith("_")) return [id];
  const body = parseIfJson(bodyOf(request, route));
  return [...textsIn(member(body, "ids")), ...textsIn(member(body, "id"))];
}

/** APIs that take the names of what they change in their body: by the path of the things, the requests and the names. */
const NAMED_IN_BODY: readonly (readonly [things: RegExp, requests: RegExp, pick: (body: Value) => string[]])[] = [
  [
    /^_security\/role$/,
    /^_security\/role$/,
    (body) => [...entriesAt(body, "roles").map(([name]) => name), ...textsIn(member(body, "names"))],
  ],
  [
    /^_security\/privilege$/,
    /^_security\/privilege$/,
    (body) => entriesAt(body).flatMap(([application, all]) => entriesAt(all).map(([name]) => `${application}/${name}`)),
  ],
  [/^_ml\/anomaly_detectors$/, /^_ml\//, (body) => valuesOf(body, /^job_ids?$/).flatMap(textsIn)],
  [/^_ml\/datafeeds$/, /^_ml\//, (body) => valuesOf(body, /^datafeed_id$/).flatMap(textsIn)],
];

/** A JSON patch names each thing in the first part of a pointer. */
function patched(body: Value): string[] {
  const pointers = itemsAt(body).flatMap((change) =>
    [textAt(change, "path") ?? "", textAt(change, "from") ?? []].flat(),
  );
  return pointers.map((pointer) => pointer.split("/")[1]?.replaceAll("~1", "/").replaceAll("~0", "~") || "*");
}

/** The names and patterns by which a request reaches the things that live at `/PATH/NAME`, in its path or its body. */
export function namesUnder(path: string, request: HttpRequest, route: Route): readonly string[] {
  const [own, text] = [currentPath(route), bodyOf(request, route)];
  const rest = own.startsWith(`${path}/`) ? currentSegments(route).slice(path.split("/").length) : [];
  const inBody = NAMED_IN_BODY.filter(([things, requests]) => things.test(path) && requests.test(own));
  return [
    ...rest.slice(0, 1).flatMap((names) => [names, ...names.split(",")]),
    // A name of several segments, such as an application's privilege, may have a list as its last.
    ...(rest.length > 1 ? (rest.at(-1) ?? "").split(",").map((last) => [...rest.slice(0, -1), last].join("/")) : []),
    ...(route.method === "PATCH" && own === path
      ? [...namesIn(text, patched), ...(parseIfJson(text) ? [] : ["*"])]
      : []),
    ...inBody.flatMap(([, , pick]) => namesIn(text, pick)),
  ];
}
