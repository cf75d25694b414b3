import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { list } from "../../../src/check/list.js";
import type { Config } from "../../../src/config/config.js";
import { volatilePaths } from "../../../src/match/volatile.js";
import { docsTest, scratch } from "../../support/scratch.js";
import { initIn } from "./init-fixture.js";

const MARKED = "[source,console]\n----\nGET /\n----\n";
const UNMARKED = "OpenSearch answers:\n\n```json\nGET /_search\n```\n";
const SUITE = '---\n"Pings":\n  - do: { ping: {} }\n';

function serverOf({ cluster: { origin } }: Config): string {
  return origin.kind === "server" ? `${origin.server.product}:${origin.server.version}` : origin.kind;
}

describe("init", () => {
  it("keeps the strict defaults for docs with directives", async () => {
    const { config, printed } = await initIn({ "a.adoc": MARKED, "Versions.asciidoc": ":version:  7.6.2\n" });
    assert.deepEqual([config.infer, config.isolation, config.match, config.volatile], [false, "snippet", "exact", []]);
    assert.equal(serverOf(config), "elasticsearch:7.6.2");
    assert.match(printed, /Next:\n.*docs-test lint.*\n.*docs-test check.*$/);
  });

  it("suits docs with no directives, though their README has a shell session", async () => {
    const { config, cwd } = await initIn({ "a.md": UNMARKED, "README.md": "```console\n$ make\n```\n" });
    assert.deepEqual([config.infer, config.isolation, config.match], [true, "page", "subset"]);
    assert.equal(serverOf(config), "opensearch:2.19.6");
    assert.equal((await list({ cwd, paths: ["a.md"] })).tests.length, 1);
  });

  for (const [path, value, wanted] of [
    ["took", "5", true],
    ["hits.hits.0._score", "1.5", true],
    ["docs.0.doc._ingest.timestamp", "2024-04-01T06:30:00Z", true],
    ["birds.settings.index.creation_date", "1711953000000", true],
    ["_all.total.store.size_in_bytes", "208", true],
    ["nodes.a.name", "node-1", true],
    ["_id", "W0tpsmIBdwcYyG50zbta", true],
    ["aggregations.top.hits.hits.0._id", "W0tpsmIBdwcYyG50zbta", true],
    ["task", "oTUltX4IQMOUUVeiohTt8A:12345", true],
    ["_id", "1", false],
    ["hits.hits.0._id", "my-first-document-01", false],
    ["hits.hits.0._source.took", "5", false],
    ["hits.hits.0.fields.start_time", "5", false],
    ["aggregations.total_bytes", "5", false],
    ["birds.mappings.properties.timestamp", "date", false],
    ["_shards.failed", "1", false],
  ]) {
    it(`${wanted ? "does not compare" : "compares"} ${path} where it is ${value}`, async () => {
      const isVolatile = volatilePaths((await initIn({ "a.md": UNMARKED })).config.volatile);
      assert.equal(isVolatile(path.split("."), value), wanted);
    });
  }

  it("turns on strict and the full distribution for docs that have no Gradle build", async () => {
    const { config } = await initIn({ "a.adoc": MARKED });
    assert.deepEqual([config.strict, config.cluster.distribution], [true, "full"]);
  });

  it("writes a service to fill in for curl docs, unless they call a search cluster", async () => {
    const page = (port) => ({ "a.md": `\`\`\`sh\ncurl localhost:${port}/birds\n\`\`\`\n` });
    const { config, printed, cwd } = await initIn(page(2379));
    assert.match(printed, /fill in "service"/);
    assert.deepEqual([config.service.origin.command[0], (await list({ cwd })).tests.length], ["YOUR-SERVER", 1]);
    const search = (await initIn(page(9200))).config;
    assert.deepEqual([search.service, search.infer], [undefined, true]);
  });

  it("takes OpenSearch's version from the site's configuration", async () => {
    const { config } = await initIn({ "a.md": UNMARKED, "_config.yml": "opensearch_version: '3.1.0'\n" });
    assert.equal(serverOf(config), "opensearch:3.1.0");
  });

  it("finds a plugin's suites and API spec, and not other YAML or the build's copies", async () => {
    const spec = '{"my.hello": {"url": {"paths": [{"path": "/_hello", "methods": ["GET"]}]}}}';
    const { config, cwd } = await initIn({
      "src/rest-api-spec/test/hello/10_basic.yml": "Greets:\n  - do: { my.hello: {} }\n",
      "src/rest-api-spec/api/my.hello.json": spec,
      "src/plugin.yml": "name: hello\n",
      "build/resources/rest-api-spec/test/hello/10_basic.yml": SUITE,
      "setups/one.yml": "- do: { ping: {} }\n",
      "package.json": "{}",
    });
    assert.deepEqual([config.include, config.suites], [[], ["src/rest-api-spec/test/**/*.yml"]]);
    const { tests, errors } = await list({ cwd });
    assert.deepEqual([tests.map(({ name }) => name), errors], [["Greets"], []]);
  });

  it("finds suites that stand among other YAML files, or under odd names", async () => {
    const { cwd } = await initIn({ "one.yml": SUITE, "ci.yml": "on: push\n", "my [tests] (2)/two.yaml": SUITE });
    assert.deepEqual(
      (await list({ cwd })).tests.map(({ page }) => page),
      ["my [tests] (2)/two.yaml", "one.yml"],
    );
  });

  it("is not swayed by a configuration in a folder above", async () => {
    const { config } = await initIn({ "docs-test.yml": "nonsense: 1", "sub/a.md": UNMARKED }, "sub");
    assert.equal(config.infer, true);
  });

  it("says so when it finds nothing to test", async () => {
    assert.match((await initIn({ "a.md": "Prose." })).printed, /Found no examples in 1 page/);
  });

  it("exits with 2 and changes nothing where there is a configuration", async () => {
    const cwd = scratch({
      "docs-test.yml": "# mine",
      "build.gradle": "buildRestTests.setups['a'] = '- do: { ping: {} }'",
    });
    const { code, stderr } = await docsTest(["init"], { cwd });
    assert.equal(code, 2);
    assert.match(stderr, /docs-test\.yml exists already/);
    assert.deepEqual(
      [fs.readdirSync(cwd).length, fs.readFileSync(path.join(cwd, "docs-test.yml"), "utf8")],
      [2, "# mine"],
    );
  });

  it("writes the file that --config names", async () => {
    const cwd = scratch({ "site/a.md": UNMARKED });
    const { code, stdout } = await docsTest(["init", "--config", "site/x.yml"], { cwd });
    assert.equal(code, 0);
    assert.match(stdout, /docs-test check --config site\/x\.yml/);
    assert.match(fs.readFileSync(path.join(cwd, "site/x.yml"), "utf8"), /^infer: true$/m);
  });
});
