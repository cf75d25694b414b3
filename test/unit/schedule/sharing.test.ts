import assert from "node:assert/strict";
import { batchesOf } from "../../../src/schedule/batches.js";
import { testsOf } from "../../../src/schedule/sharing.js";
import { planned, request } from "../../support/pages.js";

const SETTLED = "PUT /birds/_doc/1?refresh\n{}";
const SEARCH = "GET /birds/_search";

/** The batches of a page with this set-up, each as the positions of its tests on the page. */
async function batches(blocks, setup = SETTLED) {
  const page = blocks.map((block) => request(...[block].flat())).join("");
  const { tests } = await planned(request(setup, "TESTSETUP") + page);
  assert.deepEqual(
    tests.map(({ problem }) => problem),
    blocks.map(() => undefined),
  );
  return batchesOf(tests, () => tests, true).map((batch) =>
    (batch.kind === "shared" ? testsOf(batch) : [batch.test]).map((test) => tests.indexOf(test)),
  );
}

describe("a set-up", () => {
  it("is shared by readers, after one test that reads statistics and before one that writes", async () => {
    const blocks = ["POST /birds/_update_by_query", SEARCH, "GET /_stats", "GET /birds/_doc/1", "GET /_cat/indices"];
    assert.deepEqual(await batches(blocks), [[2, 1, 3, 0], [4]]);
  });

  it("is shared by pairs of those where there are no readers", async () => {
    const blocks = ["GET /_stats", "GET /_stats", "DELETE /birds", "PUT /fish", "POST /_refresh"];
    assert.deepEqual(await batches(blocks), [[0, 2], [1, 3], [4]]);
  });

  it("that is absent lets tests that only read run together", async () => {
    const blocks = ["GET /_search", "PUT /birds", "GET /_stats", "GET /_count"];
    const { tests } = await planned(blocks.map((block) => request(block)).join(""));
    const places = (share) =>
      batchesOf(tests, () => tests, share).map((batch) =>
        (batch.tests ?? [batch.test]).map((test) => tests.indexOf(test)),
      );
    assert.deepEqual(places(true), [[0, 3], [1], [2]]);
    assert.deepEqual(places(false), [[0], [1], [2], [3]]);
  });

  const alone = {
    "expects a warning": [SEARCH, "TEST[warning:old]"],
    "sends an unknown GET": "GET /_my_plugin/run",
    "sends an unknown POST": "POST /birds/_my_plugin",
    "opens a scroll": `${SEARCH}?scroll=1m`,
    "asks for a profile": `${SEARCH}\n{ "profile": true }`,
    "searches a point in time": 'GET /_search\n{ "pit": { "id": "a" } }',
    "makes up a document for term vectors": 'GET /birds/_termvectors\n{ "doc": { "a": 1 } }',
    "makes up several": 'GET /birds/_mtermvectors\n{ "docs": [{ "doc": { "a": 1 } }] }',
    "clears a cache": "POST /birds/_cache/clear",
    "leaves a task running": "POST /birds/_update_by_query?wait_for_completion=false",
    "writes and reads statistics": "PUT /fish\n\nGET /_stats",
    "has a reference in its path": "GET /$body.name/_search",
  };
  for (const [what, block] of Object.entries(alone)) {
    it(`is not shared by a test that ${what}`, async () => {
      assert.deepEqual(await batches([SEARCH, block, SEARCH]), [[0, 2], [1]]);
    });
  }

  const unsettled = {
    "leaves documents unrefreshed": "PUT /birds/_doc/1\n{}",
    "refreshes another index than its bulk body names":
      'POST /birds/_bulk\n{"index":{"_index":"fish"}}\n{}\n\nPOST /birds/_refresh',
    "sends an unknown request": `${SETTLED}\n\nPOST /_my_plugin/start`,
  };
  for (const [what, setup] of Object.entries(unsettled)) {
    it(`is not shared if it ${what}`, async () => assert.deepEqual(await batches([SEARCH, SEARCH], setup), [[0], [1]]));
  }
});
