import { generatesIndexNames, runsInBackground } from "../api/effect.js";
import { literalsIn, namesUnder, restoreOf, settingsInBody, textsInBody } from "../api/named-things.js";
import { covers, currentPath, currentSegments } from "../api/route.js";
import {
  isBackingIndex,
  isEssentialIndex,
  isServerDefinition,
  isServerIndex,
  isUnaskedIndex,
  TASK_RESULTS_INDEX,
} from "../api/server-state.js";
import { textAt } from "../json/access.js";
import type { Value } from "../json/value.js";
import { type Entry, indicesNamedBy, type Journal, namesIndex, responseNames, writesIn } from "./journal.js";
import type { Cleanup } from "./kind.js";
import type { Store } from "./storage.js";

// On a server of our own, whatever is new goes unless the server needs it. On a shared cluster, whatever is new stays
// unless a request of the test accounts for it.

/** Whether an index or data stream that was not there at the start is to be deleted. */
export function isDisposable({ journal, shared }: Cleanup, { name, hidden, system }: Store): boolean {
  if (namesIndex(journal, name)) return true;
  if (name === TASK_RESULTS_INDEX && journal.some(({ route }) => runsInBackground(route))) return true;
  if (shared) return !name.startsWith(".") && !isServerIndex(name) && accountsForIndex(journal, name);
  if (!isServerIndex(name)) return true;
  if (isEssentialIndex(name) || isBackingIndex(name)) return false;
  if (isUnaskedIndex(name)) return !hidden;
  // What a test stores through a plugin is the test's work. A system index is too dear to delete on a guess.
  return !system || journal.some(({ unknown }) => unknown);
}

/** Whether the requests can have made any index that they do not spell out. */
export function mayHaveMadeUnnamedIndex(journal: Journal): boolean {
  return journal.some(
    ({ request, route, unknown }) => unknown || runsInBackground(route) || generatesIndexNames(request, route),
  );
}

/** Whether the requests lead to this very name, though they do not spell it out. */
function accountsForIndex(journal: Journal, name: string): boolean {
  const writes = writesIn(journal);
  const generating = writes.filter(({ request, route }) => generatesIndexNames(request, route));
  const mentions = (entry: Entry): boolean =>
    responseNames(entry, name) || [...entry.route.segments, ...textsInBody(entry.request, entry.route)].includes(name);
  if ([...generating, ...writes.filter(({ unknown }) => unknown)].some(mentions)) return true;
  if (writes.some((entry) => mayRestore(entry, name))) return true;
  if (generating.length === 0) return false;
  // A rollover counts on from a name, a lifecycle policy puts a word before it, and a script or date math adds to it.
  const named = writes.flatMap((entry) => [...indicesNamedBy(entry)]);
  const texts = writes
    .filter((entry) => generating.includes(entry) || entry.route.api.startsWith("_ingest/pipeline/"))
    .flatMap(({ request, route }) => [...route.segments, ...textsInBody(request, route).flatMap(literalsIn)]);
  return (
    named.some((index) => name.endsWith(`-${index}`)) ||
    [...named, ...texts].map(stemOf).some((stem) => stem.length >= SHORTEST_STEM && name.startsWith(stem))
  );
}

const SHORTEST_STEM = 3;

/** `logs-` for `logs-000001` and for `<logs-{now/d}>`. */
function stemOf(text: string): string {
  return /^<?([^{*]{0,255})/.exec(text)?.[1]?.replace(/\d+$/, "") ?? "";
}

/** A restore that was waited for lists its indices in its response. */
function mayRestore({ request, route, response }: Entry, name: string): boolean {
  if (response?.text.includes('"indices"')) return false;
  return restoreOf(request, route)?.indices.some((expression) => covers(expression, name)) ?? false;
}

function restoresGlobalState(journal: Journal): boolean {
  return writesIn(journal).some(({ request, route }) => restoreOf(request, route)?.globalState);
}

/** The writes to the API that `path` is part of, such as `_ml` for `_ml/datafeeds`. */
function writesNear(journal: Journal, path: string): Journal {
  return writesIn(journal).filter(({ route }) => currentSegments(route)[0] === path.split("/")[0]);
}

/** Whether a request made the thing of this name under `path`: it gave the name, or the server chose one for it. */
export function requestMade(journal: Journal, path: string, name: string): boolean {
  return writesNear(journal, path).some((entry) => {
    const { request, route } = entry;
    if (route.method === "DELETE") return false;
    const own = `/${currentPath(route)}/`;
    return (
      own.includes(`/${name}/`) ||
      namesUnder(path, request, route).includes(name) ||
      (route.method === "POST" && own.startsWith(`/${path}/`) && responseNames(entry, name.replace(/.*\//, "")))
    );
  });
}

/** Whether a template, pipeline or the like that was not there at the start is the work of a test. */
export function testMadeDefinition(
  { journal, shared }: Cleanup,
  path: string,
  name: string,
  definition: Value,
): boolean {
  if (requestMade(journal, path, name)) return true;
  const managed = [textAt(definition, "_meta", "managed"), textAt(definition, "policy", "_meta", "managed")];
  if (isServerDefinition(name) || managed.includes("true")) return false;
  return !shared || restoresGlobalState(journal);
}

/** Whether a request can have changed or deleted one that was there. */
export function mayHaveChanged(journal: Journal, path: string, name: string): boolean {
  const reaches = ({ request, route }: Entry): boolean =>
    `/${currentPath(route)}/`.includes(`/${name}/`) ||
    namesUnder(path, request, route).some((expression) => covers(expression, name));
  return (
    restoresGlobalState(journal) ||
    writesNear(journal, path).some(reaches) ||
    writesIn(journal).some(({ request, route, unknown }) => unknown && textsInBody(request, route).includes(name))
  );
}

export function mayHaveChangedSetting(journal: Journal, key: string): boolean {
  // The server keeps a list as `key.0`, `key.1` in some versions, and moves a retired key to its successor's name.
  const reaches = (asked: string): boolean => covers(asked, key) || key.startsWith(`${asked}.`) || sameEnd(asked, key);
  return (
    restoresGlobalState(journal) ||
    writesIn(journal).some(({ request, route }) => settingsInBody(request, route).some(reaches))
  );
}

function sameEnd(a: string, b: string): boolean {
  return a.slice(a.indexOf(".")) === b.slice(b.indexOf("."));
}
