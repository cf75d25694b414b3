import assert from "node:assert/strict";
import type { ServerName } from "../../../src/api/product.js";
import type { Cluster, ClusterSource } from "../../../src/cluster/cluster.js";
import { atUrl, forwardTo, mock, NEVER, ok, outsider, request, status } from "../../support/cluster-fixture.js";
import { definitionsOn, holdings, repository } from "../cleanup/things.js";

// These run inside the suite of each real server, so that it is started once.

const REFUSED = { kind: "invalid", message: /could not be put back/ };

async function borrowing(source: ClusterSource, use: (cluster: Cluster) => Promise<unknown>): Promise<void> {
  const cluster = await source.acquire(NEVER);
  await use(cluster).finally(() => cluster.release());
}

export function putsEverythingBack(name: ServerName, url: () => string): void {
  it("puts back what a page deleted or overwrote, to the last digit", async () => {
    const owner = outsider(url());
    const things = definitionsOn(name);
    for (const { target, body } of things) await ok(owner, `PUT ${target}`, body(1));
    await ok(owner, "PUT /_cluster/settings", {
      persistent: { "cluster.routing.allocation.awareness.attributes": ["a", "b"] },
    });
    const before = await holdings(owner, name);
    assert.match(before["/_template/thing"] ?? "", /9007199254740993/);

    await borrowing(await atUrl(url()), async (cluster) => {
      for (const { target, body } of things) await ok(cluster, `PUT ${target}`, body(2));
      await cluster.clean();
      assert.deepEqual(await holdings(owner, name), before);
      for (const { target } of things) await ok(cluster, `DELETE ${target}`);
      await ok(cluster, "PUT /_cluster/settings", {
        persistent: { "*": null },
        transient: { "cluster.blocks.read_only": true },
      });
    });
    assert.deepEqual(await holdings(owner, name), before);

    for (const { target } of things) await ok(owner, `DELETE ${target}`);
    await ok(owner, "PUT /_cluster/settings", { persistent: { "*": null } });
  });

  it("keeps wildcards and names away from an index that only looks like the server's", async () => {
    const owner = outsider(url());
    await ok(owner, "PUT /.app_1", { aliases: { ".app": {} } });
    await ok(owner, "PUT /.app_1/_doc/1?refresh", {});
    const before = await ok(owner, "GET /.app_1");
    await borrowing(await atUrl(url()), async (cluster) => {
      for (const line of ["DELETE /*", "DELETE /_all", "DELETE /%2A?expand_wildcards=all", "DELETE /.*,books"]) {
        await ok(cluster, "PUT /books");
        await ok(cluster, "PUT /_settings", { "index.refresh_interval": "7s" });
        await ok(cluster, line);
        assert.equal(await status(cluster, "HEAD /books"), 404, line);
      }
      await assert.rejects(cluster.send(request("DELETE /.app_1")), REFUSED);
      await assert.rejects(cluster.send(request("DELETE /?index=.app_1")), REFUSED);
      await assert.rejects(cluster.send(request("DELETE /.app/_doc/1")), REFUSED);
      await assert.rejects(cluster.send(request("POST /_bulk", '{"delete":{"_index":".app","_id":"1"}}\n')), REFUSED);
      for (const [line, body] of [
        ["POST /_bulk", '{"delete":{"\\u005findex":"\\u002eapp","_id":"1"}}\n'],
        ["POST /_reindex", "source: { index: books }\ndest: { index: .app }"],
        ["POST /_reindex", { source: { index: "a" }, dest: { index: "b" }, script: { source: "ctx._index = '.app'" } }],
        ["PUT /_ingest/pipeline/away", { processors: [{ set: { field: "_index", value: ".app_1" } }] }],
        ["POST /_cluster/reroute", { commands: [{ cancel: { index: ".app_1", shard: 0, allow_primary: true } }] }],
        ["POST /_aliases", '{"actions":[{"remove_index": /* old */ {"index":".app_1"}}]}'],
      ]) {
        await assert.rejects(cluster.send(request(line, body)), REFUSED, JSON.stringify(body));
      }
      await assert.rejects(
        cluster.send(request("POST /_aliases", { actions: [{ remove_index: { index: "*" } }] })),
        REFUSED,
      );
      const actions = [{ remove: { index: ".app_1", alias: ".app" } }, { add: { index: ".app_1", alias: "extra" } }];
      await ok(cluster, "POST /_aliases", { actions });
      await ok(cluster, "PUT /.mine");
    });
    assert.equal(await ok(owner, "GET /.app_1"), before);
    assert.equal(await status(owner, "GET /.app/_doc/1"), 200);
    assert.equal(await status(owner, "HEAD /.mine"), 404);
    await ok(owner, "DELETE /.app_1");
  });

  if (name.product !== "opensearch") return;

  it("refuses a cluster with a data stream, and erases it only when told to", async () => {
    const owner = outsider(url());
    await ok(owner, "PUT /_index_template/sales", { index_patterns: ["sales"], data_stream: {} });
    await ok(owner, "POST /sales/_doc", { "@timestamp": "2024-01-01" });
    await assert.rejects((await atUrl(url())).acquire(NEVER), { name: "ClusterError", message: /make: sales\. / });
    await borrowing(await atUrl(url(), { erase: true }), async (cluster) => {
      assert.equal(await status(cluster, "HEAD /sales"), 404);
      await ok(cluster, "POST /sales/_doc", { "@timestamp": "2024-01-01" });
    });
    await ok(owner, "DELETE /_index_template/sales");
  });
}

export function lendsItself(url: () => string): void {
  it("refuses a cluster that holds an index, and leaves the index intact", async () => {
    const owner = outsider(url());
    await ok(owner, "PUT /orders/_doc/1", {});
    await ok(owner, "PUT /archive");
    await ok(owner, "POST /archive/_close");
    const message = /archive, orders\. .*--erase/;
    await assert.rejects((await atUrl(url())).acquire(NEVER), { name: "ClusterError", message });
    assert.equal(await status(owner, "GET /orders/_doc/1"), 200);
    await borrowing(await atUrl(url(), { erase: true }), async (cluster) => {
      assert.equal(await ok(cluster, "GET /_cat/indices"), "");
    });
  });

  it("runs a page that deletes every template, and the template survives", async () => {
    const owner = outsider(url());
    await ok(owner, "PUT /_template/theirs", { index_patterns: ["x*"] });
    const before = await ok(owner, "GET /_template");
    await borrowing(await atUrl(url()), async (cluster) => {
      await ok(cluster, "DELETE /_template/*");
      await ok(cluster, "DELETE /*");
    });
    assert.equal(await ok(owner, "GET /_template"), before);
    await ok(owner, "DELETE /_template/theirs");
  });

  it("puts a template back with the type of its mapping", async () => {
    const owner = outsider(url());
    const typed = "/_template/theirs?include_type_name=true";
    await ok(owner, `PUT ${typed}`, { index_patterns: ["x*"], mappings: { bird: { dynamic: "strict" } } });
    const before = await ok(owner, `GET ${typed}`);
    await borrowing(await atUrl(url()), (cluster) => ok(cluster, "DELETE /_template/theirs"));
    assert.equal(await ok(owner, `GET ${typed}`), before);
    await ok(owner, "DELETE /_template/theirs");
  });

  it("erases only what was there at the start", async () => {
    const owner = outsider(url());
    await ok(owner, "PUT /old");
    const source = await atUrl(url(), { erase: true });
    await borrowing(source, () => ok(owner, "PUT /old/_doc/1", {}));
    await assert.rejects(source.acquire(NEVER), /During the run.*: old\. They are left/);
    await ok(owner, "DELETE /old");
  });

  it("tells a test's generated indices from one that someone makes at the same time", async () => {
    const owner = outsider(url());
    await borrowing(await atUrl(url()), async (cluster) => {
      await ok(cluster, "PUT /logs-000001", { aliases: { latest: {} } });
      await ok(cluster, "POST /latest/_rollover?filter_path=acknowledged");
      await ok(cluster, "PUT /%3Cday-%7Bnow%2Fd%7D%3E");
      await ok(cluster, "PUT /_ingest/pipeline/away", { processors: [{ set: { field: "_index", value: "{{to}}" } }] });
      await ok(cluster, "PUT /books/_doc/1?pipeline=away&refresh", { to: "elsewhere" });
      await ok(cluster, "POST /_reindex", {
        source: { index: "elsewhere" },
        dest: { index: "unused" },
        script: { source: "ctx._index = 'copy-' + ctx._id" },
      });
      await ok(cluster, "PUT /_snapshot/ours", repository("generated"));
      await ok(cluster, "PUT /_snapshot/ours/one?wait_for_completion=true", { indices: "elsewhere" });
      await ok(cluster, "POST /_snapshot/ours/one/_restore?wait_for_completion=true", {
        rename_pattern: "(.+)",
        rename_replacement: "$1.again",
      });
      await status(cluster, "POST /_unknown");
      await ok(owner, "PUT /orders");
    });
    assert.equal(await ok(owner, "GET /_cat/indices?h=index"), "orders\n");
    await ok(owner, "DELETE /orders");
  });

  it("keeps the settings and templates that someone changes during a test", async () => {
    const owner = outsider(url());
    const limit = (value: string | null): object => ({ persistent: { "indices.recovery.max_bytes_per_sec": value } });
    await borrowing(await atUrl(url()), async (cluster) => {
      await ok(owner, "PUT /_template/theirs", { index_patterns: ["x*"] });
      await ok(cluster, "DELETE /_template/*");
      await ok(cluster, "PUT /_cluster/settings", { transient: { action: { auto_create_index: false } } });
      await status(cluster, "POST /_unknown");
      await ok(owner, "PUT /_cluster/settings", limit("7mb"));
    });
    const settings = JSON.parse(await ok(owner, "GET /_cluster/settings?flat_settings"));
    assert.deepEqual(settings, { ...limit("7mb"), transient: {} });
    await ok(owner, "DELETE /_template/theirs");
    await ok(owner, "PUT /_cluster/settings", limit(null));
  });

  it("ends by listing the writes that it could not put back", async () => {
    const notices = [];
    await borrowing(await atUrl(url(), { notify: (text) => notices.push(text) }), async (cluster) => {
      await ok(cluster, "PUT /books/_doc/1?refresh", {});
      const { task } = JSON.parse(await ok(cluster, "POST /books/_update_by_query?wait_for_completion=false"));
      await status(cluster, `POST /_tasks/${task}/_cancel`);
      await status(cluster, "DELETE /_search/scroll/_all");
      await ok(cluster, "GET /books/_search?scroll=1m");
      await ok(cluster, "DELETE /_search/scroll/_all");
      await cluster.clean();
      await ok(cluster, "POST /_tasks/_cancel?actions=*reindex");
      await status(cluster, "POST /_unknown");
      assert.deepEqual(notices, []);
    });
    assert.equal(notices.length, 1);
    assert.deepEqual(notices[0].match(/^ {2}.*/gm), ["  DELETE /_search/scroll/_all", "  POST /_tasks/_cancel"]);
  });

  it("leaves what someone makes during the run, and stops for their index", async () => {
    const owner = outsider(url());
    const source = await atUrl(url());
    await borrowing(source, async (cluster) => {
      await ok(cluster, "PUT /books");
      await ok(cluster, "PUT /_template/ours", { index_patterns: ["y*"] });
      await ok(owner, "PUT /orders");
      await ok(owner, "PUT /_template/theirs", { index_patterns: ["x*"] });
      await ok(cluster, "DELETE /*");
      await assert.rejects(cluster.send(request("PUT /orders/_doc/1", {})), REFUSED);
      await assert.rejects(cluster.clean(), /orders/);
    });
    await assert.rejects(source.acquire(NEVER), /make: orders\. /);
    assert.equal(await ok(owner, "GET /_cat/templates?h=name"), "theirs\n");
    await ok(owner, "DELETE /orders");
    await ok(owner, "DELETE /_template/theirs");
  });

  it("keeps the first baseline when the connection breaks before a clean-up", async () => {
    const owner = outsider(url());
    await ok(owner, "PUT /_template/theirs", { index_patterns: ["x*"] });
    let broken = false;
    const proxy = await mock((...exchange) => (broken ? exchange[1].destroy() : forwardTo(url())(...exchange)));
    try {
      const source = await atUrl(proxy.url);
      const first = await source.acquire(NEVER);
      await ok(first, "DELETE /_template/theirs");
      await ok(first, "PUT /books");
      broken = true;
      await assert.rejects(first.release(), { name: "ClusterError", message: /not as it was found/ });
      broken = false;
      await borrowing(source, async (second) => assert.equal(await status(second, "HEAD /books"), 404));
    } finally {
      await proxy.close();
    }
    await ok(owner, "DELETE /_template/theirs");
  });

  it("deletes a test's snapshots and never the owner's", async () => {
    const owner = outsider(url());
    await ok(owner, "PUT /_snapshot/theirs", repository("shared"));
    await ok(owner, "PUT /_snapshot/theirs/nightly?wait_for_completion=true");
    await borrowing(await atUrl(url()), async (cluster) => {
      await assert.rejects(cluster.send(request("DELETE /_snapshot/theirs/nightly")), REFUSED);
      assert.equal(await status(cluster, "PUT /_snapshot/theirs/nightly"), 400);
      await ok(cluster, "PUT /_snapshot/theirs/%3Cours-%7Bnow%2Fd%7D%3E?wait_for_completion=true");
      await ok(owner, "PUT /_snapshot/theirs/hourly?wait_for_completion=true");
      await ok(cluster, "DELETE /_snapshot/theirs");
      await ok(cluster, "PUT /_snapshot/ours", repository("shared"));
      await assert.rejects(cluster.send(request("DELETE /_snapshot/ours/nightly")), REFUSED);
    });
    assert.equal(await ok(owner, "GET /_cat/snapshots/theirs?h=id&s=id"), "hourly\nnightly\n");
    await ok(owner, "DELETE /_snapshot/theirs");
  });

  it("after an interrupt, ends its own task and scroll and no one else's", async () => {
    const owner = outsider(url());
    const documents = '{"index":{}}\n{}\n'.repeat(5);
    const slowly = "_update_by_query?requests_per_second=0.01&scroll_size=1";
    await ok(owner, "POST /.app/_bulk?refresh", documents);
    const scroll = JSON.parse(await ok(owner, "GET /.app/_search?scroll=5m"))._scroll_id;
    let theirs = "";
    let ours = "";
    await borrowing(await atUrl(url()), async (cluster) => {
      ours = JSON.parse(await ok(cluster, "GET /.app/_search?scroll=5m"))._scroll_id;
      await ok(cluster, "POST /books/_bulk?refresh", documents);
      const interrupted = cluster.send(request(`POST /books/${slowly}`), AbortSignal.timeout(1000));
      theirs = JSON.parse(await ok(owner, `POST /.app/${slowly}&wait_for_completion=false`)).task;
      await assert.rejects(interrupted, { name: "TimeoutError" });
    });
    const { tasks } = JSON.parse(await ok(owner, "GET /_tasks?actions=*byquery&group_by=parents"));
    assert.deepEqual(Object.keys(tasks), [theirs]);
    assert.equal(await status(owner, "POST /_search/scroll", { scroll_id: scroll }), 200);
    assert.equal(await status(owner, "POST /_search/scroll", { scroll_id: ours }), 404);
    assert.equal(await status(owner, "HEAD /books"), 404);
    await ok(owner, `POST /_tasks/${theirs}/_cancel`);
  });

  it("works behind a path prefix and a password, which it never shows", async () => {
    const forward = forwardTo(url(), "/search");
    const proxy = await mock((incoming, response, body) =>
      incoming.headers.authorization === `Basic ${btoa("writer:s3cr/et")}`
        ? forward(incoming, response, body)
        : response.writeHead(401).end('{"error":{"reason":"unable to authenticate user [writer]"}}'),
    );
    try {
      const withPassword = (password: string): string => `${proxy.url.replace("//", `//writer:${password}@`)}/search/`;
      await borrowing(await atUrl(withPassword("s3cr%2Fet")), async (cluster) => {
        assert.equal(cluster.info.address, `${proxy.url}/search`);
        await ok(cluster, "PUT /books");
      });
      assert.deepEqual(
        proxy.seen.filter((line) => !line.includes(" /search/")),
        [],
      );
      await assert.rejects((await atUrl(withPassword("wr0ng"))).acquire(NEVER), ({ message }: Error) => {
        assert.match(message, /401\. Check DOCS_TEST_USERNAME/);
        assert.doesNotMatch(message, /writer|wr0ng/);
        return true;
      });
    } finally {
      await proxy.close();
    }
  });
}
