import assert from "node:assert/strict";
import { mergeReports, parseReport } from "../../src/gate/merge.js";
import { passes } from "../../src/index.js";
import { block, request } from "../support/pages.js";
import { checked } from "../support/real-server.js";

const pageOf = (count) => Array.from({ length: count }, (_, index) => request(`HEAD /bird-${index}`)).join("");
const FILES = { "a.adoc": pageOf(7), "b.adoc": pageOf(2) };
const shard = async (index, files = FILES) =>
  parseReport(`${index}.json`, Buffer.from(JSON.stringify(await checked(files, { shard: `${index}/3` }))));
const verdicts = ({ tests }) => tests.map(({ page, name, status }) => [page, name, status]);

describe("shards", () => {
  const shards = [];
  before(async () => {
    for (const index of [1, 2, 3]) shards.push(await shard(index));
  });

  it("are even, and merge into the verdicts of the whole", async () => {
    const merged = mergeReports(shards.toReversed());
    assert.deepEqual(
      shards.map(({ report }) => report.tests.length),
      [3, 3, 3],
    );
    assert.deepEqual([passes(merged), verdicts(merged)], [true, verdicts(await checked(FILES))]);
  });

  it("do not merge if one of them fell back to another distribution", () => {
    const on = (names) =>
      shards.map(({ name, report }, index) => ({ name, report: { ...report, distribution: names[index] } }));
    assert.equal(mergeReports(on(["full", "full", "full"])).distribution, "full");
    const merged = mergeReports(on(["full", "full", "maven"]));
    assert.equal(passes(merged), false);
    assert.match(merged.errors[0].message, /shard 3\/3 .* distribution was maven, not full/);
  });

  it("keep a page whole that runs in order, and may be empty", async () => {
    const sizes = [];
    for (const index of [1, 2, 3])
      sizes.push((await shard(index, { ...FILES, "docs-test.yml": "isolation: page" })).report.tests.length);
    assert.deepEqual(sizes, [7, 2, 0]);
  });

  for (const [state, last, message] of [
    ["missing", async () => [], /^shard 3\/3 is missing/],
    ["doubled", async () => [shards[2], shards[1]], /^shard 2\/3 is doubled/],
    [
      "incomplete",
      async () => [{ name: "3.json", report: { ...shards[2].report, incomplete: true } }],
      /^shard 3\/3 is incomplete/,
    ],
    [
      "from another server",
      async () => [{ name: "3.json", report: { ...shards[2].report, server: "opensearch:2.19.6" } }],
      /^shard 3\/3 is from another run: it ran on opensearch:2.19.6, not elasticsearch:7.6.2/,
    ],
    [
      "from a run with another configuration",
      async () => [await shard(3, { ...FILES, "docs-test.yml": "strict: true" })],
      /^shard 3\/3 is from another run/,
    ],
    [
      "from another run",
      async () => [await shard(3, { ...FILES, "b.adoc": pageOf(2).replace("bird", "fish") })],
      /^shard 3\/3 is from another run/,
    ],
  ]) {
    it(`fail to merge when one is ${state}`, async () => {
      const merged = mergeReports([...shards.slice(0, 2), ...(await last())]);
      assert.equal(passes(merged), false);
      assert.match(merged.errors[0].message, message);
    });
  }

  it("merge into every field that the whole run reports", async () => {
    const bulk = request('POST /log/_bulk\n{"update":{"_id":"1"}}\n{"doc":{}}');
    const files = { "a.adoc": bulk + request("GET /nothing") + request("GET /", "TEST[what]") + block("js", "GET /a") };
    const parts = [];
    for (const index of [1, 2, 3]) parts.push(await shard(index, files));
    const comparable = (report) =>
      JSON.parse(JSON.stringify(report, (key, value) => (/Ms$|^reproduce$/.test(key) ? undefined : value)));
    const whole = await checked(files, { apis: true });
    assert.deepEqual(comparable(mergeReports(parts)), comparable(whole));
    assert.deepEqual([whole.tests[0].doubts, whole.tests[0].proof], [["hidden-failure"], "status"]);
  });

  it("are refused if they are not reports", () => {
    assert.throws(() => parseReport("a.json", Buffer.from("{")), /a.json is not a JSON report/);
    assert.throws(() => parseReport("a.json", Buffer.from('{ "version": 2 }')), /not a version 1 report/);
  });
});
