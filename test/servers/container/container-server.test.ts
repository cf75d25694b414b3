import assert from "node:assert/strict";
import { execFileSync, execSync } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import { officialImage } from "../../../src/api/images.js";
import type { ClusterConfig } from "../../../src/config/config.js";
import { docker, isDockerRunning, labelledContainers } from "../../support/docker-fixture.js";
import { buildGreetingPlugin } from "../../support/plugin-fixture.js";
import {
  ask,
  ELASTICSEARCH_7,
  eventually,
  local,
  needsJavaAndMaven,
  needsPosix,
  refused,
  scratch,
  skip,
  start,
  startInOtherRun,
  using,
} from "../../support/server-fixture.js";

/** Any image of Elasticsearch 7.6.2. */
const image = process.env.DOCS_TEST_IMAGE || officialImage(ELASTICSEARCH_7);
const inContainer = (more: Partial<ClusterConfig> = {}) =>
  local(ELASTICSEARCH_7, { origin: { kind: "image", image }, ...more });

describe("a server in a container", () => {
  const files = scratch();
  let others: readonly string[] = [];
  const containers = (): string[] => labelledContainers().filter((id) => !others.includes(id));

  before(async function () {
    if (!(await isDockerRunning())) skip(this, "no Docker engine answers");
    this.timeout(15 * 60_000);
    others = containers();
    if (docker("images", "-q", image).length === 0) await using(inContainer(), async () => {});
  });
  afterEach(() => assert.deepEqual(containers(), []));

  it("takes settings, system properties and configDir, and is published on loopback only", async () => {
    const configDir = files.folder({ "analysis/stop.txt": "quick\n" });
    const settings = { "node.attr.camelCase": "a b", "reindex.remote.whitelist": "127.0.0.1:*" };
    await using(inContainer({ configDir, settings, systemProperties: { "docs.name": "value" } }), async (server) => {
      const [id = ""] = containers();
      assert.deepEqual(docker("port", id), [`9200/tcp -> ${server.urls[0]?.replace("http://", "")}`]);
      assert.match(server.urls[0] ?? "", /^http:\/\/127\.0\.0\.1:/);
      assert.deepEqual(docker("inspect", "--format", "{{len .Mounts}}", id), ["0"]);

      assert.match(await ask(server, "GET /_cat/nodeattrs"), /camelCase +a b/);
      assert.match(await ask(server, "GET /_nodes/jvm"), /"-XX:TieredStopAtLevel=1".*"-Ddocs.name=value"/);
      const filter = [{ type: "stop", stopwords_path: "analysis/stop.txt" }];
      assert.equal(
        await ask(server, "POST /_analyze", { tokenizer: "standard", filter, text: "quick" }),
        '{"tokens":[]}',
      );
      await ask(server, "PUT /source/_doc/1?refresh", {});
      const remote = { host: `http://${await ask(server, "GET /_cat/nodes?h=http")}` };
      await ask(server, "POST /_reindex", { source: { index: "source", remote }, dest: { index: "copy" } });
      await eventually(() => assert.match(server.logTail(), /\[copy\] creating index/));

      docker("kill", id);
      await server.ended;
    });
  });

  it("forms one cluster of two nodes, with a plugin and a shared repository", async function () {
    needsJavaAndMaven(this, ELASTICSEARCH_7);
    const plugins = [{ kind: "zip", path: await buildGreetingPlugin(files) }] as const;
    await using(inContainer({ nodes: 2, plugins, settings: { "node.name": "node-7" } }), async (server) => {
      assert.equal(await ask({ urls: server.urls.slice(1) }, "GET /_cat/nodes?h=name&s=name"), "node-7\nnode-8");
      await ask(server, "PUT /greeted?wait_for_active_shards=2", { settings: { greeting: "hello" } });
      await ask(server, "PUT /_snapshot/backup?verify=true", { type: "fs", settings: { location: "backup" } });
    });
  });

  it("gets a class-data archive from its first two runs, and runs scripts with it", async () => {
    process.env.DOCS_TEST_CACHE = files.folder();
    const hasArchive = async (server) => /SharedArchiveFile/.test(await ask(server, "GET /_nodes/jvm"));
    for (const _ of ["recording", "dump"])
      await using(inContainer(), async (server) => assert.ok(!(await hasArchive(server))));
    const since = new Date().toISOString();
    await using(inContainer(), async (server) => {
      const [id] = containers();
      assert.match(
        docker("exec", id, "bash", "-c", "cat /proc/[0-9]*/maps 2>/dev/null; true").join(),
        /docs-test\/classes\.jsa/,
      );
      const script = { source: "[3, 1].stream().sorted().map(n -> n * 2).findFirst().get()" };
      assert.equal(await ask(server, "POST /_scripts/painless/_execute", { script }), '{"result":"2"}');
      const until = new Date().toISOString();
      const created = docker("events", "--since", since, "--until", until, "--filter", "event=create");
      assert.equal(created.length, 1, "the image is looked into again");

      await ask(server, "PUT /_snapshot/backup", { type: "fs", settings: { location: "backup" } });
      await server.emptyRepositories();
      assert.deepEqual(docker("exec", id, "ls", "-A", "/dev/shm/repo"), []);
    });
  }).timeout(10 * 60_000);

  it("names a setting that the server rejects", () =>
    refused(inContainer({ settings: { "cluster.nam": "a" } }), /rejects a setting.*unknown setting \[cluster\.nam\]/));

  it("names a port that is in use", async () => {
    const other = net.createServer().listen(0, "127.0.0.1");
    await once(other, "listening");
    const { port } = other.address() as net.AddressInfo;
    const message = new RegExp(`the port ${port} is in use`);
    await refused(inContainer({ settings: { "http.port": port } }), message).finally(() => other.close());
  });

  it("says that an image cannot be pulled", () =>
    refused(
      inContainer({ origin: { kind: "image", image: "127.0.0.1:1/none:1" } }),
      /could not pull 127\.0\.0\.1:1\/none/,
    ));

  it("is gone when aborted while it starts", async () => {
    const controller = new AbortController();
    const observer = { progress: () => {}, log: () => controller.abort(new Error("interrupted")) };
    await assert.rejects(start(inContainer(), { observer, signal: controller.signal }), /interrupted/);
  });

  it("is gone when docs-test is killed together with its watchdog", async function () {
    needsPosix(this);
    const run = await startInOtherRun(inContainer(), "wait");
    assert.equal(containers().length, 1);
    const processes = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" });
    const watchdog = new RegExp(`^\\s*(\\d+) +${run.child.pid} .*watchdog-main`, "m").exec(processes)?.[1];
    if (watchdog) process.kill(Number(watchdog), "SIGKILL");
    run.child.kill("SIGKILL");
    assert.ok(watchdog);
    await eventually(() => assert.deepEqual(containers(), []));
  });

  it("outlives docs-test when kept, until the command that it gave is run", async () => {
    const run = await startInOtherRun(inContainer(), "keep");
    try {
      await run.exited;
      assert.match(await ask(run, "PUT /later"), /"acknowledged":true/);
    } finally {
      execSync(run.stopCommand);
    }
    await eventually(() => assert.deepEqual(containers(), []));
  });
});
