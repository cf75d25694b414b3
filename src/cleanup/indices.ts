import { isIndexWrite } from "../api/effect.js";
import { installsByItself, TASK_RESULTS_INDEX } from "../api/server-state.js";
import { hasFeaturesOf, isElasticsearchFrom } from "../api/version.js";
import { member } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import type { Entry } from "./journal.js";
import type { Cleanup, Inventory, Kind } from "./kind.js";
import { testMadeIndex } from "./ownership.js";
import { deleteDataStreams, deleteIndices, isUserData, readIndices, readStorage, type Store } from "./storage.js";
import { runsInBackground } from "./tasks.js";

export const indices: Kind = {
  name: "indices",
  touchedBy: isIndexWrite,
  read: async (api) => namesOf((await readStorage(api)).indices),
  async restore(cleanup) {
    const { api, journal, shared, identity } = cleanup;
    const systemToo = journal.some(mayMakeSystemIndex);
    if (!systemToo && allAreTests(cleanup) && (await deleteAll(api))) return;
    const found = systemToo ? (await readStorage(api)).indices : await readIndices(api);
    const made = madeByTests(cleanup, indices, found);
    // Most system indices refuse a plain DELETE. Only their feature may remove them, and it resets all at once.
    const resets = isElasticsearchFrom(identity.info, "7.13");
    const guarded = made.filter(({ name, system }) => resets && system && name !== TASK_RESULTS_INDEX);
    await deleteIndices(
      api,
      made.filter((index) => !guarded.includes(index)).map(({ name }) => name),
    );
    if (guarded.length > 0 && !shared) await api.call("POST", "/_features/_reset");
  },
};

export const dataStreams: Kind = {
  name: "data streams",
  existsOn: (identity) => hasFeaturesOf(identity.info, "7.9"),
  touchedBy: isIndexWrite,
  read: async (api) => namesOf((await readStorage(api)).dataStreams),
  async restore(cleanup) {
    if (!mayHaveDataStreams(cleanup)) return;
    const made = madeByTests(cleanup, dataStreams, (await readStorage(cleanup.api)).dataStreams);
    await deleteDataStreams(
      cleanup.api,
      made.filter(({ system }) => !system).map(({ name }) => name),
    );
  },
};

/** Wildcards may miss those. */
function mayMakeSystemIndex({ route, unknown }: Entry): boolean {
  return unknown || runsInBackground(route) || (route.indices ?? []).some((name) => name.startsWith("."));
}

function allAreTests({ shared, identity, baselineOf }: Cleanup): boolean {
  return !shared && !installsByItself(identity) && baselineOf(indices.name).size === 0;
}

/** The usual clean-up in one request. A blocked index, or a setting against wildcards, makes the server refuse it. */
async function deleteAll(api: AdminClient): Promise<boolean> {
  return (await api.call("DELETE", "/*?expand_wildcards=all", { tolerate: [400, 403] })) !== undefined;
}

/** A write makes a data stream only where a template says so. */
function mayHaveDataStreams({ journal, baselineOf }: Cleanup): boolean {
  return (
    journal.some(({ route, unknown }) => unknown || route.api.startsWith("_index_template/")) ||
    [...baselineOf("index templates").values()].some((template) => member(template, "data_stream") !== undefined)
  );
}

/** Whether a test made this index or data stream, of whichever of the two kinds it is. */
export function isTestStore(cleanup: Cleanup, name: string): boolean {
  if (cleanup.baselineOf(indices.name).has(name) || cleanup.baselineOf(dataStreams.name).has(name)) return false;
  const startedTask = name === TASK_RESULTS_INDEX && cleanup.journal.some(({ route }) => runsInBackground(route));
  return startedTask || testMadeIndex(cleanup, name);
}

function madeByTests(cleanup: Cleanup, kind: Kind, found: readonly Store[]): Store[] {
  return found.filter((store) => {
    if (isTestStore(cleanup, store.name)) return true;
    if (isUserData(store) && cleanup.shared) cleanup.foundForeign(store.name);
    else cleanup.adopt(kind.name, store.name, true);
    return false;
  });
}

function namesOf(stores: readonly Store[]): Inventory {
  return new Map(stores.map(({ name }) => [name, true]));
}
