import assert from "node:assert/strict";
import type { ServerName } from "../../../src/api/product.js";
import type { Cluster } from "../../../src/cluster/cluster.js";
import { freshCluster, prepare } from "../../../src/cluster/own-cluster.js";
import { atUrl, forwardTo, type Mock, mock, NEVER, ok, QUIET, request, status } from "../../support/cluster-fixture.js";
import { ELASTICSEARCH_7, local, needsJavaAndMaven, OPENSEARCH_2, start } from "../../support/server-fixture.js";
import { lendsItself, putsEverythingBack } from "../remote/remote-behaviour.js";
import { definitionsOn, holdings, repository } from "./things.js";

const SERVERS: readonly ServerName[] = [
  ELASTICSEARCH_7,
  { product: "elasticsearch", version: "8.17.0" },
  { product: "elasticsearch", version: "9.1.0" },
  OPENSEARCH_2,
];

for (const name of SERVERS) {
  const old = name === ELASTICSEARCH_7;
  // Maven has none of the modules of Elasticsearch 8 and 9, such as reindex and data-streams.
  const coreOnly = !old && name !== OPENSEARCH_2;

  describe(`clean-up on ${name.product} ${name.version}`, () => {
    let cluster: Cluster;
    let recorder: Mock;
    let url: string;
    let atStart: unknown;

    before(async function () {
      needsJavaAndMaven(this, name);
      const config = local(name);
      const server = await start(config);
      url = server.urls[0] ?? "";
      recorder = await mock(forwardTo(url));
      const recorded = { ...server, urls: [recorder.url] };
      cluster = freshCluster(await prepare(recorded, { config, observer: QUIET, signal: NEVER }), 30_000);
      atStart = await holdings(cluster, name);
    });
    after(async () => {
      await cluster?.release();
      await recorder?.close();
    });

    const cleansToStart = async (): Promise<void> => {
      assert.notDeepEqual(await holdings(cluster, name).catch(() => "blocked"), atStart);
      await cluster.clean();
      assert.deepEqual(await holdings(cluster, name), atStart);
    };

    it("says what the server is", () => {
      const { product, version, xpack, nodes } = cluster.info;
      assert.deepEqual({ product, version, xpack, nodes: nodes.length }, { ...name, xpack: false, nodes: 1 });
    });

    it("removes a read-only index and a pipeline", async () => {
      await ok(cluster, "PUT /books", { settings: { "index.blocks.read_only": true } });
      await ok(cluster, "PUT /_ingest/pipeline/tidy", { processors: [] });
      await cluster.clean();
      assert.equal(await status(cluster, "GET /books"), 404);
      assert.equal(await status(cluster, "GET /_ingest/pipeline/tidy"), 404);
    });

    it("removes closed and hidden indices that are not blocked", async () => {
      await ok(cluster, "PUT /closed", old ? {} : { settings: { "index.hidden": true } });
      await ok(cluster, "POST /closed/_close");
      await ok(cluster, "POST /_bulk", '{"index":{"_index":".dotted"}}\n{}\n');
      await cleansToStart();
    });

    it("removes blocked, dot-named and date-math indices with their aliases", async () => {
      await ok(cluster, "PUT /closed", { aliases: { shelf: {} } });
      await ok(cluster, "POST /closed/_close");
      await ok(cluster, "PUT /closed/_settings", { "index.blocks.read_only": true });
      await ok(cluster, "PUT /.dotted", old ? {} : { settings: { "index.hidden": true } });
      await ok(cluster, "PUT /%3Clogs-%7Bnow%2Fd%7D%3E");
      await ok(cluster, "PUT /caf%C3%A9%2B");
      await ok(cluster, "PUT /caf%C3%A9%2B/_settings", {
        "index.blocks.metadata": true,
        "index.blocks.read_only": true,
      });
      await cleansToStart();
    });

    for (const { kind, target, body } of definitionsOn(name)) {
      it(`removes ${kind}`, async () => {
        await ok(cluster, `PUT ${target}`, body(1));
        await cleansToStart();
      });
    }

    it("removes things with awkward names", async () => {
      for (const id of ["__proto__", "a%2Fb%20c", "star*"])
        await ok(cluster, `PUT /_ingest/pipeline/${id}`, { processors: [] });
      await cleansToStart();
    });

    if (name === OPENSEARCH_2) {
      it("removes a data stream that a write made, and the templates behind it", async () => {
        await ok(cluster, "PUT /_component_template/part", { template: { settings: { number_of_replicas: 0 } } });
        await ok(cluster, "PUT /_index_template/events", {
          index_patterns: ["events*"],
          data_stream: {},
          composed_of: ["part"],
        });
        await ok(cluster, "POST /events/_doc", { "@timestamp": "2024-01-01" });
        await ok(cluster, "POST /events/_rollover");
        await cleansToStart();
      });
    }

    it("resets settings, also behind both read-only blocks", async () => {
      await ok(cluster, "PUT /books");
      await ok(cluster, "PUT /_cluster/settings", {
        persistent: { "cluster.blocks.read_only": true, "indices.recovery.max_bytes_per_sec": "50mb" },
        transient: { "cluster.blocks.read_only_allow_delete": true, "action.destructive_requires_name": true },
      });
      await cleansToStart();
    });

    it("leaves no snapshot at a location, even when the test unregistered its repository", async () => {
      for (const unregister of [false, true]) {
        await ok(cluster, "PUT /books");
        await ok(cluster, "PUT /_snapshot/backups", repository("here"));
        await ok(cluster, `PUT /_snapshot/backups/first?wait_for_completion=${unregister}`);
        if (unregister) await ok(cluster, "DELETE /_snapshot/backups");
        await cleansToStart();
        await ok(cluster, "PUT /_snapshot/later", repository("here"));
        assert.deepEqual(JSON.parse(await ok(cluster, "GET /_snapshot/later/_all")).snapshots, []);
        await cluster.clean();
      }
    });

    if (!old && name !== OPENSEARCH_2) {
      it("leaves no files in path.repo that would give a new repository an id", async () => {
        await ok(cluster, "PUT /_snapshot/barn", repository("used"));
        await ok(cluster, "PUT /_snapshot/barn/first?wait_for_completion=true");
        assert.match(await ok(cluster, "GET /_snapshot/barn"), /uuid/);
        await cluster.clean();
        await ok(cluster, "PUT /_snapshot/shed", repository("used"));
        assert.doesNotMatch(await ok(cluster, "GET /_snapshot/shed"), /uuid/);
        await cluster.clean();
      });
    }

    it("takes the traces of all the above for no change, after a request that it does not know", async () => {
      await status(cluster, "POST /_unknown");
      await cluster.clean();
    });

    it("clears voting exclusions", async () => {
      // The only node cannot leave the voting configuration, so on 7.6 the request fails after it has taken effect.
      const path = "POST /_cluster/voting_config_exclusions";
      await status(cluster, old ? `${path}/_local?timeout=50ms` : `${path}?node_names=absent`);
      await cleansToStart();
    });

    it("closes scrolls and points in time by their ids", async () => {
      await ok(cluster, "PUT /books/_doc/1?refresh", {});
      await ok(cluster, "GET /books/_search?scroll=5m");
      if (!old)
        await ok(cluster, `POST /books/${name === OPENSEARCH_2 ? "_search/point_in_time" : "_pit"}?keep_alive=5m`);
      recorder.seen.length = 0;
      await cluster.clean();
      assert.equal(recorder.seen.filter((line) => /^DELETE \/_(search|pit)/.test(line)).length, old ? 1 : 2);
      assert.match(await ok(cluster, "GET /_nodes/stats/indices/search"), /"open_contexts":0/);
    });

    if (!coreOnly) {
      const slowReindex = async (query: string, signal?: AbortSignal): Promise<unknown> => {
        await ok(cluster, "POST /books/_bulk?refresh", '{"index":{}}\n{}\n'.repeat(5));
        const body = { source: { index: "books", size: 1 }, dest: { index: "copy" } };
        return cluster.send(request(`POST /_reindex?requests_per_second=0.01${query}`, body), signal);
      };

      it("cancels a task in the background, and removes its stored result", async () => {
        await slowReindex("&wait_for_completion=false");
        await cleansToStart();
        assert.doesNotMatch(await ok(cluster, "GET /_tasks"), /reindex/);
      });

      it("cancels the task of a request that was given up", async () => {
        await assert.rejects(slowReindex("", AbortSignal.timeout(1500)), { name: "TimeoutError" });
        await cleansToStart();
        assert.doesNotMatch(await ok(cluster, "GET /_tasks"), /reindex/);
      });
    } else {
      it("removes system indices, the stored result of a task among them", async () => {
        await ok(cluster, "PUT /books");
        await ok(cluster, "POST /books/_forcemerge?wait_for_completion=false");
        await ok(cluster, "PUT /.async-search");
        await cleansToStart();
      });
    }

    it("sends nothing after reads, and one request after a plain write", async () => {
      await cluster.clean();
      for (const line of ["GET /", "POST /_search", "GET /_cat/indices", "HEAD /books"]) await status(cluster, line);
      recorder.seen.length = 0;
      await cluster.clean();
      assert.deepEqual(recorder.seen, []);
      await ok(cluster, "PUT /books/_doc/1", {});
      await cluster.clean();
      assert.deepEqual(recorder.seen, ["PUT /books/_doc/1", "DELETE /*?expand_wildcards=all"]);
    });

    it("sends nothing for an index that the test made and deleted, unless it made another", async () => {
      for (const line of ["PUT /books", "GET /books/_search", "DELETE /books"]) await ok(cluster, line);
      recorder.seen.length = 0;
      await cluster.clean();
      assert.deepEqual(recorder.seen, []);
      for (const line of ["PUT /shelves", "PUT /books", "DELETE /books", "PUT /a", "PUT /b", "DELETE /a"])
        await ok(cluster, line);
      await cleansToStart();
    });

    describe("at a URL", () => {
      putsEverythingBack(name, () => url);
      if (old) lendsItself(() => url);
    });

    if (name === OPENSEARCH_2) {
      describe("with metadata that no row knows", () => {
        it("rejects the clean-up, and names the part and the request", async () => {
          await ok(cluster, "PUT /_cluster/settings", {
            persistent: { "cluster.routing.allocation.awareness.attributes": "zone" },
          });
          await ok(cluster, "PUT /_cluster/routing/awareness/zone/weights", { weights: { a: "1" }, _version: -1 });
          await assert.rejects(cluster.clean(), /weighted_shard_routing, after PUT \/_cluster\/routing/);
        });
      });
    }

    if (coreOnly) {
      describe("with a data stream that it has no API to delete", () => {
        it("rejects the clean-up, and the cluster is refused at its URL", async () => {
          await ok(cluster, "PUT /_index_template/events", { index_patterns: ["events"], data_stream: {} });
          await ok(cluster, "POST /events/_doc", { "@timestamp": "2024-01-01" });
          await assert.rejects(cluster.clean(), { name: "ClusterError", message: /^Could not clean up data streams/ });
          await assert.rejects((await atUrl(url)).acquire(NEVER), /make: events\. /);
        });
      });
    }
  });
}
