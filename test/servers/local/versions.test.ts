import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import type { Server } from "../../../src/server/server.js";
import { ask, leftIn, local, needsJavaAndMaven, OPENSEARCH_2, scratch, start } from "../../support/server-fixture.js";

describe("a local OpenSearch 2.19.6", () => {
  let server: Server;
  before(async function () {
    needsJavaAndMaven(this, OPENSEARCH_2);
    server = await start(local(OPENSEARCH_2));
  });
  after(() => server?.stop());

  it("runs an ingest pipeline with the processors of its modules", async () => {
    const processors = [
      { grok: { field: "line", patterns: ["%{IP:ip} %{GREEDYDATA:agent}"] } },
      { geoip: { field: "ip" } },
      { user_agent: { field: "agent" } },
      { script: { source: "ctx.found = ctx.geoip.country_iso_code + ' ' + ctx.user_agent.name" } },
    ];
    const docs = [{ _source: { line: "8.8.8.8 curl/7.1.0" } }];
    assert.match(
      await ask(server, "POST /_ingest/pipeline/_simulate", { pipeline: { processors }, docs }),
      /"US curl"/,
    );
  });

  it("maps, searches and copies with the types and languages of its modules", async () => {
    const properties = {
      text: { type: "search_as_you_type", analyzer: "english" },
      family: { type: "join", relations: { parent: "child" } },
      query: { type: "percolator" },
      place: { type: "geo_point" },
    };
    await ask(server, "PUT /all", { mappings: { properties } });
    await ask(server, "PUT /all/_doc/1?refresh", { text: "foxes", family: "parent", place: [1, 2], n: 20 });
    const source = {
      query: { match: { text: "{{word}}" } },
      script_fields: { twice: { script: { lang: "expression", source: "doc['n'].value * 2" } } },
      aggs: { tiles: { geotile_grid: { field: "place", precision: 0 } } },
    };
    const found = await ask(server, "POST /all/_search/template", { source, params: { word: "fox" } });
    assert.match(found, /"twice":\[40\.0\].*"key":"0\/0\/0"/);
    assert.match(
      await ask(server, "POST /_reindex", { source: { index: "all" }, dest: { index: "b" } }),
      /"created":1,/,
    );
    await ask(server, "PUT /_search/pipeline/p", {
      request_processors: [{ filter_query: { query: { match_all: {} } } }],
    });
  });

  it("has no plugins unless they are asked for", async () => {
    assert.equal(await ask(server, "GET /_cat/plugins"), "");
  });
});

describe("OpenSearch with the machine learning plugin of its official image", () => {
  let server: Server;
  let startedAt: number;
  before(async function () {
    needsJavaAndMaven(this, OPENSEARCH_2);
    const plugins = [
      { kind: "maven", coordinates: "org.opensearch.plugin:opensearch-job-scheduler:2.19.6.0" },
      { kind: "official", name: "opensearch-ml" },
    ] as const;
    server = await start(local(OPENSEARCH_2, { plugins }));
    startedAt = Date.now();
  });
  after(() => server?.stop());

  it("has the plugins, given by coordinates or by name", async () => {
    assert.equal(
      await ask(server, "GET /_cat/plugins?h=component&s=component"),
      "opensearch-job-scheduler\nopensearch-ml",
    );
  });

  it("needs no 5 GB of free disk", async () => {
    const settings = await ask(server, "GET /_cluster/settings?include_defaults&flat_settings");
    assert.equal(JSON.parse(settings).defaults["plugins.ml_commons.disk_free_space_threshold"], "1b");
  });

  it("makes no index ten seconds after the start", async () => {
    await sleep(startedAt + 13_000 - Date.now());
    assert.equal(await ask(server, "GET /_cat/indices?expand_wildcards=all"), "");
  });
});

describe("newer local servers", () => {
  const files = scratch();

  for (const version of ["8.17.0", "9.1.0"]) {
    it(`starts Elasticsearch ${version} as a test cluster, and names the modules it lacks`, async function () {
      const name = { product: "elasticsearch", version } as const;
      needsJavaAndMaven(this, name);
      const said: string[] = [];
      const server = await start(local(name), { observer: { progress: (text) => said.push(text), log: () => {} } });
      try {
        assert.equal(await ask(server, "GET /_cat/nodes?h=version"), version);
        await ask(server, "PUT /a/_doc/1", {});
        await ask(server, "DELETE /*");
        assert.match(await ask(server, "GET /_license"), /"type" ?: ?"trial"/);
        assert.match(
          said.join("\n"),
          /comes from Maven, because DOCS_TEST_MIRROR is none.*lacks X-Pack and .*lang-painless/,
        );
      } finally {
        await server.stop();
      }
      assert.deepEqual(leftIn(files.temporary), []);
    });
  }
});
