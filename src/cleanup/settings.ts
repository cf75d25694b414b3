import { ClusterError } from "../errors.js";
import { entriesAt, type Literal, without } from "../json/access.js";
import { member, sameValue, type Value } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import type { Cleanup, Inventory, Kind } from "./kind.js";
import { mayHaveChangedSetting } from "./ownership.js";

const SCOPES = ["persistent", "transient"] as const;
const READ_ONLY = /^cluster\.blocks\.read_only(_allow_delete)?$/;

export const clusterSettings: Kind = {
  name: "cluster settings",
  touchedBy: ({ method, api }) => method === "PUT" && api === "_cluster/settings",
  read: readSettings,
  undoes: /^(_cluster|_plugins\/_query|_insights)\/settings$/,
  adoptChanges: async (cleanup) => adoptChanges(cleanup, await readSettings(cleanup.api)),
  async restore(cleanup) {
    const { api } = cleanup;
    const found = await readSettings(api);
    if (cleanup.shared) adoptChanges(cleanup, found);
    const baseline = cleanup.baselineOf(clusterSettings.name);
    const changes = differences(baseline, found);
    if (changes.length === 0) return;
    // A read-only cluster takes no change of settings but the lifting of one block, on its own.
    for (const block of changes.filter(({ key }) => READ_ONLY.test(key))) await apply(api, [{ ...block, value: null }]);
    await apply(api, changes);
    if (changes.every(({ value }) => value === null)) return;
    const [left] = differences(baseline, await readSettings(api));
    if (left) throw new ClusterError(`${left.key} is not as it was at the start`);
  },
};

/** A setting that no request of the test names was changed by someone else. */
function adoptChanges({ baselineOf, adopt, journal }: Cleanup, found: Inventory): void {
  for (const { scope, key } of differences(baselineOf(clusterSettings.name), found)) {
    if (mayHaveChangedSetting(journal, key)) continue;
    const now = member(found, scope, key);
    const others = without(baselineOf(clusterSettings.name).get(scope), [key]);
    adopt(clusterSettings.name, scope, now === undefined ? others : new Map([...others, [key, now]]));
  }
}

/** Whether these settings block every write. */
export function isReadOnly(settings: Inventory): boolean {
  return SCOPES.some((scope) =>
    entriesAt(settings.get(scope)).some(([key, value]) => READ_ONLY.test(key) && value === "true"),
  );
}

async function readSettings(api: AdminClient): Promise<Inventory> {
  return new Map(entriesAt(await api.call("GET", "/_cluster/settings?flat_settings=true")));
}

interface Change {
  readonly scope: (typeof SCOPES)[number];
  readonly key: string;
  readonly value: Value;
}

function differences(wanted: Inventory, found: Inventory): Change[] {
  const changes: Change[] = [];
  for (const scope of SCOPES) {
    const before = new Map(entriesAt(wanted.get(scope)));
    const now = new Map(entriesAt(found.get(scope)));
    for (const key of new Set([...before.keys(), ...now.keys()])) {
      if (!sameValue(before.get(key), now.get(key))) changes.push({ scope, key, value: before.get(key) ?? null });
    }
  }
  return changes;
}

async function apply(api: AdminClient, changes: readonly Change[]): Promise<void> {
  const inScope = (scope: Change["scope"]): Literal =>
    Object.fromEntries(changes.filter((change) => change.scope === scope).map(({ key, value }) => [key, value]));
  const body = { persistent: inScope("persistent"), transient: inScope("transient") };
  await api.call("PUT", "/_cluster/settings", { body });
}
