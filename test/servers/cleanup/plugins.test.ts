import assert from "node:assert/strict";
import type { Cluster } from "../../../src/cluster/cluster.js";
import { freshCluster } from "../../../src/cluster/own-cluster.js";
import { atUrl, NEVER, ok, request } from "../../support/cluster-fixture.js";
import { ELASTICSEARCH_7, local } from "../../support/server-fixture.js";
import { type MockCluster, mockCluster, prepared, setIndices } from "./mock-cluster.js";

const X_PACK = ["core", "ilm", "ml", "rollup", "ccr", "enrich", "watcher", "security"].map((name) => `x-pack-${name}`);

describe("clean-up of X-Pack and OpenSearch's plugins, against a mock", () => {
  let server: MockCluster;
  let cluster: Cluster;

  const own = async (settings = {}): Promise<Cluster> =>
    freshCluster(await prepared(server, {}, local(ELASTICSEARCH_7, { settings })), 30_000);
  /** The writes of a clean-up after a request that no row knows. */
  const cleanUp = async (line = "POST /_unknown"): Promise<string[]> => {
    await ok(cluster, line);
    server.writes.length = 0;
    await cluster.clean();
    return server.writes;
  };
  afterEach(async () => {
    await cluster?.release();
    await server.close();
  });

  it("starts a trial before the first test, and retires a server that loses it", async () => {
    server = await mockCluster({ number: "8.17.0" }, X_PACK);
    const licence = (type: string): unknown =>
      Object.assign(server.replies, { "/_license": { license: { type, status: "active" } } });
    licence("basic");
    server.onWrite = (line) => licence(line.includes("start_trial") ? "trial" : "basic");
    cluster = await own();
    assert.equal(cluster.info.xpack, true);
    assert.deepEqual(server.writes, ["POST /_license/start_trial?acknowledge=true"]);
    await assert.rejects(cleanUp("DELETE /_license"), /changed the licence/);
  });

  it("starts no trial when the settings ask for another licence", async () => {
    server = await mockCluster({ number: "8.17.0" }, X_PACK);
    server.replies["/_license"] = { license: { type: "basic", status: "active" } };
    cluster = await own({ "xpack.license.self_generated.type": "basic" });
    assert.deepEqual(server.writes, []);
  });

  it("puts back a paused auto-follow pattern and voting exclusions, and deletes synonym sets", async () => {
    server = await mockCluster({ number: "8.17.0" }, X_PACK);
    const excluding = (...names: string[]): object => {
      const voting_config_exclusions = names.map((node_name) => ({ node_name }));
      return { metadata: { cluster_uuid: "u", cluster_coordination: { voting_config_exclusions } } };
    };
    const patterns = {
      "/_ccr/auto_follow": { patterns: [{ name: "p", pattern: { active: false, remote_cluster: "r" } }] },
    };
    Object.assign(server.replies, patterns, { "/_cluster/state/metadata": excluding("theirs") });
    cluster = await own();
    Object.assign(server.replies, {
      "/_ccr/auto_follow": {},
      "/_synonyms": { results: [{ synonyms_set: "s" }] },
      "/_cluster/state/metadata": excluding("ours"),
    });
    server.onWrite = (line) => line.endsWith("/pause") && Object.assign(server.replies, patterns);
    assert.deepEqual(await cleanUp(), [
      'PUT /_ccr/auto_follow/p {"remote_cluster":"r"}',
      "POST /_ccr/auto_follow/p/pause",
      "DELETE /_synonyms/s",
      "DELETE /_cluster/voting_config_exclusions?wait_for_removal=false",
      "POST /_cluster/voting_config_exclusions?node_names=theirs",
    ]);
  });

  it("runs every row after a request that a proxy gave up on, and waits for pending work first", async () => {
    server = await mockCluster({ number: "7.6.2" }, []);
    cluster = await own();
    Object.assign(server.replies, { "PUT /books": 504, "/_ingest/pipeline": { late: {} } });
    await cluster.send(request("PUT /books"));
    server.seen.length = 0;
    await cluster.clean();
    assert.match(server.seen[0] ?? "", /wait_for_events=languid/);
    assert.equal(server.writes.at(-1), "DELETE /_ingest/pipeline/late");
  });

  it("stops and removes jobs and policies, but not what the server installs late", async () => {
    server = await mockCluster({ number: "8.17.0" }, X_PACK);
    Object.assign(server.replies, { "/_ccr/auto_follow": 403, "/_ilm/status": { operation_mode: "RUNNING" } });
    cluster = await own();
    Object.assign(server.replies, {
      "/_rollup/job/_all": { jobs: [{ config: { id: "r" } }] },
      "/_transform": { transforms: [{ id: "t" }] },
      "/_ml/datafeeds": { datafeeds: [{ datafeed_id: "d" }] },
      "/_ml/anomaly_detectors": { jobs: [{ job_id: "j" }] },
      "/.watches/_search": { hits: { hits: [{ _id: "w" }] } },
      "/_slm/policy": { s: { policy: {} } },
      "/_ilm/policy": { i: { policy: {} }, logs: { policy: { _meta: { managed: true } } } },
      "/_ilm/status": { operation_mode: "STOPPED" },
      "/_enrich/policy": { policies: [{ config: { match: { name: "e" } } }] },
      "/_security/user": { u: {} },
      "/_template": { ".monitoring-es": {} },
      "/_cluster/state/metadata": {
        metadata: { cluster_uuid: "u", indices: { ".ds-ilm-history-7-2024.01.01-000001": {} } },
      },
    });
    assert.deepEqual(await cleanUp(), [
      "POST /_rollup/job/r/_stop?wait_for_completion=true",
      "DELETE /_rollup/job/r",
      "POST /_transform/t/_stop?force=true&wait_for_completion=true",
      "DELETE /_transform/t",
      "DELETE /_ml/datafeeds/d?force=true",
      "DELETE /_ml/anomaly_detectors/j?force=true",
      "DELETE /_watcher/watch/w",
      "DELETE /_slm/policy/s",
      "DELETE /_ilm/policy/i",
      "DELETE /_enrich/policy/e",
      "DELETE /_security/user/u",
      "POST /_ilm/start",
    ]);
  });

  it("undoes shutdowns, switches and the small stores of X-Pack", async () => {
    server = await mockCluster({ number: "9.1.0" }, [...X_PACK, "ingest-geoip", "x-pack-ent-search"]);
    cluster = await own();
    const watcher = (manually_stopped: boolean, watcher_state: string): object => ({
      "/_watcher/stats": { manually_stopped, stats: [{ watcher_state }] },
    });
    Object.assign(server.replies, watcher(true, "stopped"), {
      "/_nodes/shutdown": { nodes: [{ node_id: "n", type: "REMOVE" }] },
      "/_ml/info": { upgrade_mode: true },
      "/_cluster/state/metadata": {
        metadata: { cluster_uuid: "u", transform: { upgrade_mode: true }, autoscaling: { policies: { a: {} } } },
      },
      "/_connector": { results: [{ id: "c" }] },
      "/_inference/_all": { endpoints: [{ inference_id: "i" }, { inference_id: ".elser" }] },
      "/_logstash/pipeline": { l: {} },
      "/_ingest/geoip/database": {
        databases: [
          { id: "g", database: { maxmind: {} } },
          { id: "w", database: { web: {} } },
        ],
      },
      "/_query/view": { views: [{ name: "v", query: "FROM a" }] },
      "/_security/service": { "elastic/fleet-server": {} },
      "/_security/service/elastic/fleet-server/credential": { tokens: { token1: {} } },
      "/_security/privilege": { myapp: { read: {} } },
    });
    let started = false;
    server.onWrite = (line) => {
      if (line !== "POST /_watcher/_start") return;
      Object.assign(server.replies, watcher(false, "starting"));
      setTimeout(() => {
        started = true;
        Object.assign(server.replies, watcher(false, "started"));
      }, 100);
    };
    assert.deepEqual(await cleanUp(), [
      "DELETE /_nodes/n/shutdown",
      "POST /_ml/set_upgrade_mode?enabled=false",
      "POST /_transform/set_upgrade_mode?enabled=false",
      "DELETE /_connector/c",
      "DELETE /_inference/i?force=true",
      "DELETE /_autoscaling/policy/a",
      "DELETE /_logstash/pipeline/l",
      "DELETE /_ingest/geoip/database/g",
      "DELETE /_query/view/v",
      "DELETE /_security/service/elastic/fleet-server/credential/token/token1",
      "DELETE /_security/privilege/myapp/read",
      "POST /_watcher/_start",
    ]);
    assert.ok(started);
  });

  it("deletes what monitoring made, also when it comes after the clean-up", async () => {
    server = await mockCluster({ number: "7.17.6" }, X_PACK);
    cluster = await own();
    const removals = ["DELETE /.monitoring-es-7-2024.01.01?ignore_unavailable=true", "POST /_features/_reset"];
    await ok(cluster, "PUT /_cluster/settings", { persistent: { "xpack.monitoring.collection.enabled": true } });
    setIndices(server, { ".monitoring-es-7-2024.01.01": {}, ".watches": { system: true } });
    await cluster.clean();
    assert.deepEqual(server.writes.splice(0).slice(1), removals);
    await ok(cluster, "GET /_search");
    assert.deepEqual(server.writes, removals);
  });

  it("takes a plugin's own indices out of sight before a test looks at all indices", async () => {
    server = await mockCluster({ number: "2.19.6", distribution: "opensearch" }, ["opensearch-of-their-own"]);
    setIndices(server, { ".early": {} });
    cluster = await own();
    await ok(cluster, "PUT /pond");
    setIndices(server, { pond: {}, ".early": {}, late: {}, ".plugins-ml-config": {}, ".opendistro_security": {} });
    server.writes.length = 0;
    await ok(cluster, "GET /pond/_search");
    assert.deepEqual(server.writes, []);
    await ok(cluster, "GET /_cat/indices");
    assert.deepEqual(server.writes.splice(0), [
      "DELETE /late,.plugins-ml-config?ignore_unavailable=true",
      'PUT /.early/_settings {"index.hidden":true}',
      'PUT /.opendistro_security/_settings {"index.hidden":true}',
    ]);
    // Now `late` may be what the plugin made for this test.
    await ok(cluster, "POST /_plugins/_theirs/store");
    await ok(cluster, "GET /*/_search");
    assert.equal(server.writes[1], "DELETE /.plugins-ml-config?ignore_unavailable=true");
  });

  it("rejects when a test has stored something in an index that was there at the start", async () => {
    server = await mockCluster({ number: "2.19.6", distribution: "opensearch" }, ["opensearch-of-their-own"]);
    setIndices(server, { ".ql-datasources": {} });
    cluster = await own();
    await cleanUp();
    server.replies["/.ql-datasources/_search"] = { hits: { hits: [{ _id: "new", _seq_no: 0 }] } };
    await assert.rejects(cleanUp(), /a test changed \.ql-datasources/);
  });

  for (const [line, reason] of [
    ["DELETE /_plugins/_security/api/roles/ringers", /a test changed ringers/],
    ["PUT /_plugins/_security/api/audit/config", /changed it with PUT \/_plugins\/_security\/api\/audit/],
  ]) {
    it(`rejects on a server of its own after ${line}`, async () => {
      server = await mockCluster({ number: "2.19.6", distribution: "opensearch" }, ["opensearch-security"]);
      server.replies["/_plugins/_security/api/roles"] = { ringers: {} };
      cluster = await own();
      await assert.rejects(cleanUp(line), reason);
    });
  }

  it("puts a lifecycle policy back, and rejects if the server does not keep it", async () => {
    server = await mockCluster({ number: "8.17.0" }, X_PACK);
    const policies = (version: number): unknown => ({ theirs: { version, policy: { phases: { hot: {} } } } });
    server.replies["/_ilm/policy"] = policies(1);
    cluster = await (await atUrl(server.url)).acquire(NEVER);
    server.onWrite = () => Object.assign(server.replies, { "/_ilm/policy": {} });
    await assert.rejects(cleanUp("DELETE /_ilm/policy/theirs"), /theirs is not as it was/);
    server.onWrite = () => Object.assign(server.replies, { "/_ilm/policy": policies(2) });
    await cluster.clean();
    assert.equal(server.writes.at(-1), 'PUT /_ilm/policy/theirs {"policy":{"phases":{"hot":{}}}}');
  });

  it("keeps a page from what could not be put back on a remote cluster", async () => {
    server = await mockCluster({ number: "8.17.0" }, X_PACK);
    Object.assign(server.replies, {
      "/_ml/anomaly_detectors": { jobs: [{ job_id: "theirs" }] },
      "/_security/user": { elastic: {} },
      "/_cluster/state/metadata": {
        metadata: { cluster_uuid: "u", data_stream: { data_stream: { "ilm-history-7": { hidden: true } } } },
      },
    });
    cluster = await (await atUrl(server.url)).acquire(NEVER);
    for (const line of [
      "DELETE /_ml/anomaly_detectors/theirs",
      "POST /_ml/anomaly_detectors/_all/_close",
      "POST /_security/user/elastic/_password",
      "DELETE /_license",
      "POST /_features/_reset",
      "DELETE /_data_stream/*?expand_wildcards=all",
    ]) {
      await assert.rejects(cluster.send(request(line)), { kind: "invalid" }, line);
    }
    assert.deepEqual(server.writes, []);
    await ok(cluster, "DELETE /_data_stream/*");
  });

  it("removes OpenSearch's jobs and policies, and replaces a changed policy by its version", async () => {
    server = await mockCluster({ number: "2.19.6", distribution: "opensearch" }, ["opensearch-index-management"]);
    const policies = (description: string, time: number): object => ({
      "/_plugins/_ism/policies": { policies: [{ _id: "p", policy: { description, last_updated_time: time } }] },
    });
    Object.assign(server.replies, policies("first", 1));
    cluster = await own();
    Object.assign(server.replies, policies("changed", 2), {
      "/_plugins/_ism/policies/p": { _seq_no: 7, _primary_term: 1 },
      "/_plugins/_rollup/jobs": { rollups: [{ _id: "r" }] },
      "/_plugins/_transform": { transforms: [{ _id: "t" }] },
      "/_plugins/_sm/policies": { policies: [{ sm_policy: { name: "s" } }] },
    });
    server.onWrite = (line) => line.startsWith("PUT") && Object.assign(server.replies, policies("first", 3));
    assert.deepEqual(await cleanUp(), [
      "DELETE /_plugins/_rollup/jobs/r",
      "DELETE /_plugins/_transform/t?force=true",
      "DELETE /_plugins/_sm/policies/s",
      'PUT /_plugins/_ism/policies/p?if_seq_no=7&if_primary_term=1 {"policy":{"description":"first"}}',
    ]);
  });
});
