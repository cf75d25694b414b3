import type { HttpRequest } from "../http/message.js";

/** A request's target, taken apart as the server does it: split first, decoded afterwards. */
export interface Route {
  readonly method: string;
  /** The names and patterns of a path that starts with indices. */
  readonly indices?: readonly string[];
  /** The path after any indices, as it was sent: `_ingest/pipeline/my%20one`, or "" for `/my-index`. */
  readonly api: string;
  /** Every segment of the path, decoded. */
  readonly segments: readonly string[];
  readonly query: URLSearchParams;
}

/** What a path alone tells. */
export type RoutePath = Pick<Route, "method" | "indices" | "api" | "segments">;

export function routeOf({ method, target }: HttpRequest): Route {
  const mark = target.includes("?") ? target.indexOf("?") : target.length;
  // The server also takes a semicolon between parameters.
  const query = new URLSearchParams(target.slice(mark + 1).replaceAll(";", "&"));
  return { ...routePathOf(method, target.slice(1, mark).split("/")), query };
}

/** From segments that are still percent-encoded. The server ignores slashes at the end. */
export function routePathOf(method: string, encoded: readonly string[]): RoutePath {
  const raw = encoded.slice(0, Math.max(1, encoded.findLastIndex((segment) => segment !== "") + 1));
  const segments = raw.map(decode);
  const first = segments[0] ?? "";
  const startsWithIndices = /^([^_]|_all(,|$))/.test(first);
  return startsWithIndices
    ? { method, indices: first.split(","), api: raw.slice(1).join("/"), segments }
    : { method, api: raw.join("/"), segments };
}

/** The decoded segments, with an old prefix such as `_xpack/` or `_opendistro/` spelled as it is today. */
export function currentSegments({ segments }: RoutePath): readonly string[] {
  const [first, second, ...rest] = segments;
  if (first === "_opendistro") return ["_plugins", ...segments.slice(1)];
  if (first === "_xpack" && second !== undefined) return [`_${second}`, ...rest];
  return first === "_data_frame" && second === "transforms" ? ["_transform", ...rest] : segments;
}

export function currentPath(route: RoutePath): string {
  return currentSegments(route).join("/");
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

export function isPattern(expression: string): boolean {
  return expression === "_all" || expression.includes("*") || expression.startsWith("<");
}

/** Whether a name, a pattern with `*`, `_all` or date math such as `<logs-{now/d}>` can stand for `name`. */
export function covers(expression: string, name: string): boolean {
  if (expression === "_all") return true;
  const pattern = /^<.*>$/.test(expression) ? expression.slice(1, -1).replace(/\{.*\}/, "*") : expression;
  const [head = "", ...rest] = pattern.split("*");
  const tail = rest.pop();
  if (tail === undefined) return name === head;
  if (!name.startsWith(head)) return false;
  let position = head.length;
  for (const part of rest) {
    const found = name.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return name.slice(position).endsWith(tail);
}
