const DOCUMENT = { text: "some words", number: 1, fraction: 0.5, flag: true, date: "2020-01-01", object: { a: "b" } };
const SEARCH = {
  query: { bool: { must: { match: { text: "words" } }, filter: { range: { date: { lte: "now" } } } } },
  aggs: { terms: { terms: { field: "text.keyword" }, aggs: { sum: { sum: { field: "number" } } } } },
  sort: ["number"],
  highlight: { fields: { text: {} } },
};

/** What most pages do, so that its classes are in the archive. A request that fails has loaded classes too. */
const REHEARSAL: readonly (readonly [method: string, target: string, ...lines: object[]])[] = [
  ["GET", "/"],
  ["GET", "/_nodes"],
  ["PUT", "/_template/a", { index_patterns: ["a*"], aliases: { alias: {} } }],
  ["PUT", "/_ingest/pipeline/a", { processors: [{ set: { field: "set", value: "{{text}}" } }] }],
  ["PUT", "/_cluster/settings", { persistent: { "search.max_buckets": null } }],
  ["PUT", "/a-1", { settings: { number_of_shards: 2 } }],
  ["POST", "/a-1/_bulk?refresh&pipeline=a", { index: {} }, DOCUMENT, { index: {} }, DOCUMENT],
  ["PUT", "/b/_doc/1?refresh", DOCUMENT],
  ["GET", "/b/_doc/1"],
  ["POST", "/b/_update/1", { script: "ctx._source.number += 1" }],
  ["POST", "/a-1,b/_search", SEARCH],
  ["POST", "/_analyze", { analyzer: "english", text: "some words" }],
  ["POST", "/_aliases", { actions: [{ add: { index: "b", alias: "c" } }] }],
  ["POST", "/b/_flush"],
  ["GET", "/missing"],
  ...["b", "_cat/indices", "_cluster/state", "_snapshot", "_stats", "_tasks"].map((api) => ["GET", `/${api}`] as const),
  ["DELETE", "/a-1,b"],
];

export async function rehearse(url: string, signal: AbortSignal): Promise<void> {
  for (const [method, target, ...lines] of REHEARSAL) {
    const body = lines.map((line) => `${JSON.stringify(line)}\n`).join("") || undefined;
    const response = await fetch(url + target, {
      method,
      body,
      signal,
      headers: { "content-type": "application/json" },
    });
    await response.arrayBuffer();
  }
}
