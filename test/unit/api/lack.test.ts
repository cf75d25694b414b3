import assert from "node:assert/strict";
import { absentFeature } from "../../../src/api/lack.js";
import { toValue } from "../../../src/json/access.js";

const OPENSEARCH = { product: "opensearch", version: "3.5.0", xpack: false, components: [] };
const ELASTICSEARCH = { product: "elasticsearch", version: "8.17.0", xpack: false, components: [] };

function lacking(server, line, reason) {
  const [method, path] = line.split(" /");
  const request = { method, path: path.split("/"), query: [], body: [] };
  const found = absentFeature({ request, status: 400, error: toValue({ type: "exception", reason }) }, server);
  return found?.component?.name ?? found?.name ?? found?.kind;
}

describe("what a server lacks", () => {
  for (const [server, line, reason, wanted] of [
    [
      OPENSEARCH,
      "GET /_opendistro/_ism/policies",
      "no handler found for uri [/_opendistro/_ism/policies]",
      "opensearch-index-management",
    ],
    [OPENSEARCH, "PUT /_ltr", "Invalid index name [_ltr], must not start with '_'", "opensearch-ltr"],
    [
      OPENSEARCH,
      "GET /_plugins/_security/api/roles",
      "no handler found for uri [/_plugins/_security/api/roles]",
      "security",
    ],
    [OPENSEARCH, "GET /_search", "unknown query [neural]", "opensearch-neural-search"],
    [OPENSEARCH, "PUT /_search/pipeline/p", "Invalid processor type rerank", "opensearch-neural-search"],
    [OPENSEARCH, "PUT /a", "No handler for type [sparse_vector] declared on field [v]", "opensearch-neural-search"],
    [ELASTICSEARCH, "PUT /a", "No handler for type [sparse_vector] declared on field [v]", "x-pack-core"],
    [ELASTICSEARCH, "PUT /a", "Unknown tokenizer type [nori_tokenizer] for [t]", "analysis-nori"],
    [ELASTICSEARCH, "PUT /_ingest/pipeline/p", "No processor type exists with name [grok]", "ingest-common"],
    [ELASTICSEARCH, "POST /a/_update_by_query", "no handler found for uri [/a/_update_by_query]", "reindex"],
    [ELASTICSEARCH, "GET /_search", "script_lang not supported [painless]", "lang-painless"],
    [{ ...ELASTICSEARCH, xpack: true }, "PUT /a/_ccr/follow", "current license is non-compliant for [ccr]", "ccr"],
  ]) {
    it(`is ${wanted} for "${reason}" on ${server.product}`, () => assert.equal(lacking(server, line, reason), wanted));
  }

  it("is nothing for a name that no plugin has, or whose plugin is there", () => {
    assert.equal(lacking(OPENSEARCH, "GET /_search", "unknown query [kmn]"), undefined);
    const server = { ...OPENSEARCH, components: ["opensearch-knn"] };
    assert.equal(
      lacking(server, "GET /_plugins/_knn/stat", "no handler found for uri [/_plugins/_knn/stat]"),
      undefined,
    );
  });

  it("is nothing where the endpoint itself answers, whatever module once served it", () => {
    assert.equal(lacking(ELASTICSEARCH, "PUT /_data_stream/a", "no matching index template found"), undefined);
  });
});
