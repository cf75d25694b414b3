import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { text as readText } from "node:stream/consumers";
import type { Cluster, ClusterSource, SourceOptions } from "../../src/cluster/cluster.js";
import { clusterSource } from "../../src/cluster/source.js";
import type { HttpRequest } from "../../src/http/message.js";
import { ELASTICSEARCH_7, local } from "./server-fixture.js";

export const NEVER = new AbortController().signal;
export const QUIET = { progress: () => {}, log: () => {} };

export function atUrl(url: string, options: Partial<SourceOptions> = {}): Promise<ClusterSource> {
  const config = local(ELASTICSEARCH_7, { origin: { kind: "url", url } });
  return clusterSource(config, { timeoutMs: 30_000, erase: false, observer: QUIET, ...options });
}

/** From a line such as `PUT /books`. */
export function request(line: string, body?: unknown): HttpRequest {
  const [method = "", target = ""] = line.split(" ");
  return { method, target, body: typeof body === "string" ? body : JSON.stringify(body) };
}

/** The text of a response that must be a success. */
export async function ok(cluster: Pick<Cluster, "send">, line: string, body?: unknown): Promise<string> {
  const { status, text } = await cluster.send(request(line, body));
  assert.ok(status < 300, `${line} answered ${status}: ${text}`);
  return text;
}

export async function status(cluster: Pick<Cluster, "send">, line: string, body?: unknown): Promise<number> {
  return (await cluster.send(request(line, body))).status;
}

/** Someone else's client, of which docs-test knows nothing. */
export function outsider(url: string): Pick<Cluster, "send"> {
  return {
    async send({ method, target, body }) {
      const response = await fetch(url + target, { method, body, headers: { "content-type": "application/json" } });
      return { status: response.status, text: await response.text(), contentType: "", warnings: [] };
    },
  };
}

export interface Mock {
  readonly url: string;
  readonly server: http.Server;
  /** The request lines so far. */
  readonly seen: string[];
  close(): Promise<void>;
}

export type Handler = (request: http.IncomingMessage, response: http.ServerResponse, body: string) => unknown;

export async function mock(handler: Handler, server: http.Server = http.createServer()): Promise<Mock> {
  const seen: string[] = [];
  server.on("request", async (incoming, response) => {
    seen.push(`${incoming.method} ${incoming.url}`);
    await handler(incoming, response, await readText(incoming));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    server,
    seen,
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

/** A handler that passes requests on to a real server, less a path prefix. */
export function forwardTo(url: string, prefix = ""): Handler {
  return ({ method, url: target = "" }, response, body) => {
    const headers = { "content-type": "application/json", "content-length": Buffer.byteLength(body) };
    http
      .request(url, { method, path: target.slice(prefix.length), headers }, (answer) => {
        answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers));
      })
      .on("error", () => response.destroy())
      .end(body);
  };
}
