import { setTimeout as sleep } from "node:timers/promises";
import { isRead } from "../api/effect.js";
import type { Identity } from "../api/identity.js";
import { routeOf } from "../api/route.js";
import { ClusterError, messageOf } from "../errors.js";
import { type HttpRequest, type HttpResponse, RequestError } from "../http/message.js";
import { type AdminClient, ApiError, NoAnswerError } from "./admin-client.js";
import type { Entry, Journal } from "./journal.js";
import type { Baseline, Cleanup, Kind } from "./kind.js";
import { KINDS } from "./kinds.js";
import { awaitClusterTasks } from "./tasks.js";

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

/** Reads that would show the server still digesting a clean-up. */
const SHOWS_PENDING_WORK = /^_(cluster\/(health|pending_tasks)|cat\/(health|pending_tasks|tasks)|tasks)(\/|$)/;

export function cleanerOf(identity: Identity, baseline: Baseline, options: { readonly shared: boolean }): Cleaner {
  const { shared } = options;
  const inventory = new Map([...baseline].map(([kind, things]) => [kind, new Map(things)]));
  const kinds = KINDS.filter((kind) => baseline.has(kind.name));
  const entries = new Map<object, Entry>();
  let justCleaned = false;
  let lastClean: Promise<unknown> = Promise.resolve();

  const entryOf = (request: HttpRequest): Entry => {
    const route = routeOf(request);
    const unknown = !isRead(route) && !kinds.some((kind) => kind.touchedBy?.(route));
    return { request, route, unknown, sentAt: performance.now() };
  };
  const cleanupOf = (api: AdminClient, journal: Journal, foreign: Set<string>): Cleanup => ({
    api,
    identity,
    shared,
    journal,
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
    await restore(touched, cleanupOf(api, journal, foreign));
    for (const [key] of noted) entries.delete(key);
    justCleaned ||= touched.length > 0;
    return [...foreign];
  };

  return {
    async track(api, request, send) {
      const entry = entryOf(request);
      const { route } = entry;
      // Waiting here, for the few tests that could tell, saves a request in every clean-up.
      if (justCleaned && SHOWS_PENDING_WORK.test(route.api)) {
        justCleaned = false;
        await awaitClusterTasks(api, shared).catch(() => undefined);
      }
      entries.set(entry, entry);
      try {
        const answered = { ...entry, response: await send() };
        if (kinds.some((kind) => touches(answered, kind))) entries.set(entry, answered);
        else entries.delete(entry);
        return answered.response;
      } catch (error) {
        if (error instanceof RequestError && error.kind === "invalid") entries.delete(entry);
        throw error;
      }
    },
    assume: (request) => void entries.set({}, entryOf(request)),
    pending: (api) => cleanupOf(api, [...entries.values()], new Set()),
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

const ROUNDS = 4;

/**
 * No order suits every case: a template goes before its components, but comes back after them.
 * So a row that the server refuses is tried again when the others are done.
 */
async function restore(kinds: readonly Kind[], cleanup: Cleanup): Promise<void> {
  let left = kinds;
  for (let round = 1; left.length > 0; round++) {
    const failures = new Map<Kind, unknown>();
    for (const kind of left) {
      await kind.restore(cleanup).catch((error: unknown) => failures.set(kind, error));
      if (failures.get(kind) instanceof NoAnswerError) throw incomplete(failures);
    }
    const refusals = [...failures.values()].some((error) => error instanceof ApiError);
    if (failures.size > 0 && (round === ROUNDS || !refusals)) throw incomplete(failures);
    if (failures.size > 0 && round > 1) await sleep(250 * round);
    left = [...failures.keys()];
  }
}

function incomplete(failures: ReadonlyMap<Kind, unknown>): ClusterError {
  const reasons = [...failures].map(([kind, error]) => `${kind.name} (${messageOf(error)})`);
  return new ClusterError(`Could not clean up ${reasons.join(", ")}.`);
}
