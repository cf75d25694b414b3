import assert from "node:assert/strict";
import { withOpaqueId, withoutOpaqueIds } from "../../../src/api/additions.js";
import { isFailingWarning } from "../../../src/api/warnings.js";
import { parseValue } from "../../../src/json/parse-value.js";
import { toJson } from "../../../src/json/value.js";

describe("an unexpected warning", () => {
  const fails = (text, target = "/_count", body = undefined) => isFailingWarning(text, { method: "GET", target, body });

  it("fails a request, unless it is about the cluster", () => {
    assert.equal(fails("[ignore_throttled] parameter is deprecated"), true);
    assert.equal(fails("Elasticsearch built-in security features are not enabled. Without authentication"), false);
    assert.equal(fails("Your license will expire in [6] days. Contact your administrator"), false);
  });

  it("about a system index or a setting fails only the request that names it", () => {
    const index = "this request accesses system indices: [.security-7, .tasks], but in a future major version";
    assert.deepEqual([fails(index, "/_alias"), fails(index, "/.security/_search")], [false, true]);
    const setting = "[search.remote.connect] setting was deprecated in Elasticsearch and will be removed";
    assert.deepEqual([fails(setting), fails(setting, "/_cluster/settings", '{"remote":{"connect":1}}')], [false, true]);
    assert.equal(fails("[index.soft_deletes.enabled] setting was deprecated in Elasticsearch"), true);
  });
});

describe("the X-Opaque-Id for OpenSearch", () => {
  const idOf = (product, headers = {}) =>
    withOpaqueId({ method: "GET", target: "/", headers }, product).headers["x-opaque-id"];

  it("is new each time, and gives way to a page's own", () => {
    assert.notEqual(idOf("opensearch"), idOf("opensearch"));
    assert.deepEqual([idOf("opensearch", { "x-opaque-id": "mine" }), idOf("elasticsearch")], ["mine", undefined]);
  });

  it("is not in the tasks that a page shows", () => {
    const tasks = parseValue(`[{"X-Opaque-Id":"${idOf("opensearch")}"},{"X-Opaque-Id":"mine"}]`);
    assert.equal(toJson(withoutOpaqueIds(tasks)), '[{},{"X-Opaque-Id":"mine"}]');
  });
});
