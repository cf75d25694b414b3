import { isRead, reachesAllIndices, showsPendingWork, startsMonitoring } from "../api/effect.js";
import type { Identity } from "../api/identity.js";
import { routeOf } from "../api/route.js";
import { mayMakeIndicesByItself } from "../api/server-state.js";
import { type HttpRequest, type HttpResponse, RequestError } from "../http/message.js";
import type { AdminClient } from "./admin-client.js";
import { type Entry, type Journal, undoesCreation } from "./journal.js";
import type { Baseline, Cleanup, Kind } from "./kind.js";
import { KINDS } from "./kinds.js";
import { restore } from "./restore.js";
import { awaitClusterTasks } from "./tasks.js";
import { clearUnaskedIndices } from "./unasked-indices.js";

/** Keeps a cluster's baseline and a journal of requests, and undoes those. It outlasts any one connection. */
export interface Cleaner {
  /** Notes a request while `send` sends it. */
  track(api: AdminClient, request: HttpRequest, send: () => Promise<HttpResponse>): Promise<HttpResponse>;
  /** Notes a request that another process sent, with an outcome that is not known. */
  assume(request: HttpRequest): void;
  /** The baseline and the journal as they stand. */
  pending(api: AdminClient): Cleanup;
  /** Gives the indices and data streams of others that it came across. If it rejects, the journal stays. */
  clean(api: AdminClient): Promise<readonly string[]>;
}

export interface CleanerOptions extends Pick<Cleanup, "shared" | "emptyRepositories"> {
  /** Gets each clean-up before it begins. */
  readonly beforeClean?: (cleanup: Cleanup) => void;
}

/** No row of the clean-up table knows it, so it stands for whatever may have happened. */
export const ANYTHING: HttpRequest = { method: "POST", target: "/_anything" };

export function cleanerOf(identity: Identity, baseline: Baseline, options: CleanerOptions): Cleaner {
  const { shared, emptyRepositories } = options;
  const hasUnaskedIndices = !shared && mayMakeIndicesByItself(identity);
  const inventory = new Map([...baseline].map(([kind, things]) => [kind, new Map(things)]));
  const kinds = KINDS.filter((kind) => baseline.has(kind.name));
  const entries = new Map<object, Entry>();
  let justCleaned = false;
  let lastClean: Promise<unknown> = Promise.resolve();

  const entryOf = (request: HttpRequest): Entry => {
    const route = routeOf(request);
    const known = isRead(route) || kinds.some((kind) => kind.touchedBy?.(route));
    const unknown = !known || startsMonitoring(route, request.body);
    return { request, route, unknown, sentAt: performance.now() };
  };
  const cleanupOf = (api: AdminClient, journal: Journal, foreign: Set<string>): Cleanup => ({
    api,
    identity,
    shared,
    journal,
    kinds,
    emptyRepositories,
    baselineOf: (kind) => inventory.get(kind) ?? new Map(),
    adopt(kind, name, value) {
      if (value === undefined) inventory.get(kind)?.delete(name);
      else inventory.get(kind)?.set(name, value);
    },
    foundForeign: (name) => void foreign.add(name),
  });
  const clean = async (api: AdminClient): Promise<readonly string[]> => {
    const noted = [...entries];
    const journal = noted.map(([, entry]) => entry);
    const touched = kinds.filter((kind) => journal.some((entry) => touches(entry, kind)));
    const foreign = new Set<string>();
    const cleanup = cleanupOf(api, journal, foreign);
    options.beforeClean?.(cleanup);
    await restore(touched, cleanup);
    for (const [key] of noted) entries.delete(key);
    justCleaned ||= touched.length > 0;
    return [...foreign];
  };
  /** An index that was made and deleted with no write between needs no clean-up. */
  const dropIfUndone = (): void => {
    const [made, deleted] = [...entries].slice(-2);
    if (!made || !deleted || !undoesCreation(made[1], deleted[1])) return;
    for (const [key] of [made, deleted]) entries.delete(key);
    justCleaned = true;
  };
  const pending = (api: AdminClient): Cleanup => cleanupOf(api, [...entries.values()], new Set());
  const assume = (request: HttpRequest): void => void entries.set({}, entryOf(request));

  return {
    async track(api, request, send) {
      const entry = entryOf(request);
      const { route } = entry;
      if (hasUnaskedIndices && reachesAllIndices(route)) {
        // What cannot be cleared now is left to the next clean-up, which may replace the server.
        await clearUnaskedIndices(pending(api)).catch(() => assume(ANYTHING));
      }
      // Waiting here, for the few tests that could tell, saves a request in every clean-up.
      if (justCleaned && showsPendingWork(route)) {
        justCleaned = false;
        await awaitClusterTasks(api, shared).catch(() => undefined);
      }
      entries.set(entry, entry);
      try {
        const answered = { ...entry, response: await send() };
        if (kinds.some((kind) => touches(answered, kind))) entries.set(entry, answered);
        else entries.delete(entry);
        if (route.method === "DELETE") dropIfUndone();
        return answered.response;
      } catch (error) {
        if (error instanceof RequestError && error.kind === "invalid") entries.delete(entry);
        throw error;
      }
    },
    assume,
    pending,
    clean(api) {
      const result = lastClean.then(() => clean(api));
      lastClean = result.catch(() => undefined);
      return result;
    },
  };
}

function touches({ route, unknown, response }: Entry, kind: Kind): boolean {
  // A proxy that gave up on the server answers 502 or 504, while the request runs on.
  if (unknown || response === undefined || response.status === 502 || response.status === 504) return true;
  return kind.touchedBy?.(route) === true;
}
