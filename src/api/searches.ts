import type { HttpRequest } from "../http/message.js";
import { JsonError } from "../json/json-scanner.js";
import { parseValue } from "../json/parse-value.js";
import { isList, isMap, member, toJson, toText, type Value } from "../json/value.js";
import { routeOf } from "./route.js";

/** Whether a request sees documents only once they are refreshed. A `GET` by id sees them at once. */
export function needsRefresh(path: readonly string[]): boolean {
  const searching =
    /^_(m?search|count|explain|rank_eval|terms_enum|reindex|(update|delete)_by_query|async_search|pit)$/;
  return path.some((segment) => searching.test(segment)) && !path.includes("scroll") && !path.includes("pipeline");
}

/** A search, apart from the indices that it was for. */
export interface Search {
  /** `_search`, `_count` or `_search/template`. */
  readonly api: string;
  readonly query: string;
  readonly body: ReadonlyMap<string, Value>;
}

/** The parameters that say what is searched for. The others open a context, or choose shards and parts of the answer. */
const SEARCH_PARAMETERS = /^(q|df|analyzer|analyze_wildcard|default_operator|lenient|sort)$/;

/** The keys of a search that only a shard reads. The node that takes the request has checked all others. */
const SHARD_KEYS =
  /^(query|post_filter|aggs|aggregations|script_fields|runtime_mappings|derived|sort|rescore|suggest|highlight|knn|retriever|source|id)$/;

/** The searches of a request that the server answered without a shard, and so without building their queries. */
export function searchesOfNoShard(request: HttpRequest, response: () => Value): Search[] {
  const { api, query, indices = [] } = routeOf(request);
  const isByQuery = /^_(update|delete)_by_query$/.test(api);
  const [, multi, name] = /^_(m?)(search(?:\/template)?|count)$/.exec(isByQuery ? "_search" : api) ?? [];
  if (name === undefined) return [];
  const parameters = new URLSearchParams([...query].filter(([key]) => SEARCH_PARAMETERS.test(key))).toString();
  const lines = multi ? (request.body ?? "").split("\n").filter((_, index) => index % 2 === 1) : [request.body ?? "{}"];
  const answers = multi ? member(response(), "responses") : [response()];
  return lines.flatMap((line, index): Search[] => {
    const total = isList(answers) ? member(answers[index], "_shards", "total") : undefined;
    // `filter_path` may have taken the count away. A plain name that was found has a shard, though.
    const mayHaveNone = total === undefined ? indices.every((name) => /[*,]|^_all$/.test(name)) : toText(total) === "0";
    const whole = mayHaveNone ? objectIn(line) : undefined;
    const body = whole && isByQuery ? new Map([...whole].filter(([key]) => key === "query")) : whole;
    const isWorthIt = body && (parameters !== "" || [...body.keys()].some((key) => SHARD_KEYS.test(key)));
    return isWorthIt ? [{ api: `_${name}`, query: parameters, body }] : [];
  });
}

function objectIn(text: string): ReadonlyMap<string, Value> | undefined {
  try {
    const value = parseValue(text);
    return isMap(value) ? value : undefined;
  } catch (error) {
    if (error instanceof JsonError) return undefined;
    throw error;
  }
}

/** A shard stops at its first refusal, so a missing field in one part would hide a broken script in another. */
export function partsOf({ api, body }: Search): Search[] {
  const isShared = (key: string): boolean => key === "runtime_mappings" || key === "derived";
  const keys = api === "_search" ? [...body.keys()].filter((key) => SHARD_KEYS.test(key) && !isShared(key)) : [];
  const part = (key: string, value: Value): Search => ({
    api,
    query: "",
    body: new Map([...[...body].filter(([other]) => isShared(other)), [key, value]]),
  });
  if (keys.length > 1) return keys.map((key) => part(key, body.get(key) ?? null));
  return clausesOf(body.get("query")).map((clause) => part("query", clause));
}

function clausesOf(query: Value | undefined): Value[] {
  return ["must", "filter", "should", "must_not"].flatMap((occur) => member(query, "bool", occur) ?? []);
}

export function searchOn(index: string, { api, query, body }: Search): HttpRequest {
  // `_count` refuses `q` beside a body, even an empty one.
  return {
    method: "POST",
    target: `/${index}/${api}${query && `?${query}`}`,
    body: body.size > 0 ? toJson(body) : undefined,
  };
}

/** The words of a refusal that a mapping, a setting of the index, a document or a stored script could cure. */
const CURABLE =
  /\b(fields?|mapp(ing|ings|ed|er)|unmapped|nested|join|parent|child|documents?|shape|percolat\w+|routing|vectors?|point in time|index (setting|level setting))\b|_not_found_exception/i;

/** Whether a reader who has the right index could be spared this refusal. `reasons` are of the error and its causes. */
export function isCurableByData(reasons: readonly string[]): boolean {
  // Brackets quote the request, whose own words say nothing about the refusal.
  const ownWords = reasons.map((reason) => reason.replace(/\[.*?\]|\{.*\}|'.*?'|".*?"/gs, ""));
  return !ownWords.includes("compile error") && ownWords.some((words) => CURABLE.test(words));
}
