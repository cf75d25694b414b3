import assert from "node:assert/strict";
import { holds } from "../../../src/api/facts.js";
import { hasFeaturesOf, isAtLeast } from "../../../src/api/version.js";
import { parseValue } from "../../../src/json/parse-value.js";
import { readVersionRanges } from "../../../src/plan/versions.js";

function isWithin(server, text) {
  const [product, version] = server.split(":");
  return holds(
    { kind: "version", ranges: readVersionRanges(text, { file: "suite.yml", line: 1 }) },
    { product, version },
  );
}

describe("a version range", () => {
  for (const [server, range, wanted] of [
    ["elasticsearch:7.6.2", " - 7.6.2", true],
    ["elasticsearch:7.10.0", " - 7.9.99", false],
    ["elasticsearch:2.4.0", " - 7.9.99", true],
    ["opensearch:2.19.6", " - 7.9.99", false],
    ["opensearch:2.19.6", "7.10.0 - ", true],
    ["opensearch:2.19.6", "6.0.0 - 2.99.99", true],
    ["opensearch:2.19.6", " - 2.18.99, 3.0.0 - ", false],
    ["opensearch:3.0.0-beta1", "3.0.0 - ", true],
  ]) {
    it(`"${range}" ${wanted ? "holds" : "does not hold"} ${server}`, async () => {
      assert.equal(await isWithin(server, range), wanted);
    });
  }

  it("compares numbers, and gives OpenSearch the features of Elasticsearch 7.10", () => {
    assert.deepEqual([isAtLeast("7.10.0", "7.9"), isAtLeast("7.6.2", "7.7")], [true, false]);
    const opensearch = { product: "opensearch", version: "1.0.0" };
    assert.deepEqual([hasFeaturesOf(opensearch, "7.10"), hasFeaturesOf(opensearch, "7.11")], [true, false]);
  });
});

describe("a cluster feature that only one node has", () => {
  const ask = async () => parseValue('{"nodes_features":[{"features":["ice"]},{"features":[]}]}');
  const has = (onAnyNode) =>
    holds({ kind: "feature", name: "ice", onAnyNode }, { product: "elasticsearch", version: "9.1.0" }, ask);

  it("counts for a skip, and not where all nodes must have it", async () => {
    assert.deepEqual([await has(true), await has(false)], [true, false]);
  });
});
