import { entriesAt, textAt } from "../json/access.js";
import { nodeValue } from "../json/node.js";
import { member, type Value } from "../json/value.js";
import { isReference } from "../text/reference.js";
import { absentComponent, type Component, type Extension, endpointOf, isSecurityEndpoint } from "./components.js";
import type { ClusterInfo } from "./identity.js";
import { routeOfWritten, type WrittenRequest } from "./request-kind.js";
import { isUnreadable, reasonsOf, typesOf } from "./server-error.js";
import { isAtLeast } from "./version.js";

/** A request, and the error that it got. `error` is the whole body where the server gives no error of its own. */
export interface Refusal {
  readonly request: WrittenRequest;
  readonly status: number;
  readonly error: Value | undefined;
}

/** What the server would need to have, or to be, to serve a request. */
export type AbsentFeature =
  | { readonly kind: "component"; readonly component: Component; readonly extension: Extension; readonly name: string }
  | { readonly kind: "security" }
  | { readonly kind: "licence" | "environment"; readonly name: string };

/** Something that a request uses and that is not stored. */
export interface AbsentData {
  readonly kind: "index" | "field" | "document" | "resource" | "id" | "placeholder";
  /** For people: `pipeline`, `snapshot`. */
  readonly noun: string;
  readonly name: string;
}

/** The first group of each is the name that the server does not know. */
const UNKNOWN_NAMES: readonly (readonly [Extension, RegExp])[] = [
  ["query", /(?:unknown query|no \[query\] registered for) \[(.+?)\]/],
  ["aggregation", /Unknown (?:aggregation type|BaseAggregationBuilder) \[(.+?)\]/i],
  ["aggregation", /unable to parse BaseAggregationBuilder with name \[(.+?)\]/],
  ["field type", /No handler for type \[(.+?)\]|The mapper type \[(.+?)\] declared/i],
  ["analysis", /Unknown (?:analyzer|tokenizer|filter|char_filter|normalizer) type \[(.+?)\]/],
  [
    "analysis",
    /failed to find (?:global )?(?:analyzer|tokenizer|(?:token |char_)?filter)(?: under(?: name)?)? \[(.+?)\]/,
  ],
  ["analysis", /analyzer \[(.+?)\] (?:has not been configured|not found)/],
  ["processor", /No processor type exists with name \[(.+?)\]|Invalid processor type (\S+)/],
  ["setting", /unknown setting \[(.+?)\]|setting \[(.+?)\], not recognized/],
  ["script language", /script_lang not supported \[(.+?)\]|unsupported lang \[(.+?)\]/],
  ["repository type", /repository type \[(.+?)\] does not exist/],
  [
    "feature",
    /ingestion source type \[(.+?)\]|unsupported parameters: +\[(_size) |\[index\.codec\] must be one of .* was: (\w+)/,
  ],
];

/** Each with what is needed, or with a group that names it. */
const ENVIRONMENT: readonly (readonly [RegExp, string?])[] = [
  [/locations specified by (path\.repo)|specified by path\.repo or (repositories\.url\.allowed_urls)/],
  [/not (?:white|allow)listed in ([\w.]*\w)|without enabling: ([\w.]*\w)/],
  [/(opensearch\.experimental\.[\w.]*\w)/],
  [/feature flag|experimental feature/i, "a feature flag"],
  [
    /hunspell dictionary|Exception while reading \w+_path|no_such_file_exception|file_not_found_exception|database file .* doesn't exist/i,
    "a file in the config folder",
  ],
  [/no such remote cluster|no_such_remote_cluster/, "a remote cluster"],
  [/unknown_host_exception|\bconnect_exception|Connection refused|Network is unreachable/, "another host"],
  [/Not enough active copies|unable to find any unassigned shards|no matching nodes/, "another number of nodes"],
  [/unknown named object category \[\S*SearchExtBuilder\]/, "a plugin that extends searches"],
  [/invalid awareness attribute|weighted ?routing|forced awareness/i, "awareness attributes"],
  [/remote[ _]store.* (?:not enabled|is enabled|enabled on)|requires? .*remote[ _]store/i, "a remote store"],
  [/can't update \[(cluster\.routing\.allocation\.disk\.watermark)\.\w+\] from \[1b\]/],
];

const ABSENT_DATA: readonly (readonly [AbsentData["kind"], noun: string, RegExp])[] = [
  ["index", "index", /no such index \[(.+?)\](?: |$)|rollover target \[(.+?)\] does not exist/],
  ["index", "alias", /alias(?:es)? \[(.+?)\] missing/],
  ["index", "data stream", /data.streams? (?:matching )?\[(.+?)\] (?:not found|does not exist)/],
  [
    "resource",
    "pipeline",
    /pipeline (?:with id )?\[(.+?)\] (?:does not exist|is missing)|non-existent pipeline \[(.+?)\]/,
  ],
  ["resource", "search pipeline", /Pipeline (\S+) is not defined/],
  ["resource", "template", /template (?:matching )?\[(.+?)\] (?:not found|missing|(?:that )?does not exist)/],
  ["resource", "template", /component templates \[([^\],]+).*\] that do not exist/],
  ["resource", "script", /unable to find script \[(.+?)\]|stored script \[(.+?)\] does not exist/],
  ["resource", "policy", /policy (?:not found: (\S+)|\[(.+?)\] (?:not found|does not exist))/i],
  ["resource", "snapshot", /^\[[^\]:]+:([^\]/]+).*\] (?:is missing|snapshot does not exist)/],
  ["document", "document", /^(?:\[_doc\])?\[(.+?)\]: (?:document missing|version conflict.* no document was found)/],
  ["resource", "repository", /^\[(.+?)\] missing$/],
  ["id", "task", /task \[(.+?)\] (?:belongs to|isn't running|is not found|is missing)|malformed task id (\D+)$/],
  ["id", "dangling index", /No dangling index found for UUID \[(.+?)\]/],
  ["field", "field", /no (?:mapping|field) found for (?:field )?\[(.+?)\]/i],
  ["field", "field", /(?:failed to find|Could not find) (?:\w+ )?(?:field|object under path|type for field) \[(.+?)\]/],
  ["field", "field", /field \[(.+?)\] does not exist/],
];

const NO_ENDPOINT = /^no handler found for uri|^Incorrect HTTP method for uri|does not support HTTP streaming/;

function firstGroup(pattern: RegExp, texts: readonly string[]): string | undefined {
  for (const text of texts) {
    const match = pattern.exec(text);
    if (match) return match.slice(1).find(Boolean) ?? "";
  }
  return undefined;
}

/** Whether the server knows no such endpoint. It may take the first segment for the name of an index. */
export function lacksEndpoint({ request, error }: Refusal): boolean {
  const [first = ""] = request.path;
  const isTakenForIndex = (reason: string): boolean =>
    first.startsWith("_") &&
    first !== "_all" &&
    /^(Invalid index name|no such index) /.test(reason) &&
    reason.includes(`[${first}]`);
  return reasonsOf(error).some((reason) => NO_ENDPOINT.test(reason) || isTakenForIndex(reason));
}

export function absentFeature(refusal: Refusal, server: ClusterInfo): AbsentFeature | undefined {
  const { request, error } = refusal;
  const reasons = reasonsOf(error);
  const endpoint = endpointOf(routeOfWritten(request));
  const provider = absentComponent("endpoint", endpoint, server);
  // Before 8.0 nearly any path is an index, a type and an id, so an absent endpoint gets errors of every kind.
  const isMisread = provider?.kind === "x-pack" && !isAtLeast(server.version, "8");
  if (lacksEndpoint(refusal) || isMisread) {
    const isSecure = server.components.some((name) => /^(opensearch|x-pack)-security$/.test(name));
    if (isSecurityEndpoint(endpoint) && (!isSecure || server.product === "elasticsearch")) return { kind: "security" };
    const prefixes = endpoint.split("/").map((_, index, all) => all.slice(0, index + 1).join("/"));
    const name = prefixes.find((prefix) => absentComponent("endpoint", prefix, server)) ?? endpoint;
    if (provider) return { kind: "component", component: provider, extension: "endpoint", name };
  }
  if (reasons.some((reason) => /^Security (must be explicitly enabled|is not enabled)/.test(reason)))
    return { kind: "security" };
  const licensed = firstGroup(/license is non-compliant for \[(.+?)\]/, reasons);
  if (licensed) return { kind: "licence", name: licensed };
  for (const [extension, name] of unknownNames(refusal)) {
    const component = absentComponent(extension, name, server);
    if (component) return { kind: "component", component, extension, name };
  }
  for (const [pattern, need] of ENVIRONMENT) {
    const name = firstGroup(pattern, [...reasons, ...typesOf(error)]);
    if (name !== undefined) return { kind: "environment", name: need ?? name };
  }
  return undefined;
}

function* unknownNames({ request, error }: Refusal): Generator<readonly [Extension, string]> {
  const reasons = reasonsOf(error);
  for (const [extension, pattern] of UNKNOWN_NAMES) {
    const name = firstGroup(pattern, reasons);
    if (name) yield [extension, name];
  }
  // A server with no search extension at all does not say which one it was asked for.
  if (reasons.some((reason) => reason.includes("SearchExtBuilder")))
    for (const { root } of request.body)
      for (const [key] of entriesAt(nodeValue(root), "ext")) yield ["search extension", key];
}

export function absentData(refusal: Refusal): AbsentData | undefined {
  const { request, status, error } = refusal;
  if (lacksEndpoint(refusal)) return undefined;
  const reasons = reasonsOf(error);
  for (const [kind, noun, pattern] of ABSENT_DATA) {
    const name = firstGroup(pattern, reasons);
    // For a request that names no index, on a cluster that has none, the server says `null`.
    if (name) return { kind, noun, name: kind === "index" && name === "null" ? "*" : name };
  }
  // A multi-search leaves out each template that it cannot find, and then complains that nothing is left.
  const [template] = request.body.flatMap(({ root }) => textAt(nodeValue(root), "id") ?? []);
  if (template && request.path.includes("_msearch") && reasons.some((reason) => reason.includes("no requests added")))
    return { kind: "resource", noun: "script", name: template };
  const placeholder = placeholderIn(refusal);
  if (placeholder) return { kind: "placeholder", noun: "placeholder", name: placeholder };
  const context = contextOf(request);
  if (context && (!isUnreadable(error) || reasons.some((reason) => reason.includes("next_token")))) return context;
  const { indices, segments } = routeOfWritten(request);
  const last = segments.at(-1) ?? "";
  // OpenSearch 3 looks at the source of a clone, a shrink or a split before it checks that there is one.
  if (indices?.[0] && reasons.some((reason) => reason.includes('"indexMetadata" is null')))
    return { kind: "index", noun: "index", name: indices[0] };
  if (status === 408 && segments[1] === "health" && segments[2]) return { kind: "index", noun: "index", name: last };
  if (status !== 404 || segments.length < 2) return undefined;
  // These answers hold no error, or one in words of a plugin's own.
  if (indices && member(error, "_index") !== undefined) return { kind: "document", noun: "document", name: last };
  if (segments.at(-2) === "field") return { kind: "field", noun: "field", name: last };
  const name = segments.slice(1).findLast((segment) => !segment.startsWith("_"));
  const api = segments[segments.indexOf(name ?? "") - 1] ?? "";
  const noun = /(pipeline|template|script|snapshot)s?$/.exec(api)?.[1] ?? "resource";
  return name === undefined ? undefined : { kind: "resource", noun, name };
}

/** A `<word>` in a string of the body, which the server has quoted back. Until it does, that may be markup in a text. */
function placeholderIn({ request, error }: Refusal): string | undefined {
  const quoted = reasonsOf(error).flatMap((reason) => reason.match(/<[a-z]+(?:[-_ ][a-z]+)+>/gi) ?? []);
  return quoted.find((name) =>
    request.body.some(({ root, text }) => text.text.slice(root.start, root.end).includes(name)),
  );
}

/** The id of a scroll, a point in time or a page of a list. The server cannot even decode one of another run. */
export function contextOf(request: WrittenRequest): AbsentData | undefined {
  const body = request.body[0] && nodeValue(request.body[0].root);
  const { segments } = routeOfWritten(request);
  const [listed] = [member(body, "pit_id"), member(body, "scroll_id")].flat().filter((id) => typeof id === "string");
  const name =
    listed ??
    textAt(body, "pit", "id") ??
    request.query.find(([key]) => key === "scroll_id" || key === "next_token")?.[1] ??
    (segments[0] === "_search" && segments[1] === "scroll" ? segments[2] : undefined);
  return name === undefined || isReference(name) ? undefined : { kind: "id", noun: "id", name };
}

/** Whether a request waits for copies of a shard that need more nodes than there are. */
export function waitsForMoreNodes({ query }: WrittenRequest, { nodes }: ClusterInfo): boolean {
  return query.some(
    ([name, value]) =>
      /^wait_for_(active_shards|nodes)$/.test(name) &&
      (value === "all" || Number(value.replace(/\D/g, "")) > nodes.length),
  );
}
