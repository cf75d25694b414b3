import { setMaxListeners } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Dispatcher, Pool } from "undici";
import { codeOf, messageOf } from "../errors.js";
import { LIMITS, MEGABYTE } from "../limits.js";
import { type HttpRequest, type HttpResponse, RequestError } from "./message.js";
import { safeRequest } from "./safe-request.js";

/** One address of a cluster. */
export interface Endpoint {
  /** Without credentials. Its path, if any, goes before every target. */
  readonly url: string;
  readonly authorization?: string;
  /** They go with each request that has none of that name. Their names are in lower case. */
  readonly headers?: Readonly<Record<string, string>>;
  /** PEM certificates to trust instead of the usual ones. */
  readonly ca?: string;
  /** A PEM certificate and key to sign in with. */
  readonly cert?: string;
  readonly key?: string;
  /** A Unix socket or a named pipe to connect to, instead of the host of `url`. */
  readonly socketPath?: string;
}

export interface HttpClient {
  /** Sends once: it neither retries nor follows redirects. Rejects with a RequestError or the signal's reason. */
  send(request: HttpRequest, timeoutMs: number, signal?: AbortSignal): Promise<HttpResponse>;
  close(): Promise<void>;
}

const IDLE_MS = 20;
/** How often a stream is asked whether it has given enough. A response that is about to end does so before that. */
const STREAM_POLL_MS = 250;

export function httpClient(endpoint: Endpoint): HttpClient {
  const url = new URL(endpoint.url);
  const prefix = url.pathname.replace(/\/+$/, "");
  const pool = new Pool(url.origin, {
    headersTimeout: 0,
    bodyTimeout: 0,
    maxHeaderSize: MEGABYTE,
    allowH2: false,
    socketPath: endpoint.socketPath,
    connect: { ca: endpoint.ca, cert: endpoint.cert, key: endpoint.key },
  });
  let lastUsed = performance.now();

  return {
    async send(unchecked, timeoutMs, signal) {
      const { method, target, headers, body, bytes, isVerbatim, cut } = safeRequest(unchecked);
      // The server may have closed a kept socket while this process was busy. Two turns of the event loop
      // let the pool see that, so that the request is not written into a dead socket.
      if (performance.now() - lastUsed > IDLE_MS) await nextTurn().then(() => nextTurn());
      signal?.throwIfAborted();
      const options: Dispatcher.DispatchOptions = {
        method,
        path: prefix + target,
        headers: {
          ...(endpoint.authorization === undefined ? {} : { authorization: endpoint.authorization }),
          ...(body === undefined || isVerbatim ? {} : { "content-type": "application/json" }),
          ...endpoint.headers,
          ...headers,
        },
        body: bytes ?? body,
        idempotent: false,
        // undici drops the connection after a GET with a body unless told not to. After a HEAD it should:
        // some servers and proxies send a body all the same.
        reset: method === "HEAD",
      };
      try {
        return await exchange(pool, options, Math.min(timeoutMs, cut?.afterMs ?? timeoutMs), cut, signal);
      } finally {
        lastUsed = performance.now();
      }
    },
    close: () => pool.destroy(),
  };
}

function exchange(
  pool: Pool,
  options: Dispatcher.DispatchOptions,
  timeoutMs: number,
  cut: HttpRequest["cut"],
  signal: AbortSignal | undefined,
): Promise<HttpResponse> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    let head: Omit<HttpResponse, "text"> = { status: 0, contentType: "", warnings: [] };
    let running: Dispatcher.DispatchController | undefined;
    let over = false;

    const finish = (): void => {
      over = true;
      clearTimeout(timer);
      clearInterval(poll);
      signal?.removeEventListener("abort", onAbort);
    };
    const giveUp = (reason: unknown): void => {
      finish();
      reject(reason);
      running?.abort(new Error("given up"));
    };
    const onAbort = (): void => giveUp(signal?.reason);
    const text = (): string => Buffer.concat(chunks).toString("utf8");
    const cutHere = (): void => {
      resolve({ ...head, text: text(), isCut: true });
      giveUp(undefined);
    };
    const onTimeout = (): void => (cut && head.status >= 200 ? cutHere() : giveUp(timedOut(timeoutMs)));
    const timer = setTimeout(onTimeout, Math.min(timeoutMs, 2 ** 31 - 1));
    let poll: NodeJS.Timeout | undefined;
    // One signal may serve many requests at once, and past ten Node prints a warning.
    if (signal) setMaxListeners(0, signal);
    signal?.addEventListener("abort", onAbort);

    pool.dispatch(options, {
      onRequestStart(controller) {
        running = controller;
        if (over) controller.abort(new Error("given up"));
      },
      onResponseStart(_controller, status, headers) {
        const contentType = [headers["content-type"] ?? ""].flat()[0] ?? "";
        head = { status, contentType: contentType.toLowerCase(), warnings: [headers.warning ?? []].flat(), headers };
        if (cut?.isEnough && status >= 200 && status < 300)
          poll = setInterval(() => cut.isEnough?.(text()) && cutHere(), STREAM_POLL_MS);
      },
      onResponseData(_controller, chunk) {
        bytes += chunk.length;
        if (bytes > LIMITS.responseBytes) giveUp(tooLarge());
        else chunks.push(chunk);
      },
      onResponseEnd() {
        finish();
        resolve({ ...head, text: text() });
      },
      onResponseError(_controller, error) {
        finish();
        reject(requestErrorOf(error));
      },
    });
  });
}

function timedOut(timeoutMs: number): RequestError {
  const limit = timeoutMs % 1000 === 0 ? `${timeoutMs / 1000}s` : `${timeoutMs}ms`;
  return new RequestError("timeout", `no response within the timeout of ${limit}`);
}

function tooLarge(): RequestError {
  return new RequestError("too-large", `the response is over the limit of ${LIMITS.responseBytes / MEGABYTE} MB`);
}

function requestErrorOf(error: Error): RequestError {
  const code = codeOf(error);
  if (code === "UND_ERR_INVALID_ARG") return new RequestError("invalid", `the request was not sent: ${error.message}`);
  if (code === "UND_ERR_HEADERS_OVERFLOW") {
    return new RequestError("too-large", "the response's headers are over the limit of 1 MB");
  }
  // A host name with several addresses fails with an AggregateError, whose own message is empty.
  const cause: unknown = error instanceof AggregateError ? error.errors[0] : error;
  return new RequestError("connection", `the connection failed: ${messageOf(cause).trim()}`, codeOf(cause));
}
