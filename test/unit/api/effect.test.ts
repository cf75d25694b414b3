import assert from "node:assert/strict";
import { isRead } from "../../../src/api/effect.js";
import { covers, routeOf } from "../../../src/api/route.js";
import { KINDS } from "../../../src/cleanup/kinds.js";
import { request } from "../../support/cluster-fixture.js";

function effectOf(line: string): string {
  const route = routeOf(request(line));
  const touched = KINDS.filter((kind) => kind.touchedBy?.(route)).map(({ name }) => name);
  return touched.join(", ") || (isRead(route) ? "nothing" : "anything");
}

describe("what a request can have made", () => {
  const effects: Record<string, readonly string[]> = {
    nothing: [
      "GET /",
      "HEAD /a",
      "GET /a/type/1",
      "POST /a/_search",
      "GET /_all/_search/",
      "POST /_ingest/pipeline/_simulate",
      "POST /_security/role/*/_clear_cache",
    ],
    scrolls: ["GET /a/_search?scroll=1m", "POST /_search?size=1;%73croll=1m", "GET /a/type/_search?scroll=1m"],
    "data streams, indices": [
      "PUT /a",
      "DELETE /_all",
      "POST /a/_doc/_search",
      "PUT /a/type/1",
      "POST /_bulk",
      "POST /a/_terms_enum",
    ],
    "running tasks, data streams, indices": ["POST /_reindex?wait_for_completion=false"],
    "ingest pipelines": ["PUT /_ingest/pipeline/_simulate", "DELETE /_ingest/pipeline/*"],
    "search pipelines": ["PUT /_search/pipeline/a"],
    "stored scripts": ["POST /_scripts/a"],
    "snapshots, files in path.repo": ["PUT /_snapshot/a/b"],
    anything: [
      "GET /_my_plugin/run",
      "GET /a/_eql/search",
      "PUT /%5Ftemplate/a",
      "POST /_snapshot/a/b/_restore",
      "POST /a/_ccr/follow",
    ],
  };
  for (const [effect, lines] of Object.entries(effects)) {
    for (const line of lines) it(`${line}: ${effect}`, () => assert.equal(effectOf(line), effect));
  }
});

describe("a name expression", () => {
  it("covers names by star, by _all and by date math", () => {
    for (const expression of ["logs-1", "*", "l*s*1", "_all", "<logs-{now/d{yyyy}}>"])
      assert.ok(covers(expression, "logs-1"), expression);
    for (const expression of ["logs", "logs-1*1", "*.*", "<other-{now}>"])
      assert.ok(!covers(expression, "logs-1"), expression);
  });
});
