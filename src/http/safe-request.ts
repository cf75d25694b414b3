import { isHeaderName, isHeaderValue, isReservedHeader, isSendableMethod } from "../text/http-words.js";
import { type HttpRequest, RequestError } from "./message.js";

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
    if (!isHeaderName(name)) throw invalid(`${JSON.stringify(name)} is not a header name`);
    if (!isHeaderValue(value)) throw invalid(`the header ${name} holds a character that HTTP does not allow`);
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
