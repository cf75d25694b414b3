import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { filesIn } from "../../../src/server/file-tree.js";
import type { Server } from "../../../src/server/server.js";
import { buildGreetingPlugin, cachedHome } from "../../support/plugin-fixture.js";
import {
  ask,
  ELASTICSEARCH_7,
  leftIn,
  local,
  needsJavaAndMaven,
  scratch,
  send,
  skip,
  start,
  using,
} from "../../support/server-fixture.js";

describe("a local Elasticsearch 7.6.2", () => {
  const files = scratch();
  const log: string[] = [];
  let server: Server;
  const node = async () =>
    Object.values(JSON.parse(await ask(server, "GET /_nodes?flat_settings")).nodes)[0] as {
      settings: Record<string, string>;
      process: { id: number };
      jvm: { mem: { heap_init_in_bytes: number } };
      http: { bound_address: string[]; publish_address: string };
      transport: { bound_address: string[] };
    };

  before(async function () {
    needsJavaAndMaven(this, ELASTICSEARCH_7);
    process.env.DOCS_TEST_PASSWORD = "a secret";
    const configDir = files.folder({
      "analysis/stop.txt": "quick\n",
      "hunspell/en/en.aff": "SET UTF-8\nSFX S Y 1\nSFX S 0 s .\n",
      "hunspell/en/en.dic": "1\nheron/S\n",
      "elasticsearch.yml": "node.attr: { rack: from-file, zone: from-file }",
      "jvm.options.d/heap.options": "-Xms400m\n-Xmx400m",
    });
    const settings = { "cluster.name": "on", "node.attr.zone": "a: b", "reindex.remote.whitelist": ["127.0.0.1:*"] };
    const systemProperties = { "es.transport.cname_in_publish_address": "true" };
    const observer = { progress: () => {}, log: (line: string) => log.push(line) };
    server = await start(local(ELASTICSEARCH_7, { configDir, settings, systemProperties }), { observer });
  });
  after(() => server?.stop());

  it("describes its build as the server's own script would", async () => {
    const { name, version } = JSON.parse(await ask(server, "GET /"));
    assert.deepEqual(
      [name, version.number, version.build_flavor, version.build_type],
      ["node-0", "7.6.2", "oss", "zip"],
    );
    assert.equal(JSON.parse(await ask(server, "GET /_cluster/stats")).nodes.jvm.versions[0].bundled_jdk, false);
    assert.equal(await ask(server, "GET /_cat/plugins"), "");
  });

  it("listens on loopback only", async () => {
    const { http, transport } = await node();
    assert.match([...http.bound_address, ...transport.bound_address].join(" "), /^127\.0\.0\.1:\d+ 127\.0\.0\.1:\d+$/);
  });

  it("takes settings over configDir's, and configDir's over its own", async () => {
    const { settings, jvm } = await node();
    const keys = ["cluster.name", "node.attr.rack", "node.attr.zone"];
    assert.deepEqual(
      keys.map((key) => settings[key]),
      ["on", "from-file", "a: b"],
    );
    assert.equal(jvm.mem.heap_init_in_bytes, 400 * 2 ** 20);
  });

  it("takes system properties, and still sends deprecation warnings", async () => {
    const response = await send(server.urls[0], "PUT /typed/type/1", {});
    assert.match(response.headers.get("warning") ?? "", /types removal/);
    assert.match(await ask(server, "GET /_nodes/jvm"), /"-Des.transport.cname_in_publish_address=true"/);
  });

  it("reads files from configDir", async () => {
    const body = {
      tokenizer: "standard",
      filter: [{ type: "stop", stopwords_path: "analysis/stop.txt" }],
      text: "quick fox",
    };
    assert.equal(await ask(server, "POST /_analyze?filter_path=**.token", body), '{"tokens":[{"token":"fox"}]}');
  });

  it("reads a Hunspell dictionary at its first use", async () => {
    assert.equal((await node()).settings["indices.analysis.hunspell.dictionary.lazy"], "true");
    const body = { tokenizer: "standard", filter: [{ type: "hunspell", locale: "en" }], text: "herons" };
    assert.equal(await ask(server, "POST /_analyze?filter_path=**.token", body), '{"tokens":[{"token":"heron"}]}');
  });

  it("compiles more scripts than a production node allows", async () => {
    for (let n = 0; n < 90; n++) {
      const answer = await ask(server, "POST /_scripts/painless/_execute", { script: { source: `${n} + 1` } });
      assert.equal(answer, `{"result":"${n + 1}"}`);
    }
  });

  it("keeps each script context to its own API", async () => {
    const script = { lang: "painless", source: "sigmoid(1, 2, 3)" };
    assert.equal((await send(server.urls[0], "PUT /_scripts/a/score", { script })).status, 200);
    assert.equal((await send(server.urls[0], "PUT /_scripts/a/update", { script })).status, 400);
  });

  it("takes snapshots, and reindexes from its own published address", async () => {
    await ask(server, "PUT /source/_doc/1?refresh", { a: 1 });
    await ask(server, "PUT /_snapshot/backup", { type: "fs", settings: { location: "backup" } });
    assert.match(await ask(server, "PUT /_snapshot/backup/one?wait_for_completion"), /"state":"SUCCESS"/);
    const source = { index: "source", remote: { host: `http://${(await node()).http.publish_address}` } };
    assert.match(await ask(server, "POST /_reindex", { source, dest: { index: "copy" } }), /"created":1,/);
  });

  it("has a keystore to reload", async () => {
    assert.doesNotMatch(await ask(server, "POST /_nodes/reload_secure_settings"), /reload_exception/);
  });

  it("keeps its sandbox: a page cannot read a file outside the server's folders", async () => {
    const outside = path.join(files.temporary, "outside.txt");
    fs.writeFileSync(outside, "secret");
    const body = { tokenizer: "standard", filter: [{ type: "stop", stopwords_path: outside }], text: "secret" };
    assert.match(await (await send(server.urls[0], "POST /_analyze", body)).text(), /access denied/);
  });

  it("is not root, and has none of the run's secrets", async function () {
    if (process.platform !== "linux") skip(this, "it reads /proc");
    const proc = async (file: string) => fs.readFileSync(`/proc/${(await node()).process.id}/${file}`, "utf8");
    assert.match(await proc("status"), /^Uid:\s+[1-9]/m);
    assert.doesNotMatch(await proc("environ"), /a secret/);
  });

  it("passes on its log", async () => {
    await ask(server, "PUT /logged");
    assert.match(server.logTail(), /\[logged\] creating index/);
    assert.ok(log.some((line) => line.endsWith("started")));
  });

  it("says when its node has died, and leaves nothing when stopped", async () => {
    const { settings, process: jvm } = await node();
    process.kill(jvm.id, "SIGKILL");
    await server.ended;
    await Promise.all([server.stop(), server.stop()]);
    assert.deepEqual(leftIn(files.temporary), []);
    assert.equal(fs.existsSync(path.dirname(String(settings["path.data"]))), false);
  });
});

describe("other local clusters of Elasticsearch 7.6.2", () => {
  const files = scratch();
  before(function () {
    needsJavaAndMaven(this, ELASTICSEARCH_7);
  });

  it("forms one cluster of three nodes, named after the first", async () => {
    await using(local(ELASTICSEARCH_7, { nodes: 3, settings: { "node.name": "docs" } }), async (server) => {
      assert.equal(new Set(server.urls).size, 3);
      for (const url of server.urls) {
        assert.equal(await ask({ urls: [url] }, "GET /_cat/nodes?h=name&s=name"), "docs\ndocs-1\ndocs-2");
      }
      await ask(server, "PUT /copied?wait_for_active_shards=3", { settings: { number_of_replicas: 2 } });
      assert.match(await ask(server, "GET /_cluster/health"), /"status":"green"/);
    });
    assert.deepEqual(leftIn(files.temporary), []);
  });

  it("runs an unpacked server with a plugin just built, and writes nothing into it", async () => {
    const home = files.folder();
    fs.cpSync(await cachedHome(), home, { recursive: true });
    fs.writeFileSync(path.join(home, "config", "elasticsearch.yml"), `path.data: ${path.join(home, "data")}`);
    const state = () =>
      filesIn(home).map((file) => {
        const { mtimeMs, mode, uid } = fs.statSync(path.join(home, file));
        return [file, mtimeMs, mode, uid];
      });
    const before = state();
    const plugins = [{ kind: "zip", path: await buildGreetingPlugin(files) }] as const;

    await using(local(ELASTICSEARCH_7, { origin: { kind: "home", home }, plugins }), async (server) => {
      await ask(server, "PUT /greeted", { settings: { greeting: "hello" } });
      const filter = [{ type: "stop", stopwords_path: "greeting/words.txt" }];
      assert.equal(
        await ask(server, "POST /_analyze", { tokenizer: "standard", filter, text: "hello" }),
        '{"tokens":[]}',
      );
    });
    assert.deepEqual(state(), before);
  });
});
