import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fetchArtifacts } from "../../../src/server/download/maven.js";
import { readZip, withoutTopFolder } from "../../../src/server/download/zip.js";
import { filesIn, namesIn } from "../../../src/server/file-tree.js";
import { findJdk } from "../../../src/server/local/jdk.js";
import { artifactOf, modulesOf } from "../../../src/server/local/modules.js";
import { Watchdog } from "../../../src/server/process/watchdog.js";
import type { Server } from "../../../src/server/server.js";
import {
  archivesMade,
  ask,
  ELASTICSEARCH_7,
  local,
  needsJavaAndMaven,
  scratch,
  send,
  skip,
  start,
  waiting,
} from "../../support/server-fixture.js";

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** The digests of all that Maven delivers for the server: the files in its zip, and the jars of its modules. */
async function downloaded() {
  const { version } = ELASTICSEARCH_7;
  const core = { group: "org.elasticsearch.distribution.integ-test-zip", name: "elasticsearch", version, type: "zip" };
  const modules = modulesOf(ELASTICSEARCH_7).flatMap((module) => artifactOf(module, ELASTICSEARCH_7) ?? []);
  const watchdog = new Watchdog();
  const fetched = await fetchArtifacts([core, ...modules], { ...waiting, watchdog }).finally(() =>
    watchdog.removeAll(),
  );
  const [zip, ...jars] = fetched.flatMap((files) => files ?? []);
  const inZip = [...withoutTopFolder(readZip(zip, "")).values()].map(({ bytes }) => bytes);
  return new Set([...inZip, ...jars.map((jar) => fs.readFileSync(jar))].map(sha256));
}

async function startWithArchive(context, config, more = {}) {
  if (process.platform !== "linux") skip(context, "it reads /proc");
  const { product, version } = config.origin.server;
  // With an empty cache, the first server is the one that the archive is made from.
  for (let starts = 1; ; starts++) {
    const server = await start(config, more);
    const proc = `/proc/${await ask(server, "GET /_cat/nodes?h=pid")}`;
    if (/home\/classes\.jsa/.test(fs.readFileSync(`${proc}/maps`, "utf8"))) return { server, proc };
    await server.stop();
    assert.ok(starts < 2, "the archive is not used");
    await archivesMade(`${product}-${version}`);
  }
}

describe("a cached server with its class-data archive", () => {
  let server: Server;
  let proc: string;
  before(async function () {
    needsJavaAndMaven(this, ELASTICSEARCH_7);
    ({ server, proc } = await startWithArchive(this, local(ELASTICSEARCH_7)));
  });
  after(() => server?.stop());

  it("has only jars that are byte for byte what was downloaded, and no loose classes", async () => {
    const home = fs.realpathSync(`${proc}/cwd`);
    const code = filesIn(home).filter((file) => /\.(jar|class|zip)$/.test(file));
    assert.ok(code.some((file) => file.startsWith("modules/lang-painless/")));
    const known = await downloaded();
    assert.deepEqual(
      code.filter((file) => !known.has(sha256(fs.readFileSync(path.join(home, file))))),
      [],
    );
  });

  it("runs the vendor's main class, with the jars of lib and nothing else on its class path", () => {
    const args = fs.readFileSync(`${proc}/cmdline`, "utf8").split("\0").slice(1, -1);
    const [option, classPath, main] = args.slice(-3);
    assert.deepEqual([option, main], ["-cp", "org.elasticsearch.bootstrap.Elasticsearch"]);
    const jars = namesIn(`${proc}/cwd/lib`).flatMap((name) => (name.endsWith(".jar") ? [`lib/${name}`] : []));
    assert.deepEqual(classPath.split(":").sort(), jars);
    const bringsCode = /^@|bootclasspath|agent|patch-module|module-path|class\.loader|security\.policy|verif/i;
    assert.deepEqual(
      args.slice(0, -3).filter((flag) => bringsCode.test(flag)),
      [],
    );
  });

  it("lets a script be the first to use a library of the server", async () => {
    const properties = { place: { type: "geo_point" }, day: { type: "date" } };
    await ask(server, "PUT /ponds", { mappings: { properties } });
    await ask(server, "PUT /ponds/_doc/1?refresh", { place: [1, 2], day: "2020-01-02" });
    const script = "doc.place.arcDistance(2, 1) < 1 ? doc.day.value.toString('dd') : ''";
    assert.match(await ask(server, "POST /ponds/_search", { script_fields: { day: { script } } }), /"day":\["02"\]/);
  });

  it("keeps its sandbox, for relative paths too", async () => {
    for (const stopwords_path of ["/etc/passwd", "../../../../../etc/passwd"]) {
      const body = { tokenizer: "standard", filter: [{ type: "stop", stopwords_path }], text: "root" };
      assert.match(await (await send(server.urls[0], "POST /_analyze", body)).text(), /access denied/);
    }
  });
});

describe("a server whose sandbox is an agent", () => {
  const OPENSEARCH_3 = { product: "opensearch", version: "3.5.0" } as const;
  const { folder } = scratch();

  it("gets an archive, and its agent still takes hold of the JDK's files and sockets", async function () {
    needsJavaAndMaven(this, OPENSEARCH_3);
    if (findJdk(OPENSEARCH_3).major < 25) skip(this, "it needs Java 25");
    const configDir = folder({ "jvm.options": "-Xlog:redefine+class+load" });
    const lines = [];
    const observer = { progress: () => {}, log: (line) => lines.push(line) };
    const { server } = await startWithArchive(this, local(OPENSEARCH_3, { configDir }), { observer });
    try {
      const script = { source: "[1, 2].stream().mapToInt(x -> x * 2).sum()" };
      assert.equal(await ask(server, "POST /_scripts/painless/_execute", { script }), '{"result":"6"}');
      const log = lines.slice(lines.findLastIndex((line) => /incubator modules/.test(line))).join("\n");
      assert.match(log, /redefined name=java\.nio\.file\.Files,/);
      assert.match(log, /redefined name=sun\.nio\.ch\.SocketChannelImpl,/);
      assert.doesNotMatch(log, /\[cds *\]/);
    } finally {
      await server.stop();
    }
  });
});
