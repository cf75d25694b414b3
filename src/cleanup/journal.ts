import { isRead } from "../api/effect.js";
import { covers, type Route } from "../api/route.js";
import type { HttpRequest, HttpResponse } from "../http/message.js";

/** A request since the last clean-up that may have left something behind. */
export interface Entry {
  readonly request: HttpRequest;
  readonly route: Route;
  /** No row of the table knows what it does. */
  readonly unknown: boolean;
  /** On the clock of `performance.now()`. */
  readonly sentAt: number;
  /** Absent when none came: the server may still be at work on it. */
  readonly response?: HttpResponse;
}

export type Journal = readonly Entry[];

/** The server accepted it, or may have. */
export function mayHaveRun({ response }: Entry): boolean {
  return response === undefined || response.status < 400 || response.status >= 500;
}

/** Whether a write has this very name in its path. */
export function namesInPath(journal: Journal, name: string): boolean {
  return journal.some(
    ({ route }) => route.indices === undefined && route.method !== "DELETE" && route.segments.includes(name),
  );
}

/** Whether a request can have changed or deleted the template, pipeline or the like of that name. */
export function mayHaveChanged(journal: Journal, name: string): boolean {
  return journal.some(
    ({ route, unknown }) =>
      unknown || route.segments.some((segment) => [segment, ...segment.split(",")].some((part) => covers(part, name))),
  );
}

const namesByRequest = new WeakMap<HttpRequest, ReadonlySet<string>>();

/** Whether a request spells out this index or data stream, in a place where that can create it. */
export function namesIndex(journal: Journal, name: string): boolean {
  return journal.some(({ request, route }) => {
    if (route.method === "DELETE" || isRead(route)) return false;
    const names = namesByRequest.get(request) ?? new Set([...indicesInPath(route), ...indicesInBody(request, route)]);
    namesByRequest.set(request, names);
    return names.has(name);
  });
}

function indicesInPath({ indices = [], api, segments }: Route): readonly string[] {
  return /^_(rollover|shrink|split|clone|downsample|data_stream)\//.test(api)
    ? [...indices, ...segments.slice(-1)]
    : indices;
}

/** The indices that a body tells the server to work on. The fields of a single document do not count. */
export function indicesInBody({ body = "" }: HttpRequest, { api }: Route): readonly string[] {
  const bulk = /(^|\/)_bulk$/.test(api);
  if (!bulk && !/^_(reindex|transform|rollup|ml|plugins|opendistro)(\/|$)/.test(api)) return [];
  const field = bulk ? /"_index"\s*:\s*"([^"]{1,255})"/g : /"(?:\w{1,20}_)?index"\s*:\s*"([^"]{1,255})"/g;
  return [...new Set(Array.from(body.matchAll(field), (match) => match[1] ?? ""))];
}

/** Whether a request can have made indices whose names it does not spell out. */
export function generatesIndexNames(journal: Journal): boolean {
  return journal.some(({ request: { target, body = "" }, route, unknown }) => {
    if (unknown || route.api.startsWith("_rollover")) return true;
    if (route.api === "_reindex" && body.includes('"script"')) return true;
    return /[?&]pipeline=|%3c|</i.test(target) || /pipeline"\s*:|index"\s*:\s*"</.test(body);
  });
}
