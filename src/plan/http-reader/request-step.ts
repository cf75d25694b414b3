import { JsonError } from "../../json/json-scanner.js";
import { hasEllipsis, type Tree } from "../../json/node.js";
import { JsonParser } from "../../json/parse-json.js";
import { isReservedHeader, isSendableMethod } from "../../text/http-words.js";
import { TextBuilder } from "../../text/mapped-text.js";
import { lineStart, type Place } from "../../text/source-file.js";
import { shortened } from "../../text/wording.js";
import type { Reading } from "../http/exchange.js";
import { isStandIn, placeholderIn } from "../http/placeholders.js";
import type { RequestStep } from "../test.js";
import { percentEncoded, type Url } from "./curl-url.js";
import { type Hosts, isServerUnderTest, otherHostReason } from "./hosts.js";
import { OtherHost, unsendable } from "./problems.js";

/** What the configuration says of curl and raw HTTP examples. */
export interface HttpSettings {
  readonly hosts: Hosts;
  /** The names of the headers that go with every request, in lower case. */
  readonly headerNames: readonly string[];
  readonly isSearchCluster: boolean;
}

export interface Header {
  /** Lower case. */
  readonly name: string;
  readonly text: string;
  readonly at: Place;
  /** Why its value is not known. */
  readonly unknown?: string;
  /** curl adds it by itself. */
  readonly isDefault?: boolean;
  /** By default, its text tells. */
  readonly isStandIn?: boolean;
}

export interface Message {
  readonly at: Place;
  readonly method: string;
  readonly url?: Omit<Url, "target">;
  /** Path and query. */
  readonly target: string;
  readonly headers: readonly Header[];
  readonly body?: Buffer;
  readonly reading: Reading;
}

/** Throws a ProblemError unless the URL leads to the server under test. Its scheme may differ from the server's. */
export function checkDestination({ scheme, authority }: Omit<Url, "target">, at: Place, hosts: Hosts): void {
  if (scheme !== undefined && scheme !== "http" && scheme !== "https")
    throw new OtherHost(at, `its URL starts with ${scheme}://, and docs-test sends only HTTP.`);
  if (!isServerUnderTest(authority, hosts))
    throw new OtherHost(at, otherHostReason(shortened(authority, 60) || "its host"));
}

/** Throws a ProblemError. */
export function requestStep(
  { at, method, url, target, headers, body, reading }: Message,
  settings: HttpSettings,
): RequestStep {
  if (!isSendableMethod(method)) throw unsendable(at, `docs-test does not send the method ${shortened(method, 40)}.`);
  const text = body?.toString();
  const isBinary = body !== undefined && !Buffer.from(text ?? "").equals(body);
  if (isBinary && settings.isSearchCluster)
    throw unsendable(at, "its body is not text, so docs-test could not tell what it does to the cluster.");
  const trees = text === undefined || isBinary ? [] : jsonIn(text, at);
  const gap = trees.some(({ root }) => hasEllipsis(root)) ? "a bare ..." : unquotedPlaceholder(text ?? "");
  if (gap) throw unsendable(at, `a template: its body holds ${gap}`);
  const encoded = /[^!-~]/.test(target) ? percentEncoded(Buffer.from(target), /[!-~]/) : target;
  const [, path = "", query = ""] = /^\/([^?]*)(.*)$/s.exec(encoded) ?? [];
  return {
    kind: "request",
    syntax: "http",
    at,
    method,
    path: path.split("/"),
    query: [...new URLSearchParams(query)],
    headers: sentHeaders(headers, settings),
    body: trees,
    verbatim: {
      origin: url && `${url.scheme ?? "http"}://${url.authority}`,
      query,
      body: text,
      bytes: isBinary ? body : undefined,
    },
    reading,
    references: false,
    ignore: [],
    warnings: [],
    checkShards: false,
    written: "snippet",
  };
}

/** The connection has its own values for these. */
const OF_THE_CONNECTION = /^(?:host|connection|keep-alive|te|transfer-encoding|expect|content-length|accept-encoding)$/;

function sentHeaders(headers: readonly Header[], { headerNames, isSearchCluster }: HttpSettings): [string, string][] {
  const values = new Map<string, Set<string>>();
  for (const { name, text, at, unknown, isDefault, isStandIn: standsIn = isStandIn(text) } of headers) {
    // A cluster that wants a password gets it from docs-test.
    const isSupplied = headerNames.includes(name) || (isSearchCluster && name === "authorization");
    if (OF_THE_CONNECTION.test(name) || (isSupplied && (unknown || standsIn || isDefault))) continue;
    if (unknown) throw unsendable(at, `${unknown} Or give ${name} a value under "headers".`);
    if (isReservedHeader(name)) throw unsendable(at, `its header ${name} could turn it into another request.`);
    // A header goes out byte by byte, and the page's bytes are UTF-8.
    values.set(name, (values.get(name) ?? new Set<string>()).add(Buffer.from(text).toString("latin1")));
  }
  return Array.from(values, ([name, texts]) => [name, [...texts].join(", ")]);
}

/** The values of a JSON body, for those who ask what a request does. Any other body has none. */
function jsonIn(body: string, { source, line }: Place): Tree[] {
  if (!/^\s*(?:[{[]|\.\.\.\s*$)/.test(body)) return [];
  const origin = { source, offset: lineStart(source, line), verbatim: false };
  const text = new TextBuilder(origin).insert(body, origin).build();
  const parser = new JsonParser(body, { comments: true, trailingCommas: true, cutShort: true });
  const trees: Tree[] = [];
  try {
    while (parser.peek() !== "") trees.push({ root: parser.node(), text });
    return trees;
  } catch (error) {
    if (error instanceof JsonError) return [];
    throw error;
  }
}

function unquotedPlaceholder(body: string): string | undefined {
  const isWhole = placeholderIn(body) === body.trim();
  return isWhole || /^\s*[{[]/.test(body) ? placeholderIn(body.replace(/"(?:\\.|[^\\"])*"?/gs, "")) : undefined;
}
