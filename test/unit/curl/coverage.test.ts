import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { coverageOf } from "../../../src/coverage/coverage.js";
import { mergeReports } from "../../../src/gate/merge.js";
import { check } from "../../../src/index.js";
import { Selection } from "../../../src/project/selection.js";
import { recordingServer } from "../../support/http-fixture.js";
import { docs, fence, request } from "../../support/pages.js";
import { docsTest } from "../../support/scratch.js";

const SPEC = `
servers: [{ url: "https://api.example.com/v1" }]
paths:
  /birds/{id}: { get: { operationId: getBird }, delete: {} }
  /birds/count: { get: { operationId: countBirds } }
`;

describe("coverage", () => {
  it("names the APIs of a search cluster that examples call", async () => {
    const cwd = docs(request("GET /_search\nGET /ponds/_search") + request("PUT /ponds") + request("GET /_nothing"));
    const { apis, unmatched } = await coverageOf(new Selection({ cwd }));
    const called = apis.filter(({ examples }) => examples > 0).map(({ name, examples }) => [name, examples]);
    assert.deepEqual(called, [
      ["indices.create", 1],
      ["search", 1],
    ]);
    assert.deepEqual(
      unmatched.map((stray) => stray.request),
      ["GET /_nothing"],
    );
  });

  it("counts the passing examples of an OpenAPI file, in the terminal, as JSON and in the HTML report", async () => {
    const server = await recordingServer();
    const page = fence("sh", "curl localhost/v1/birds/1") + fence("sh", 'curl localhost/v1/birds/count\n{ "n": 1 }');
    const cwd = server.docs({ "page.md": page, "api.yml": SPEC }, { apiSpec: "api.yml" });
    await docsTest(["check", "--reporter", "json=r.json", "--reporter", "html=r.html"], { cwd }).finally(server.close);
    const { apis } = JSON.parse((await docsTest(["coverage", "r.json", "--json"], { cwd })).stdout);
    assert.deepEqual(
      apis.map(({ name, examples, passed }) => [name, examples, passed]),
      [
        ["DELETE /v1/birds/{id}", 0, 0],
        ["countBirds", 1, 0],
        ["getBird", 1, 1],
      ],
    );
    assert.match(
      (await docsTest(["coverage", "r.json"], { cwd })).stdout,
      /No example that passed \(1\)\n {2}countBirds/,
    );
    assert.match(
      fs.readFileSync(path.join(cwd, "r.html"), "utf8"),
      /Of 3 APIs, 2 have an example, and 1 has one that passed/,
    );
  });

  it("is added up when shards are merged", async () => {
    const server = await recordingServer();
    const page = fence("sh", "curl localhost/v1/birds/1");
    const cwd = server.docs({ "a.md": page, "b.md": page, "api.yml": SPEC }, { apiSpec: "api.yml" });
    const shardOf = async (shard) => ({ name: shard, report: await check({ cwd, shard }) });
    const shards = await Promise.all(["1/2", "2/2"].map(shardOf)).finally(server.close);
    const { examples, passed } = mergeReports(shards).apis.find(({ name }) => name === "getBird");
    assert.deepEqual([examples, passed], [2, 2]);
  });
});
