import type { Node, Tree } from "../json/node.js";
import { isReference } from "../text/reference.js";

/** A request as a page writes it, before references are replaced. */
export interface WrittenRequest {
  readonly method: string;
  readonly path: readonly string[];
  readonly query: readonly (readonly [name: string, value: string])[];
  readonly body: readonly Tree[];
}

/**
 * - `read`: its answer depends on what is stored and on nothing else, and it changes nothing that a `read` can see.
 * - `documents`: it writes documents, which a search sees only after a refresh.
 * - `definition`: it makes or changes an index, a mapping, an alias, a template, a pipeline or a script.
 * - `other`: anything else. Statistics, caches, tasks and open contexts are all here.
 */
export type RequestKind = "read" | "documents" | "refresh" | "definition" | "other";

const INDEX = "(?:[^_/][^/]*|_all)";
const IN_INDEX = `(?:${INDEX}/)?`;
const rows = (kind: RequestKind, methods: string, ...paths: string[]): (readonly [RequestKind, RegExp])[] =>
  paths.map((path) => [kind, new RegExp(`^(?:${methods}) (?:${path})$`)]);

const KINDS = [
  ...rows(
    "read",
    "GET|POST",
    `${IN_INDEX}(?:_search|_msearch)(?:/template)?`,
    `${IN_INDEX}(?:_count|_mget|_field_caps|_analyze|_validate/query|_rank_eval)`,
    `${INDEX}/(?:_explain|_termvectors)(?:/[^/]+)?`,
    "_render/template(?:/[^/]+)?|_scripts/painless/_execute|_ingest/pipeline(?:/[^/]+)?/_simulate",
  ),
  ...rows(
    "read",
    "GET|HEAD",
    INDEX,
    `${INDEX}/(?:_doc|_source)/[^/]+`,
    `${IN_INDEX}(?:_mapping|_settings|_alias)(?:/.*)?`,
    "(?:_template|_ingest/pipeline|_scripts)/[^/]+",
  ),
  ...rows("documents", "PUT|POST|DELETE", `${INDEX}/(?:_doc|_create|_update)(?:/[^/]+)?`, `${IN_INDEX}_bulk`),
  ...rows("refresh", "GET|POST", `${IN_INDEX}_refresh`),
  ...rows(
    "definition",
    "PUT|POST|DELETE",
    INDEX,
    `${INDEX}/(?:_mapping|_alias/[^/]+)|_aliases`,
    "(?:_template|_index_template|_component_template|_ingest/pipeline|_scripts)/[^/]+",
  ),
];

/**
 * They open a context, or let the work go on after the answer. A profile shows what the query cache held, and the
 * term vectors of a made-up `doc` may add to the mapping.
 */
const TELLTALES = /^(scroll|wait_for_completion|wait_for_active_shards|profile|pit|search_pipeline|doc)$/;

export function kindOf(step: WrittenRequest): RequestKind {
  const unsure = step.path.some((segment) => isReference(segment) || segment.includes("%"));
  if (unsure || step.query.some(([name]) => TELLTALES.test(name))) return "other";
  const line = `${step.method} ${step.path.filter((segment) => segment !== "").join("/")}`;
  const kind = KINDS.find(([, pattern]) => pattern.test(line))?.[0] ?? "other";
  const tells = (node: Node): boolean => node.kind === "map" && node.entries.some(({ key }) => TELLTALES.test(key));
  return kind === "read" &&
    (step.body.some(({ root }) => tells(root)) || step.query.some(([name]) => name === "refresh"))
    ? "other"
    : kind;
}

export function refreshesItself({ query }: WrittenRequest): boolean {
  return query.some(([name, value]) => name === "refresh" && ["", "true", "wait_for"].includes(value));
}

/** The indices, aliases or patterns that a request's path names. */
export function indicesOf({ path: [first = ""] }: WrittenRequest): string[] {
  return first === "" || first.startsWith("_") ? [] : first.split(",");
}

/** A person reading along takes longer than the refresh interval between a write and the next read. */
export function readingAlong(
  step: WrittenRequest,
  unrefreshed: boolean,
): { refreshFirst: boolean; unrefreshed: boolean } {
  const kind = kindOf(step);
  const looks = kind === "read" || kind === "other";
  const mayWrite = kind === "documents" || (kind === "other" && step.method !== "GET");
  return { refreshFirst: looks && unrefreshed, unrefreshed: mayWrite || (unrefreshed && !looks) };
}
