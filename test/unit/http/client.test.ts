import assert from "node:assert/strict";
import { type HttpClient, httpClient } from "../../../src/http/client.js";
import { LIMITS, MEGABYTE } from "../../../src/limits.js";
import { type Handler, type Mock, mock, request } from "../../support/cluster-fixture.js";

describe("the HTTP client", () => {
  let server: Mock;
  let client: HttpClient;
  let handler: Handler;
  let connections: number;

  beforeEach(async () => {
    handler = (incoming, response, body) => response.end(JSON.stringify({ headers: incoming.headers, body }));
    server = await mock((...exchange) => handler(...exchange));
    connections = 0;
    server.server.on("connection", () => connections++);
    client = httpClient({ url: `${server.url}/prefix/`, authorization: "Basic ours" });
  });
  afterEach(async () => {
    await client.close();
    await server.close();
  });

  const send = (line: string, body?: string, headers?: Record<string, string>) =>
    client.send({ ...request(line, body), headers }, 30_000);

  it("sends a GET with a body, and keeps its connection", async () => {
    for (let count = 0; count < 20; count++) assert.equal(JSON.parse((await send("GET /_search", "é")).text).body, "é");
    assert.ok(connections <= 2, `${connections} connections`);
    assert.equal(server.seen[0], "GET /prefix/_search");
  });

  it("takes a HEAD response with a length and no body", async () => {
    handler = (_, response) => response.writeHead(404, { "content-length": 10, "content-type": "Text/Plain" }).end();
    const { headers, ...response } = await send("HEAD /a");
    assert.equal(headers["content-length"], "10");
    assert.deepEqual(response, { status: 404, contentType: "text/plain", warnings: [], text: "" });
  });

  it("gives each Warning header by itself", async () => {
    const warnings = ['299 x "one, two"', '299 x "three"'];
    handler = (_, response) => response.setHeader("warning", warnings).end();
    assert.deepEqual((await send("GET /")).warnings, warnings);
  });

  it("does not follow a redirect", async () => {
    handler = (_, response) => response.writeHead(302, { location: "/elsewhere" }).end();
    assert.equal((await send("GET /")).status, 302);
    assert.equal(server.seen.length, 1);
  });

  it("gives up on a response that never ends", async () => {
    handler = (_, response) => response.write("{");
    await assert.rejects(client.send(request("GET /"), 50), { kind: "timeout", message: /50ms/ });
  });

  it("rejects with the reason of the signal", async () => {
    const controller = new AbortController();
    handler = () => controller.abort(new Error("interrupted"));
    await assert.rejects(client.send(request("GET /"), 30_000, controller.signal), /interrupted/);
  });

  it("names the limit that a response is over", async () => {
    handler = (_, response) => response.end(Buffer.alloc(LIMITS.responseBytes + 1));
    const message = new RegExp(`${LIMITS.responseBytes / MEGABYTE} MB`);
    await assert.rejects(send("GET /"), { kind: "too-large", message });
  });

  it("never sends a request twice", async () => {
    await send("GET /");
    handler = (_, response) => response.destroy();
    await assert.rejects(send("GET /again"), { kind: "connection" });
    assert.deepEqual(server.seen, ["GET /prefix/", "GET /prefix/again"]);
  });

  it("notices a kept connection that the server closed while this process was busy", async () => {
    await send("GET /");
    await new Promise(setImmediate);
    server.server.closeIdleConnections();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    assert.equal((await send("POST /a", "{}")).status, 200);
  });

  it("lets a page replace the authorization, but not where a request goes", async () => {
    const asked = {
      Authorization: "Basic theirs",
      Host: "other.invalid",
      Connection: "close",
      "X-Forwarded-Host": "a",
    };
    const { headers } = JSON.parse((await send("GET /", undefined, asked)).text);
    assert.deepEqual(headers, {
      host: new URL(server.url).host,
      connection: "keep-alive",
      authorization: "Basic theirs",
    });
  });

  it("sends nothing whose path could leave the prefix, or that HTTP cannot carry", async () => {
    const targets = [
      "//other.invalid/",
      "http://other.invalid/",
      "/../a",
      "/a/%2e%2E/b",
      "/a%2f..%2fb",
      "/..;/a",
      "/é",
      "/a\r\nb",
    ];
    const bad = [
      ...targets.map((target) => ({ method: "GET", target })),
      { method: "CONNECT", target: "/" },
      { method: "GET", target: "/", headers: { "a b": "c" } },
      { method: "GET", target: "/", headers: { a: "b\r\nc: d" } },
    ];
    for (const each of bad) await assert.rejects(client.send(each, 1000), { kind: "invalid" }, each.target);
    assert.deepEqual(server.seen, []);
    assert.equal((await send("GET /.dotted/_doc/a..b?q=../x")).status, 200);
  });
});
