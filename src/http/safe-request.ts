import { type HttpRequest, RequestError } from "./message.js";

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;

/** They belong to the connection, or would make a proxy send the request elsewhere or as something else. */
const RESERVED_HEADER = new RegExp(
  "^(host|connection|keep-alive|te|trailer|transfer-encoding|upgrade|expect|content-length|accept-encoding|" +
    "http2-settings|proxy-.*|forwarded|x-forwarded-.*|x-original-ur[il]|x-rewrite-url|x-found-cluster|" +
    "x-(http-)?method(-override)?)$",
);

/** Services have methods of their own, such as LIST and COPY. CONNECT opens a tunnel, and TRACE echoes credentials. */
export function isSendableMethod(method: string): boolean {
  return /^[A-Z][A-Z-]{1,30}$/.test(method) && method !== "CONNECT" && method !== "TRACE";
}

export function isValidHeader(name: string, value: string): boolean {
  return HEADER_NAME.test(name) && HEADER_VALUE.test(value);
}

/** `name` is in lower case. */
export function isReservedHeader(name: string): boolean {
  return RESERVED_HEADER.test(name);
}

/** The request as it may go on the wire, with header names in lower case. Throws an `invalid` RequestError. */
export function safeRequest(request: HttpRequest): HttpRequest {
  if (!isSendableMethod(request.method)) throw invalid(`${JSON.stringify(request.method)} is not an HTTP method`);
  return { ...request, target: safeTarget(request.target), headers: safeHeaders(request.headers ?? {}) };
}

function safeTarget(target: string): string {
  const bad = /[^\x21-\x7e]/u.exec(target);
  if (bad) throw invalid(`its path holds ${codePoint(bad[0])}, which must be percent-encoded`);
  if (!/^\/(?![/\\])/.test(target)) throw invalid("its path must start with one slash, and name no host");
  if (hasDotSegment(target.split("?", 1)[0] ?? "")) {
    throw invalid('its path has a "." or ".." segment, which could lead out of the cluster');
  }
  return target.replaceAll("#", "%23");
}

/** Proxies differ in what they decode before they resolve a path, so every spelling counts. */
function hasDotSegment(path: string): boolean {
  return /(\/|\\|%(25)*(2f|5c))(\.|%(25)*2e){1,2}($|[/\\;]|%(25)*(2f|5c|3b))/i.test(path);
}

function safeHeaders(headers: Readonly<Record<string, string>>): Record<string, string> {
  const entries = Object.entries(headers).map(([name, value]): [string, string] => {
    if (!HEADER_NAME.test(name)) throw invalid(`${JSON.stringify(name)} is not a header name`);
    if (!HEADER_VALUE.test(value)) throw invalid(`the header ${name} holds a character that HTTP does not allow`);
    return [name.toLowerCase(), value];
  });
  return Object.fromEntries(entries.filter(([name]) => !isReservedHeader(name)));
}

function codePoint(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}

function invalid(reason: string): RequestError {
  return new RequestError("invalid", `the request was not sent: ${reason}`);
}
