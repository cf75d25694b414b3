import { isIndexWrite, runsInBackground } from "../api/effect.js";
import { installsByItself, TASK_RESULTS_INDEX } from "../api/server-state.js";
import { hasFeaturesOf, isElasticsearchFrom } from "../api/version.js";
import { member } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import type { Entry } from "./journal.js";
import type { Cleanup, Inventory, Kind } from "./kind.js";
import { isDisposable } from "./ownership.js";
import { deleteDataStreams, deleteIndices, isUserData, readIndices, readStorage, type Store } from "./storage.js";

export const indices: Kind = {
  name: "indices",
  touchedBy: isIndexWrite,
  read: async (api) => namesOf((await readStorage(api)).indices),
  async restore(cleanup) {
    const { api, journal } = cleanup;
    const systemToo = journal.some(mayMakeSystemIndex);
    if (!systemToo && allAreTests(cleanup) && (await deleteAll(api))) return;
    const found = systemToo ? (await readStorage(api)).indices : await readIndices(api);
    await removeIndices(cleanup, madeByTests(cleanup, indices, found));
  },
};

export async function removeIndices({ api, identity, shared }: Cleanup, stores: readonly Store[]): Promise<void> {
  // Most system indices refuse a plain DELETE. Only their feature may remove them, and it resets all at once.
  const resets = isElasticsearchFrom(identity.info, "7.13");
  const guarded = stores.filter(({ name, system }) => resets && system && name !== TASK_RESULTS_INDEX);
  await deleteIndices(
    api,
    stores.filter((index) => !guarded.includes(index)).map(({ name }) => name),
  );
  if (guarded.length > 0 && !shared) await api.call("POST", "/_features/_reset");
}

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

/** Whether this index or data stream goes with the test. */
export function isTestStore(cleanup: Cleanup, store: Store): boolean {
  const wasThere = [indices, dataStreams].some((kind) => cleanup.baselineOf(kind.name).has(store.name));
  return !wasThere && isDisposable(cleanup, store);
}

function madeByTests(cleanup: Cleanup, kind: Kind, found: readonly Store[]): Store[] {
  return found.filter((store) => {
    if (isTestStore(cleanup, store)) return true;
    if (!cleanup.shared) return false;
    if (isUserData(store)) cleanup.foundForeign(store.name);
    else cleanup.adopt(kind.name, store.name, true);
    return false;
  });
}

function namesOf(stores: readonly Store[]): Inventory {
  return new Map(stores.map(({ name }) => [name, true]));
}
