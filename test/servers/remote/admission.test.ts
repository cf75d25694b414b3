import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import https from "node:https";
import path from "node:path";
import { endpointOf } from "../../../src/cluster/remote/endpoint.js";
import { atUrl, NEVER, ok } from "../../support/cluster-fixture.js";
import { scratch, skip } from "../../support/server-fixture.js";
import { type MockCluster, mockCluster, setIndices } from "../cleanup/mock-cluster.js";

describe("a cluster at a URL", () => {
  const { folder } = scratch();
  let server: MockCluster | undefined;
  afterEach(() => server?.close());

  const doubts: Record<string, Record<string, unknown>> = {
    "may not be listed": { "/_cluster/state/metadata": 403 },
    "lists its indices in an odd way": { "/_cluster/state/metadata": { indices: [] } },
    "keeps its templates from this user": { "/_template": 403 },
    "is a web site": { "/": "<html></html>" },
    "is some other JSON service": { "/": { hello: "world" } },
    redirects: { "/": 302 },
    "is read-only": { "/_cluster/settings": { persistent: { "cluster.blocks.read_only": "true" } } },
  };
  for (const [doubt, replies] of Object.entries(doubts)) {
    it(`is refused, and not written to, when it ${doubt}`, async () => {
      server = await mockCluster({ number: "7.6.2" }, []);
      Object.assign(server.replies, replies);
      const source = await atUrl(server.url, { erase: true });
      await assert.rejects(source.acquire(NEVER), { name: "ClusterError", message: /cannot be used/ });
      assert.deepEqual(server.writes, []);
    });
  }

  it("never has its hidden, system, dot-named or logging indices erased", async () => {
    server = await mockCluster({ number: "7.17.6" }, []);
    const hidden = { settings: { index: { hidden: "true" } } };
    const logs = { "ilm-history-1-000001": {}, "security-auditlog-2024.01.01": {}, "top_queries-2024.01.01-123": {} };
    setIndices(server, { orders: {}, hidden, system: { system: true }, ".app": {}, ...logs });
    await (await (await atUrl(server.url, { erase: true })).acquire(NEVER)).release();
    assert.deepEqual(server.writes, ["DELETE /orders?ignore_unavailable=true"]);
  });

  it("is left as it is by --keep", async () => {
    server = await mockCluster({ number: "7.6.2" }, []);
    const cluster = await (await atUrl(server.url)).acquire(NEVER);
    await ok(cluster, "PUT /books");
    setIndices(server, { books: {} });
    await cluster.keep();
    await cluster.release();
    assert.deepEqual(server.writes, ["PUT /books"]);
  });

  it("is refused when another cluster answers there later in the run", async () => {
    server = await mockCluster({ number: "7.6.2" }, []);
    const source = await atUrl(server.url);
    await (await source.acquire(NEVER)).release();
    server.replies["/"] = { cluster_uuid: "other", version: { number: "7.6.2", lucene_version: "8" } };
    await assert.rejects(source.acquire(NEVER), /not the cluster that this run started with/);
  });

  it("is trusted only with the CA file of its certificate", async function () {
    const [key, cert] = ["key.pem", "cert.pem"].map((name) => path.join(folder(), name)) as [string, string];
    const options = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split(" ");
    if (spawnSync("openssl", [...options, "-keyout", key, "-out", cert]).status !== 0)
      skip(this, "there is no openssl");
    const secure = https.createServer({ key: fs.readFileSync(key), cert: fs.readFileSync(cert) });
    server = await mockCluster({ number: "7.6.2" }, [], secure);
    const url = server.url.replace("http", "https");
    await assert.rejects((await atUrl(url)).acquire(NEVER), /DOCS_TEST_CA_CERT/);
    process.env.DOCS_TEST_CA_CERT = cert;
    const cluster = await (await atUrl(url)).acquire(NEVER);
    assert.equal(cluster.info.version, "7.6.2");
    await cluster.release();
  });
});

describe("credentials", () => {
  const authorization = async (env: NodeJS.ProcessEnv, url = "http://localhost"): Promise<unknown> =>
    (await endpointOf(url, env)).authorization;

  it("come from the environment before the URL", async () => {
    const env = { DOCS_TEST_USERNAME: "a", DOCS_TEST_PASSWORD: "b" };
    assert.equal(await authorization(env, "http://c:d@localhost"), `Basic ${btoa("a:b")}`);
    assert.equal(await authorization({ DOCS_TEST_API_KEY: "a2V5\n" }), "ApiKey a2V5");
    assert.equal(await authorization({ DOCS_TEST_API_KEY: "id:key" }), `ApiKey ${btoa("id:key")}`);
  });

  it("are not quoted when they are wrong", async () => {
    const cases: [string, NodeJS.ProcessEnv][] = [
      ["http://me:12/secret@localhost", {}],
      ["me:secret@localhost:9200", {}],
      ["http://localhost", { DOCS_TEST_PASSWORD: "secret" }],
      ["http://localhost", { DOCS_TEST_API_KEY: "secret", DOCS_TEST_USERNAME: "me" }],
    ];
    for (const [url, env] of cases) {
      await assert.rejects(
        endpointOf(url, env),
        (error: Error) => error.name === "UsageError" && !error.message.includes("secret"),
      );
    }
  });
});
