import { type Dispatcher, EnvHttpProxyAgent, request } from "undici";
import { codeOf, messageOf } from "../errors.js";

export interface DownloadOptions {
  /** For the connection, the redirects and the head of the response together. */
  readonly answerMs: number;
  /** For each further part of the body. */
  readonly stallMs: number;
  readonly maxBytes: number;
  readonly signal: AbortSignal;
  /** `total` is absent if the site does not say. */
  onData(chunk: Buffer, received: number, total: number | undefined): void;
}

/** Its message goes after the site's name or the file's, and never holds credentials. */
export class DownloadError extends Error {
  constructor(
    /** `unreachable` and `missing`: nothing of the file came. */
    readonly kind: "unreachable" | "missing" | "cut" | "too-large",
    message: string,
  ) {
    super(message);
  }
}

const MOST_REDIRECTS = 5;

/** Gets a file through the proxy that the environment names. Rejects with a DownloadError or the signal's reason. */
export async function download(url: URL, options: DownloadOptions): Promise<void> {
  const dispatcher = proxyAgent();
  try {
    await readBody(await answerTo(url, dispatcher, options), options);
  } catch (error) {
    options.signal.throwIfAborted();
    throw error;
  } finally {
    void dispatcher.destroy().catch(() => {});
  }
}

function proxyAgent(): Dispatcher {
  // npm passes its own proxy settings on to what it runs.
  const setting = (name: string, inNpm: string): string | undefined =>
    process.env[name] || process.env[name.toUpperCase()] || process.env[`npm_config_${inNpm}`] || undefined;
  const withScheme = (proxy?: string) => (proxy === undefined || proxy.includes("://") ? proxy : `http://${proxy}`);
  try {
    return new EnvHttpProxyAgent({
      httpProxy: withScheme(setting("http_proxy", "proxy")),
      httpsProxy: withScheme(setting("https_proxy", "https_proxy")),
      noProxy: setting("no_proxy", "noproxy"),
      // Many proxies open tunnels only for HTTPS.
      proxyTunnel: false,
    });
  } catch {
    throw new DownloadError("unreachable", "cannot be reached (HTTPS_PROXY or HTTP_PROXY is not a proxy's address)");
  }
}

async function answerTo(url: URL, dispatcher: Dispatcher, options: DownloadOptions): Promise<Dispatcher.ResponseData> {
  let timer: NodeJS.Timeout | undefined;
  let onAbort = (): void => {};
  // undici does not heed a signal while it is still connecting.
  const givenUp = new Promise<never>((_, reject) => {
    const silent = new DownloadError("unreachable", `did not answer within ${options.answerMs / 1000} seconds`);
    timer = setTimeout(reject, options.answerMs, silent);
    onAbort = () => reject(options.signal.reason);
    options.signal.addEventListener("abort", onAbort);
  });
  try {
    return await Promise.race([follow(url, dispatcher, options), givenUp]);
  } catch (error) {
    if (error instanceof DownloadError) throw error;
    const cause: unknown = error instanceof AggregateError ? error.errors[0] : error;
    throw new DownloadError("unreachable", `cannot be reached (${messageOf(cause).trim()})`);
  } finally {
    clearTimeout(timer);
    options.signal.removeEventListener("abort", onAbort);
  }
}

async function follow(first: URL, dispatcher: Dispatcher, { signal, stallMs }: DownloadOptions) {
  const credentials = `${decodeURIComponent(first.username)}:${decodeURIComponent(first.password)}`;
  const authorization = first.username ? `Basic ${Buffer.from(credentials).toString("base64")}` : undefined;
  let url = first;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const headers = {
      "user-agent": "docs-test",
      authorization: url.origin === first.origin ? authorization : undefined,
    };
    const target = url.origin + url.pathname + url.search;
    const response = await request(target, { dispatcher, headers, signal, bodyTimeout: stallMs });
    const {
      statusCode: status,
      headers: { location },
    } = response;
    if (status === 200) return response;
    response.body.on("error", () => {}).destroy();
    // A site that is served from a storage bucket answers 403 for a file that is not there.
    if ([403, 404, 410].includes(status)) throw new DownloadError("missing", `answers ${status} for ${first.pathname}`);
    if (status < 300 || status > 399 || typeof location !== "string") {
      throw new DownloadError("unreachable", `answers ${status}`);
    }
    const next = new URL(location, url);
    if (next.protocol !== "https:" && next.protocol !== url.protocol) {
      throw new DownloadError("unreachable", "redirects to an address that is not secure");
    }
    url = next;
  }
  throw new DownloadError("unreachable", `redirects more than ${MOST_REDIRECTS} times`);
}

async function readBody({ headers, body }: Dispatcher.ResponseData, options: DownloadOptions): Promise<void> {
  const total = Number(headers["content-length"]) || undefined;
  const chunks: AsyncIterator<Buffer> = body[Symbol.asyncIterator]();
  for (let received = 0; ; ) {
    const next = await chunks.next().catch((error: unknown) => {
      const how = codeOf(error) === "UND_ERR_BODY_TIMEOUT" ? "stalled" : "was cut off";
      throw new DownloadError("cut", `${how} after ${received}${total ? ` of ${total}` : ""} bytes`);
    });
    if (next.done) return;
    received += next.value.length;
    if (Math.max(received, total ?? 0) > options.maxBytes) {
      throw new DownloadError("too-large", `is over the limit of ${options.maxBytes} bytes`);
    }
    options.onData(next.value, received, total);
  }
}
