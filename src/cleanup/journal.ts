import { effectOf, isRead } from "../api/effect.js";
import { indicesInBody } from "../api/named-things.js";
import { isPattern, type Route } from "../api/route.js";
import type { HttpRequest, HttpResponse } from "../http/message.js";

/** A request since the last clean-up that may have left something behind. */
export interface Entry {
  readonly request: HttpRequest;
  readonly route: Route;
  /** No row of the table knows all that it does. */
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

/** The requests that were meant to change something, and may have. */
export function writesIn(journal: Journal): Journal {
  return journal.filter(
    (entry) => mayHaveRun(entry) && !isRead(entry.route) && effectOf(entry.route) !== "plugin-query",
  );
}

/** Whether the first request created one index, and the second deleted it. The server has finished both. */
export function undoesCreation(first: Entry, second: Entry): boolean {
  const indexOf = ({ route, response }: Entry, method: string): string | undefined => {
    const isDone = response?.status === 200 && response.text.includes('"acknowledged":true');
    return isDone && route.method === method && route.api === "" ? route.indices?.join() : undefined;
  };
  const name = indexOf(first, "PUT");
  return name !== undefined && !isPattern(name) && name === indexOf(second, "DELETE");
}

export function responseNames({ response }: Entry, name: string): boolean {
  return response?.text.includes(JSON.stringify(name)) ?? false;
}

const namesByRequest = new WeakMap<HttpRequest, ReadonlySet<string>>();

/** The indices and data streams that a request spells out, in a place where that can create them. */
export function indicesNamedBy({ request, route }: Entry): ReadonlySet<string> {
  if (route.method === "DELETE" || isRead(route)) return new Set();
  const names = namesByRequest.get(request) ?? new Set([...indicesInPath(route), ...indicesInBody(request, route)]);
  namesByRequest.set(request, names);
  return names;
}

export function namesIndex(journal: Journal, name: string): boolean {
  return journal.some((entry) => indicesNamedBy(entry).has(name));
}

function indicesInPath({ indices = [], api, segments }: Route): readonly string[] {
  return /^_(rollover|shrink|split|clone|downsample|data_stream)\//.test(api)
    ? [...indices, ...segments.slice(-1)]
    : indices;
}
