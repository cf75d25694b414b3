import type { HttpRequest } from "../http/message.js";
import type { Route, RoutePath } from "./route.js";

/**
 * What a request does, going by its method and path.
 *
 * - `query`: it changes nothing, and its answer depends on what is stored and on nothing else.
 * - `module-query`: a `query` that a module serves. Before 8.0, a server without that module takes the POST for a
 *   document of that type, and creates the index.
 * - `status`: it leaves nothing behind, but its answer may depend on the time or on earlier requests.
 * - `refresh`: it makes documents visible to searches.
 * - `documents`: it writes documents, which a search sees only after a refresh.
 * - `index-definition`: it makes, changes or deletes an index, a mapping or an alias.
 * - `index-operation`: any other work on indices, and on nothing else.
 * - `definition`: it makes, changes or deletes a template, a pipeline or a script.
 * - `plugin-query`: by its name, a search or a preview of X-Pack or a plugin. It may still store something.
 * - `other`: anything else.
 */
export type Effect =
  | "query"
  | "module-query"
  | "status"
  | "refresh"
  | "documents"
  | "index-definition"
  | "index-operation"
  | "definition"
  | "plugin-query"
  | "other";

const INDEX = "@/";
const ANYWHERE = "(?:@/)?";
const NAME = "[^/]+";
/** Before 8.0 a type, and perhaps an id, may stand between the index and the API. */
const TYPE_AND_ID = "[^_/][^/]*(?:/[^_/][^/]*)?";

/** Each of these APIs, with all the paths below it. */
const under = (apis: string): string => `_(?:${apis.trim().split(/\s+/).join("|")})(?:/.*)?`;

/** APIs whose GET and HEAD change nothing. A plugin's GET may do anything, so it is not enough to be one. */
const GETS = under(`
  alias aliases analyze cache cat cluster component_template count data_stream doc explain field_caps flush
  health_report index_template info ingest list mapping mappings mget msearch mtermvectors nodes rank_eval recovery
  remote render resolve script_context script_language scripts search search_shards segments settings
  shard_stores snapshot source stats tasks template termvectors terms_enum upgrade validate refresh
  autoscaling ccr enrich features ilm license logstash migration ml rollup security slm ssl synonyms transform watcher xpack
`);

const INDEX_WRITES = under(`
  doc create update bulk update_by_query delete_by_query reindex mapping mappings settings alias aliases open close
  block rollover shrink split clone forcemerge freeze unfreeze upgrade cluster/reroute
`);

const row = (effect: Effect, methods: string, ...paths: string[]): readonly [Effect, RegExp] => [
  effect,
  new RegExp(`^(?:${methods}) (?:${paths.join("|")})$`),
];

/** The first row that matches counts. `@/` stands for the indices at the start of a path. */
const EFFECTS = [
  row("module-query", "POST", `${INDEX}(?:_m?search/template|_rank_eval)`),
  row(
    "query",
    "GET|POST",
    `${ANYWHERE}(?:_m?search(?:/template)?|_count|_mget|_field_caps|_analyze|_validate/query|_rank_eval)`,
    `${INDEX}(?:_explain/${NAME}|_termvectors(?:/${NAME})?)`,
    `_render/template(?:/${NAME})?|_scripts/painless/_execute|_ingest/pipeline(?:/${NAME})?/_simulate`,
  ),
  row(
    "query",
    "GET|HEAD",
    INDEX,
    `${INDEX}(?:_doc|_source)/${NAME}`,
    `${ANYWHERE}${under("mapping settings alias")}`,
    `(?:_template|_ingest/pipeline|_scripts)/${NAME}`,
  ),
  row("refresh", "GET|POST", `${ANYWHERE}_refresh`),
  row("status", "GET|HEAD|OPTIONS", `${ANYWHERE}(?:${GETS})?`, `${INDEX}${TYPE_AND_ID}(?:/${GETS})?`),
  row(
    "status",
    "POST",
    `${ANYWHERE}(?:_m?termvectors(?:/${NAME})?|_search_shards|_flush(?:/synced)?|_cache/clear)`,
    `_search/scroll(?:/${NAME})?|_index_template/_simulate(?:_index)?(?:/${NAME})?|_cluster/allocation/explain`,
    "(?:_security|_xpack/security)/.*/(?:_clear_cache|_has_privileges)",
  ),
  row("documents", "PUT|POST|DELETE", `${INDEX}(?:_doc|_create|_update)(?:/${NAME})?`, `${ANYWHERE}_bulk`),
  row("index-definition", "PUT|POST|DELETE", `${INDEX}(?:_mapping|_alias/${NAME})?`, "_aliases"),
  row(
    "definition",
    "PUT|POST|DELETE",
    `(?:_template|_index_template|_component_template|_ingest/pipeline|_scripts)/${NAME}`,
  ),
  row(
    "index-operation",
    "[A-Z]+",
    `${ANYWHERE}${INDEX_WRITES}`,
    `${INDEX}(?:${TYPE_AND_ID}(?:/_(?:create|update|bulk|mapping))?)?`,
    // As with a `module-query`, these create the index on a server that is older than they are.
    `${INDEX}(?:_terms_enum|_pit|_search/point_in_time)`,
  ),
  row("plugin-query", "GET|HEAD|OPTIONS", ".*"),
  row(
    "plugin-query",
    "POST",
    "(?:.*/)?_(?:\\w*search|query|sql|ppl|explain|preview|validate|simulate|stats|predict|infer|evaluate)",
    `${ANYWHERE}(?:_eql/search|_graph/explore)|_sql/(?:translate|close)|_text_structure/.*|_ml/.*/results/.*`,
    "_inference/.*|_query/async|_(?:security|watcher)/_query/\\w+|_security/profile/_suggest",
  ),
];

export function effectOf({ method, indices, api }: RoutePath): Effect {
  const line = `${method} ${indices === undefined ? "" : INDEX}${api}`;
  return EFFECTS.find(([, pattern]) => pattern.test(line))?.[0] ?? "other";
}

/** Whether a request leaves nothing behind, unless a parameter such as `scroll` asks for it. */
export function isRead(route: RoutePath): boolean {
  return ["query", "status", "refresh"].includes(effectOf(route));
}

/** Whether a request makes or changes indices, and nothing else. */
export function isIndexWrite(route: RoutePath): boolean {
  return ["module-query", "documents", "index-definition", "index-operation"].includes(effectOf(route));
}

const OVERVIEWS = new RegExp(
  `^${under(`
    search msearch count field_caps validate rank_eval search_shards async_search sql query mapping mappings settings
    alias aliases stats segments recovery shard_stores resolve cat list cluster/(?:health|state|stats|allocation)
  `)}$`,
);

/** Whether the answer to a request depends on every index there is. */
export function reachesAllIndices({ indices, api }: RoutePath): boolean {
  return indices === undefined ? OVERVIEWS.test(api) : indices.some((name) => name === "*" || name === "_all");
}

/** Whether a request can turn monitoring on, after which the server makes indices and watches of its own. */
export function startsMonitoring({ api }: RoutePath, body = ""): boolean {
  return api === "_cluster/settings" && body.includes("monitoring");
}

export function runsInBackground(route: Route): boolean {
  return route.query.get("wait_for_completion") === "false" && !isRead(route);
}

/** Reads that would show the server still digesting a clean-up. */
export function showsPendingWork({ api }: RoutePath): boolean {
  return /^_(cluster\/(health|pending_tasks)|cat\/(health|pending_tasks|tasks)|tasks)(\/|$)/.test(api);
}

/** Whether a request can lead to indices whose names it does not spell out. */
export function generatesIndexNames({ target, body = "" }: HttpRequest, { api }: RoutePath): boolean {
  if (api.startsWith("_rollover") || (api === "_reindex" && body.includes("script"))) return true;
  return /[?&]pipeline=|%3c|</i.test(target) || /pipeline"?\s*:|index"\s*:\s*"<|lifecycle|_state_management/.test(body);
}
