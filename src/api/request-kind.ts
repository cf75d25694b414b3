import type { Node, Tree } from "../json/node.js";
import { isReference } from "../text/reference.js";
import { type Effect, effectOf } from "./effect.js";
import { type RoutePath, routePathOf } from "./route.js";

/** A request as a page writes it, before references are replaced. */
export interface WrittenRequest {
  readonly method: string;
  readonly path: readonly string[];
  readonly query: readonly (readonly [name: string, value: string])[];
  readonly body: readonly Tree[];
}

/**
 * The effects, as far as the order and the sharing of tests depend on them.
 *
 * - `read`: its answer depends on what is stored and on nothing else, and it changes nothing that a `read` can see.
 * - `documents`: it writes documents, which a search sees only after a refresh.
 * - `definition`: it makes or changes an index, a mapping, an alias, a template, a pipeline or a script.
 * - `other`: anything else. Statistics, caches, tasks and open contexts are all here.
 */
export type RequestKind = "read" | "documents" | "refresh" | "definition" | "other";

const KIND_OF_EFFECT: Readonly<Record<Effect, RequestKind>> = {
  query: "read",
  "module-query": "read",
  status: "other",
  refresh: "refresh",
  documents: "documents",
  "index-definition": "definition",
  "index-operation": "other",
  definition: "definition",
  "plugin-query": "other",
  other: "other",
};

/**
 * They open a context, or let the work go on after the answer. A profile shows what the query cache held, and the
 * term vectors of a made-up `doc` may add to the mapping.
 */
const STATEFUL_OPTIONS = /^(scroll|wait_for_completion|wait_for_active_shards|profile|pit|search_pipeline|doc)$/;

export function routeOfWritten({ method, path }: WrittenRequest): RoutePath {
  return routePathOf(method, path.flatMap((segment) => segment.split("/")).filter(Boolean));
}

/** The effect of a request that has not been sent yet. A reference in its path may stand for anything. */
export function effectOfWritten(step: WrittenRequest): Effect {
  const { path, query } = step;
  const unsure = path.some((segment) => isReference(segment) || segment.includes("%"));
  if (unsure || query.some(([name]) => STATEFUL_OPTIONS.test(name))) return "other";
  return effectOf(routeOfWritten(step));
}

export function kindOf(step: WrittenRequest): RequestKind {
  const kind = KIND_OF_EFFECT[effectOfWritten(step)];
  const isStateful = (node: Node): boolean =>
    node.kind === "map" && node.entries.some(({ key }) => STATEFUL_OPTIONS.test(key));
  return kind === "read" &&
    (step.body.some(({ root }) => isStateful(root)) || step.query.some(([name]) => name === "refresh"))
    ? "other"
    : kind;
}

export function refreshesItself({ query }: WrittenRequest): boolean {
  return query.some(([name, value]) => name === "refresh" && ["", "true", "wait_for"].includes(value));
}

/** It is answered only at the index's next refresh, which comes once a second. */
export function waitsForRefresh({ query }: WrittenRequest): boolean {
  return query.some(([name, value]) => name === "refresh" && value === "wait_for");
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
