import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import { borrowWarm } from "../../../src/cluster/warm/borrow.js";
import { ask, channelOn } from "../../../src/cluster/warm/channel.js";
import { LeaseManager } from "../../../src/cluster/warm/lease-manager.js";
import { NEVER, ok, QUIET } from "../../support/cluster-fixture.js";
import { docsTest, scratch } from "../../support/scratch.js";
import { needsPosix } from "../../support/server-fixture.js";
import { type MockCluster, mockCluster, prepared } from "../cleanup/mock-cluster.js";

const LEFTOVER = { "/_cluster/state/metadata,blocks": { metadata: { leftover: { a: 1 } } } };

describe("the lease of a warm cluster, against a mock", () => {
  let server: MockCluster;
  let leases: LeaseManager;
  let control: net.Server;
  let socket: string;
  let emptying: () => Promise<void>;
  let close: () => Promise<void>;
  let returns: number;

  const borrow = () =>
    borrowWarm({ socket }, { timeoutMs: 30_000, erase: false, observer: QUIET }, NEVER, () => returns++);

  beforeEach(async function () {
    needsPosix(this);
    server = await mockCluster({ number: "7.6.2" }, []);
    [emptying, returns, socket] = [async () => {}, 0, path.join(scratch(), "socket")];
    const own = await prepared(server, { emptyRepositories: () => emptying() });
    close = own.connection.close;
    leases = new LeaseManager(own, 5000);
    // The daemon's process ends with its cluster, and that closes its connections.
    control = net.createServer(
      (each) => void leases.serve(channelOn(each)).then(() => leases.ending.then(() => each.end())),
    );
    await once(control.listen(socket), "listening");
  });
  afterEach(async () => {
    leases?.stop();
    control?.close();
    await close?.();
    await server?.close();
  });

  it("ends the cluster, with the reason, when a clean-up fails", async () => {
    const cluster = await borrow();
    await ok(cluster, "POST /_unknown");
    Object.assign(server.replies, LEFTOVER);
    await assert.rejects(cluster.clean());
    // A second try would succeed, and must not count.
    delete server.replies["/_cluster/state/metadata,blocks"];
    await cluster.release();
    assert.equal(returns, 0);
    assert.match(await leases.ending, /could not be cleaned.*leftover/);
  });

  it("ends the cluster when it cannot be cleaned after a run was killed", async () => {
    const killed = ask(socket, { kind: "lease" });
    await killed.next();
    Object.assign(server.replies, LEFTOVER);
    killed.close();
    assert.match(await leases.ending, /after a run was killed.*leftover/);
  });

  it("has the daemon empty path.repo, and fails the clean-up if it cannot", async () => {
    const cluster = await borrow();
    let emptied = 0;
    emptying = async () => void emptied++;
    await ok(cluster, "PUT /books");
    await cluster.clean();
    await ok(cluster, "PUT /_snapshot/barn", {});
    await cluster.clean();
    assert.equal(emptied, 1);
    emptying = () => Promise.reject(new Error("the disk is gone"));
    await ok(cluster, "PUT /_snapshot/barn", {});
    await assert.rejects(cluster.clean(), /path\.repo \(the disk is gone\)/);
    await cluster.release();
  });

  it("can be stopped while a run has it", async () => {
    const cluster = await borrow();
    assert.deepEqual(await ask(socket, { kind: "stop" }).next(), { kind: "ended", reason: "it was stopped" });
    await cluster.release();
  });
});

describe("the cluster command, with no warm cluster", () => {
  for (const [action, cluster, code] of [
    ["status", "{}", 3],
    ["stop", "{}", 0],
    ["start", "{ url: 'http://127.0.0.1:9' }", 2],
  ]) {
    it(`exits with ${code} for ${action} with the cluster ${cluster}`, async () => {
      const cwd = scratch({ "docs-test.yml": `cluster: ${cluster}` });
      const { code: got } = await docsTest(["cluster", action], { cwd, env: { DOCS_TEST_CACHE: scratch() } });
      assert.equal(got, code);
    });
  }
});
