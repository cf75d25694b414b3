import assert from "node:assert/strict";
import type { Cluster } from "../../../src/cluster/cluster.js";
import { atUrl, NEVER, ok, request } from "../../support/cluster-fixture.js";
import { type MockCluster, mockCluster, setIndices } from "../cleanup/mock-cluster.js";

const X_PACK = ["core", "ilm", "ml", "watcher", "security", "ent-search"].map((name) => `x-pack-${name}`);
const SECURITY = "/_plugins/_security/api";

describe("X-Pack and OpenSearch's plugins at a URL, against a mock", () => {
  let server: MockCluster;
  let cluster: Cluster;
  let notices: string[];

  const open = async (version, modules, replies = {}) => {
    server = await mockCluster(version, modules);
    setIndices(server, { ".app": {}, ".archive": { state: "close" } });
    Object.assign(server.replies, replies);
    notices = [];
    cluster = await (await atUrl(server.url, { notify: (text) => notices.push(text) })).acquire(NEVER);
  };
  const elasticsearch = (replies) => open({ number: "8.17.0" }, X_PACK, replies);
  const opensearch = (replies) =>
    open({ number: "3.5.0", distribution: "opensearch" }, ["opensearch-security"], replies);
  const refuses = async (requests) => {
    for (const [line, body] of requests)
      await assert.rejects(cluster.send(request(line, body)), { kind: "invalid", message: /not be put back/ }, line);
    assert.deepEqual(server.writes, []);
  };
  const cleanUp = async (replies) => {
    Object.assign(server.replies, replies);
    server.writes.length = 0;
    await cluster.release();
    return server.writes;
  };
  afterEach(async () => {
    await cluster.release();
    await server.close();
  });

  it("refuses what cannot be undone, and what would lock docs-test out", async () => {
    await elasticsearch();
    await refuses([
      ["DELETE /_security/api_key", { name: "theirs" }],
      ["DELETE /_xpack/security/api_key", { ids: ["theirs"] }],
      ["PUT /_security/api_key/theirs", { role_descriptors: {} }],
      ["DELETE /_security/oauth2/token", { username: "them" }],
      ["POST /_encryption/_reset"],
      ["POST /_ilm/migrate_to_data_tiers"],
      ["POST /_slm/_execute_retention"],
      ["DELETE /_inference/sparse_embedding/theirs"],
      ["DELETE /_connector/theirs"],
      ["DELETE /_license//"],
      ["POST /_security/user/_password", { password: "new" }],
      ["DELETE /_dangling/abc?accept_data_loss=true"],
      ["POST /_snapshot/a/b/_restore", { indices: "books", include_global_state: true }],
      ["PUT /_cluster/settings", { persistent: { xpack: { "security.http.filter": { deny: "_all" } } } }],
      ["PUT /_cluster/settings", "persistent: { xpack.security.http.filter.deny: _all }"],
    ]);
  });

  it("refuses what is named in a body, or late in a path", async () => {
    await elasticsearch({
      "/_security/role": { theirs: {} },
      "/_ml/anomaly_detectors": { jobs: [{ job_id: "theirs" }] },
    });
    await refuses([
      ["POST /_security/role", { roles: { theirs: {} } }],
      ["DELETE /_security/role", { names: ["theirs"] }],
      ["DELETE /_security/role", "names: [theirs]"],
      ["PUT /_ml/datafeeds/ours", { job_id: "theirs" }],
      ["PUT /_watcher/watch/ours", { actions: { store: { index: { index: ".app" } } } }],
      ["POST /_data_stream/_modify", { actions: [{ add_backing_index: { data_stream: "a", index: ".app" } }] }],
      ["POST /_ilm/move/.app"],
      ["POST /_snapshot/a/b/_restore"],
      ["POST /_snapshot/a/b/_restore", { indices: "a", rename_pattern: "a", rename_replacement: ".archive" }],
    ]);
  });

  it("refuses to change what someone has made since the start", async () => {
    await elasticsearch();
    server.replies["/_security/user"] = { newcomer: {} };
    await refuses([["PUT /_security/user/newcomer", { roles: [] }]]);
  });

  it("sends what only looks like a change, and lists none of it", async () => {
    await elasticsearch({
      "/_security/role": { theirs: {} },
      "/_ml/trained_models": { trained_model_configs: [{ model_id: "theirs" }] },
    });
    await ok(cluster, "POST /_security/role/*/_clear_cache");
    await ok(cluster, "POST /_ml/trained_models/theirs/_infer");
    await ok(cluster, "POST /_sql", { query: "SELECT 1" });
    await ok(cluster, "POST /_reindex", { source: { index: ".app" }, dest: { index: "copy" } });
    await ok(cluster, "POST /books/_bulk", '{"index":{}}\n{"_index":".app"}\n');
    assert.deepEqual(await cleanUp(), []);
    assert.deepEqual(notices, []);
  });

  it("lets a test delete what it made, and lists the key that it cannot delete for good", async () => {
    const id = "VuaCfGcBCdbkQm-e5aOx";
    await elasticsearch({ "POST /_security/api_key": { id } });
    await ok(cluster, "POST /_security/api_key", { name: "ours" });
    await assert.rejects(cluster.send(request("DELETE /_security/api_key", { ids: [id, "theirs"] })), /no test made/);
    await ok(cluster, "DELETE /_security/api_key", { ids: [id] });
    await ok(cluster, "PUT /_inference/sparse_embedding/ours", {});
    await ok(cluster, "DELETE /_inference/sparse_embedding/ours");
    await cleanUp();
    assert.match(notices.join(), /^ {2}POST \/_security\/api_key$/m);
    assert.doesNotMatch(notices.join(), /inference/);
  });

  it("removes tokens, privileges and pipelines that a test made, and puts theirs back", async () => {
    const account = "/_security/service/elastic/fleet-server/credential";
    const read = { application: "theirs", name: "read", actions: ["a:b"] };
    await elasticsearch({
      "/_security/service": { "elastic/fleet-server": {} },
      [account]: { tokens: { theirs: {} } },
      [`POST ${account}/token`]: { token: { name: "generated" } },
      "/_security/privilege": { theirs: { read } },
    });
    await refuses([[`DELETE ${account}/token/theirs`]]);
    await ok(cluster, `POST ${account}/token`);
    await ok(cluster, "PUT /_security/privilege", { myapp: { read: {} }, theirs: { read: {} } });
    await ok(cluster, "PUT /_logstash/pipeline/ours", {});
    server.onWrite = (line) =>
      line.startsWith("PUT") && Object.assign(server.replies, { "/_security/privilege": { theirs: { read } } });
    const writes = await cleanUp({
      [account]: { tokens: { theirs: {}, generated: {}, newcomer: {} } },
      "/_security/privilege": { myapp: { read: {} }, theirs: { read: {} } },
      "/_logstash/pipeline": { ours: {}, newcomer: {} },
    });
    assert.deepEqual(writes, [
      "DELETE /_logstash/pipeline/ours",
      `DELETE ${account}/token/generated`,
      "DELETE /_security/privilege/myapp/read",
      'PUT /_security/privilege {"theirs":{"read":{"actions":["a:b"]}}}',
    ]);
    assert.deepEqual(notices, []);
  });

  it("starts Watcher again after a test that stopped it, and not after someone else did", async () => {
    await elasticsearch();
    await ok(cluster, "POST /_unknown");
    server.replies["/_watcher/stats"] = { manually_stopped: true };
    await cluster.clean();
    assert.deepEqual(server.writes, ["POST /_unknown"]);
    await ok(cluster, "POST /_watcher/_stop");
    assert.deepEqual(await cleanUp(), ["POST /_watcher/_start"]);
  });

  it("guards OpenSearch's users and roles, and deletes those of a test", async () => {
    await opensearch({
      [`${SECURITY}/internalusers`]: { warden: {} },
      [`${SECURITY}/roles`]: { ringers: {} },
      [`${SECURITY}/tenants`]: 403,
    });
    await refuses([
      [`DELETE ${SECURITY}/roles/ringers`],
      ["PUT /_opendistro/_security/api/internalusers/warden", { password: "new" }],
      [`PATCH ${SECURITY}/roles`, [{ op: "remove", path: "/ringers" }]],
      [`PATCH ${SECURITY}/roles`, [{ op: "move", from: "/ringers", path: "/ours" }]],
      [`PATCH ${SECURITY}/roles`, [{ op: "replace", path: "", value: {} }]],
      [`PUT ${SECURITY}/tenants/any`, {}],
      [`PUT ${SECURITY}/account`, { password: "new" }],
      [`PUT ${SECURITY}/securityconfig/config`, {}],
      [`PUT ${SECURITY}/allowlist`, { enabled: true }],
      ["PUT /_cluster/decommission/awareness/zone/a"],
    ]);
    await ok(cluster, `PUT ${SECURITY}/internalusers/guest`, {});
    await ok(cluster, `PATCH ${SECURITY}/roles`, [{ op: "add", path: "/visitors", value: {} }]);
    const writes = await cleanUp({
      [`${SECURITY}/internalusers`]: { warden: {}, guest: {} },
      [`${SECURITY}/roles`]: { ringers: {}, visitors: {} },
    });
    assert.deepEqual(writes, [`DELETE ${SECURITY}/internalusers/guest`, `DELETE ${SECURITY}/roles/visitors`]);
    assert.deepEqual(notices, []);
  });
});
