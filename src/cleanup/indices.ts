import { isElasticsearchFrom, isOpenSearch } from "../api/identity.js";
import { isIndexWrite } from "../api/reads.js";
import { type Api, at } from "./admin-client.js";
import type { Entry } from "./journal.js";
import type { Holdings, Kind, Sweep } from "./kind.js";
import { installsByItself, testMadeIndex } from "./ownership.js";
import { deleteDataStreams, deleteIndices, isUserData, readIndices, readStorage, type Store } from "./storage.js";
import { runsInBackground } from "./tasks.js";

/** Where the server keeps the results of tasks that ran in the background. */
const TASK_RESULTS = ".tasks";

export const indices: Kind = {
  name: "indices",
  touchedBy: isIndexWrite,
  read: async (api) => namesOf((await readStorage(api)).indices),
  async restore(sweep) {
    const { api, journal, shared, identity } = sweep;
    const systemToo = journal.some(mayMakeSystemIndex);
    if (!systemToo && allAreTests(sweep) && (await deleteAll(api))) return;
    const found = systemToo ? (await readStorage(api)).indices : await readIndices(api);
    const made = madeByTests(sweep, indices, found);
    // Most system indices refuse a plain DELETE. Only their feature may remove them, and it resets all at once.
    const resets = isElasticsearchFrom(identity, 7, 13);
    const guarded = made.filter(({ name, system }) => resets && system && name !== TASK_RESULTS);
    await deleteIndices(
      api,
      made.filter((index) => !guarded.includes(index)).map(({ name }) => name),
    );
    if (guarded.length > 0 && !shared) await api.call("POST", "/_features/_reset");
  },
};

export const dataStreams: Kind = {
  name: "data streams",
  existsOn: (identity) => isOpenSearch(identity) || isElasticsearchFrom(identity, 7, 9),
  touchedBy: isIndexWrite,
  read: async (api) => namesOf((await readStorage(api)).dataStreams),
  async restore(sweep) {
    if (!mayHaveDataStreams(sweep)) return;
    const made = madeByTests(sweep, dataStreams, (await readStorage(sweep.api)).dataStreams);
    await deleteDataStreams(
      sweep.api,
      made.filter(({ system }) => !system).map(({ name }) => name),
    );
  },
};

/** Wildcards may miss those. */
function mayMakeSystemIndex({ route, unknown }: Entry): boolean {
  return unknown || runsInBackground(route) || (route.indices ?? []).some((name) => name.startsWith("."));
}

function allAreTests({ shared, identity, kept }: Sweep): boolean {
  return !shared && !installsByItself(identity) && kept(indices.name).size === 0;
}

/** The usual clean-up in one request. A blocked index, or a setting against wildcards, makes the server refuse it. */
async function deleteAll(api: Api): Promise<boolean> {
  return (await api.call("DELETE", "/*?expand_wildcards=all", { tolerate: [400, 403] })) !== undefined;
}

/** A write makes a data stream only where a template says so. */
function mayHaveDataStreams({ journal, kept }: Sweep): boolean {
  return (
    journal.some(({ route, unknown }) => unknown || route.api.startsWith("_index_template/")) ||
    [...kept("index templates").values()].some((template) => at(template, "data_stream") !== undefined)
  );
}

/** Whether a test made this index or data stream, of whichever of the two kinds it is. */
export function isTestStore(sweep: Sweep, name: string): boolean {
  if (sweep.kept(indices.name).has(name) || sweep.kept(dataStreams.name).has(name)) return false;
  const startedTask = name === TASK_RESULTS && sweep.journal.some(({ route }) => runsInBackground(route));
  return startedTask || testMadeIndex(sweep, name);
}

function madeByTests(sweep: Sweep, kind: Kind, found: readonly Store[]): Store[] {
  return found.filter((store) => {
    if (isTestStore(sweep, store.name)) return true;
    if (isUserData(store) && sweep.shared) sweep.foundForeign(store.name);
    else sweep.adopt(kind.name, store.name, {});
    return false;
  });
}

function namesOf(stores: readonly Store[]): Holdings {
  return new Map(stores.map(({ name }) => [name, {}]));
}
