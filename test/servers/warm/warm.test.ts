import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { ClusterSource } from "../../../src/cluster/cluster.js";
import { clusterSource } from "../../../src/cluster/source.js";
import {
  type RunningStatus,
  startWarm,
  stopWarm,
  type WarmConfig,
  warmStatus,
} from "../../../src/cluster/warm/control.js";
import { fingerprintOf } from "../../../src/cluster/warm/fingerprint.js";
import { makeStateFolder, readRecords } from "../../../src/cluster/warm/records.js";
import type { ClusterConfig } from "../../../src/config/config.js";
import { NEVER, ok, outsider, QUIET, status } from "../../support/cluster-fixture.js";
import {
  ELASTICSEARCH_7,
  eventually,
  leftIn,
  local,
  needsJavaAndMaven,
  needsPosix,
  scratch,
} from "../../support/server-fixture.js";
import { repository } from "../cleanup/things.js";

describe("a warm cluster", () => {
  const { folder, temporary } = scratch();
  let config: WarmConfig;
  let warm: RunningStatus;
  let said: string[];

  const source = (cluster = config.cluster): Promise<ClusterSource> =>
    clusterSource(cluster, {
      timeoutMs: 30_000,
      erase: false,
      observer: { ...QUIET, progress: (text) => said.push(text) },
    });
  const changed = (more: Partial<ClusterConfig>): WarmConfig => ({
    ...config,
    cluster: { ...config.cluster, ...more },
  });
  const leavesNothing = (): Promise<void> => eventually(() => assert.deepEqual(leftIn(temporary), []));

  before(function () {
    needsJavaAndMaven(this, ELASTICSEARCH_7);
    // A name of its own keeps the suite away from any warm cluster of the user's.
    const settings = { "cluster.name": crypto.randomUUID() };
    const configDir = folder({ "words.txt": "a" });
    config = { root: folder(), cluster: local(ELASTICSEARCH_7, { idleTimeoutMs: 300_000, settings, configDir }) };
  });
  beforeEach(() => {
    said = [];
  });
  after(() => config && stopWarm(config));

  it("is started once, though two commands ask at the same time", async () => {
    const both = await Promise.all([startWarm(config, QUIET, NEVER), startWarm(config, QUIET, NEVER)]);
    [warm] = both;
    assert.equal(both[1].address, warm.address);
    assert.deepEqual([warm.server, warm.use, warm.current], ["Elasticsearch 7.6.2", "idle", true]);
  });

  it("has a JVM that compiles early", async () => {
    assert.match(await (await fetch(`${warm.address}/_nodes/jvm`)).text(), /CompileThresholdScaling=0\.05"/);
  });

  it("keeps its state and its socket from other users", function () {
    needsPosix(this);
    const socket = readRecords().find(({ pid }) => pid === warm.pid)?.socket ?? assert.fail("it has no record");
    for (const each of [makeStateFolder(), path.dirname(socket)]) assert.equal(fs.statSync(each).mode & 0o777, 0o700);
  });

  it("is used by a run, and handed back clean", async () => {
    const clusters = await source();
    assert.equal(clusters.warm, true);
    for (let round = 0; round < 2; round++) {
      const cluster = await clusters.acquire(NEVER);
      assert.equal(cluster.info.address, warm.address);
      await ok(cluster, "PUT /books");
      await eventually(() => assert.match(cluster.logTail(), /\S/));
      await cluster.release();
      assert.equal(await status(outsider(warm.address), "HEAD /books"), 404);
    }
  });

  it("is never shared by two runs", async () => {
    const first = await (await source()).acquire(NEVER);
    const second = await (await source()).acquire(NEVER);
    await Promise.all([first.release(), second.release()]);
    assert.equal(first.info.address, warm.address);
    assert.notEqual(second.info.address, warm.address);
    assert.match(said.join("\n"), /another run has it/);
  });

  it("goes to one job of a run, and the next job starts a server", async () => {
    const controller = new AbortController();
    const progress = (text: string): unknown => text.startsWith("Starting") && controller.abort(new Error("it starts"));
    const clusters = await clusterSource(config.cluster, {
      timeoutMs: 30_000,
      erase: false,
      observer: { ...QUIET, progress },
    });
    const first = await clusters.acquire(NEVER);
    await assert.rejects(clusters.acquire(controller.signal), /it starts/).finally(() => first.release());
    assert.equal(first.info.address, warm.address);
  });

  it("holds nothing of a run that was killed", async () => {
    const script = fileURLToPath(new URL("./killed-run.ts", import.meta.url));
    const args = ["--import", "tsx", script, JSON.stringify(config.cluster)];
    assert.equal(spawnSync(process.execPath, args, { encoding: "utf8" }).stdout, warm.address);
    const cluster = await (await source()).acquire(NEVER);
    try {
      assert.equal(cluster.info.address, warm.address);
      assert.equal(await status(cluster, "HEAD /books"), 404);
      assert.equal(await status(cluster, "GET /_ingest/pipeline/tidy"), 404);
      await ok(cluster, "PUT /_snapshot/later", repository("here"));
      assert.equal(await ok(cluster, "GET /_cat/snapshots/later"), "");
    } finally {
      await cluster.release();
    }
  });

  it("is not used once a file in configDir has changed, but is still found", async () => {
    assert.equal(
      (await source(changed({ configDir: folder({ "words.txt": "a" }), idleTimeoutMs: 1 }).cluster)).warm,
      true,
    );
    const edited = changed({ configDir: folder({ "words.txt": "b" }) });
    assert.equal((await source(edited.cluster)).warm, false);
    assert.match(said.join("\n"), /configuration has changed/);
    assert.deepEqual({ ...(await warmStatus(edited)), stopsAt: 0 }, { ...warm, current: false, stopsAt: 0 });
  });

  it("tells a rebuilt plugin zip from the old one", () => {
    const zip = path.join(folder({ "plugin.zip": "old" }), "plugin.zip");
    const { cluster } = changed({ plugins: [{ kind: "zip", path: zip }] });
    const old = fingerprintOf(cluster);
    fs.writeFileSync(zip, "new");
    assert.notEqual(fingerprintOf(cluster), old);
  });

  it("stays as it is after --keep, until a start replaces it, which any configuration can stop", async () => {
    const cluster = await (await source()).acquire(NEVER);
    await ok(cluster, "PUT /books");
    assert.equal(await cluster.keep(), "docs-test cluster stop");
    assert.equal(await status(outsider(warm.address), "HEAD /books"), 200);
    assert.match(JSON.stringify(await warmStatus(config)), /"use":"kept"/);
    const { pid, use } = await startWarm(config, QUIET, NEVER);
    assert.deepEqual([pid === warm.pid, use], [false, "idle"]);
    assert.equal(await stopWarm(changed({ nodes: 2 })), true);
    await assert.rejects(fetch(warm.address));
    assert.equal(await stopWarm(config), false);
    await leavesNothing();
  });

  it("is retired when its server hangs, and the next run is told", async function () {
    needsPosix(this);
    await startWarm(config, QUIET, NEVER);
    const cluster = await (await source()).acquire(NEVER);
    process.kill(Number(await ok(cluster, "GET /_cat/nodes?h=pid")), "SIGSTOP");
    await cluster.release();
    assert.equal((await source()).warm, false);
    assert.match(said.join("\n"), /no longer running: its server stopped answering/);
    await leavesNothing();
  });

  it("is noticed when its server has died", async () => {
    const { address } = await startWarm(config, QUIET, NEVER);
    process.kill(Number(await ok(outsider(address), "GET /_cat/nodes?h=pid")), "SIGKILL");
    await leavesNothing();
    await eventually(async () =>
      assert.match(JSON.stringify(await warmStatus(config)), /"stopped","reason":"its server died"/),
    );
  });

  it("stops by itself when it has been idle", async () => {
    const brief = changed({ idleTimeoutMs: 2000 });
    await startWarm(brief, QUIET, NEVER);
    await leavesNothing();
    await eventually(async () => assert.equal((await warmStatus(brief)).state, "stopped"));
  });

  it("leaves nothing when its start is interrupted, and says why when it fails", async () => {
    const controller = new AbortController();
    const interrupting = { ...QUIET, progress: () => controller.abort(new Error("interrupted")) };
    await assert.rejects(startWarm(config, interrupting, controller.signal), /interrupted/);
    await assert.rejects(startWarm(changed({ javaHome: folder() }), QUIET, NEVER), {
      name: "ClusterError",
      message: /javaHome/,
    });
    await leavesNothing();
  });
});
