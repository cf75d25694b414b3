import type { Route } from "./route.js";

function anyOf(apis: string): RegExp {
  return new RegExp(`^_(${apis.trim().split(/\s+/).join("|")})(/|$)`);
}

/** APIs whose GET and HEAD change nothing. A plugin's GET may do anything, so it is not enough to be one. */
const GETS = anyOf(`
  alias aliases analyze cache cat cluster component_template count data_stream doc explain field_caps flush
  health_report index_template info ingest list mapping mappings mget msearch mtermvectors nodes rank_eval recovery
  refresh remote render resolve script_context script_language scripts search search_shards segments settings
  shard_stores snapshot source stats tasks template termvectors terms_enum upgrade validate
  ccr enrich features ilm license migration ml rollup security slm ssl synonyms transform watcher xpack
`);

/** APIs that take a POST, with or without indices, and leave nothing behind that outlives those. */
const POSTS = new RegExp(
  "^_(m?search|count|mget|analyze|validate/query|explain/[^/]+|field_caps|m?termvectors(/[^/]+)?|search_shards|" +
    "refresh|flush(/synced)?|cache/clear)$",
);

/** The same, but only without indices. */
const CLUSTER_POSTS = new RegExp(
  "^_(m?search/template|search/scroll(/[^/]+)?|rank_eval|render/template(/[^/]+)?|scripts/painless/_execute|" +
    "ingest/pipeline(/[^/]+)?/_simulate|index_template/_simulate(_index)?(/[^/]+)?|cluster/allocation/explain)$",
);

/** Whether a request leaves nothing behind, unless a parameter such as `scroll` asks for it. */
export function isRead({ method, indices, api }: Route): boolean {
  if (method === "POST") return POSTS.test(api) || (indices === undefined && CLUSTER_POSTS.test(api));
  if (method !== "GET" && method !== "HEAD" && method !== "OPTIONS") return false;
  // Before 8.0 a type, and perhaps an id, may stand between the index and the API.
  const named = indices === undefined ? api : api.replace(/^[^_/][^/]*(\/[^_/][^/]*)?(\/|$)/, "");
  return named === "" || GETS.test(named);
}

const INDEX_WRITES = anyOf(`
  doc create update bulk update_by_query delete_by_query reindex mapping mappings settings alias aliases open close
  block rollover shrink split clone forcemerge freeze unfreeze upgrade cluster/reroute
`);

/** Before 8.0, a server without one of these takes the POST for a document of that type, and creates the index. */
const NOT_EVERYWHERE = /^_(m?search\/template|rank_eval|terms_enum|pit|search\/point_in_time)$/;

const TYPED = /^[^_/][^/]*(\/[^_/][^/]*)?(\/_(create|update|bulk|mapping))?$/;

/** Whether a request makes or changes indices, and nothing else. */
export function isIndexWrite(route: Route): boolean {
  const { indices, api } = route;
  if (isRead(route)) return false;
  return (
    INDEX_WRITES.test(api) || (indices !== undefined && (api === "" || TYPED.test(api) || NOT_EVERYWHERE.test(api)))
  );
}
