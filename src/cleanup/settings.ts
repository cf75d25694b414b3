import { ClusterError } from "../errors.js";
import { type Api, entriesAt } from "./admin-client.js";
import type { Holdings, Kind } from "./kind.js";
import { sameJson } from "./same-json.js";

const SCOPES = ["persistent", "transient"] as const;
const READ_ONLY = /^cluster\.blocks\.read_only(_allow_delete)?$/;

export const clusterSettings: Kind = {
  name: "cluster settings",
  touchedBy: ({ method, api }) => method === "PUT" && api === "_cluster/settings",
  read: readSettings,
  async restore({ api, kept }) {
    const baseline = kept(clusterSettings.name);
    const changes = await differences(baseline, await readSettings(api));
    if (changes.length === 0) return;
    // A read-only cluster takes no change of settings but the lifting of one block, on its own.
    for (const block of changes.filter(({ key }) => READ_ONLY.test(key))) await apply(api, [{ ...block, value: null }]);
    await apply(api, changes);
    if (changes.every(({ value }) => value === null)) return;
    const [left] = await differences(baseline, await readSettings(api));
    if (left) throw new ClusterError(`${left.key} is not as it was at the start`);
  },
};

/** Whether these settings block every write. */
export function isReadOnly(settings: Holdings): boolean {
  return SCOPES.some((scope) =>
    entriesAt(settings.get(scope)).some(([key, value]) => READ_ONLY.test(key) && value === "true"),
  );
}

async function readSettings(api: Api): Promise<Holdings> {
  return new Map(entriesAt(await api.call("GET", "/_cluster/settings?flat_settings=true")));
}

interface Change {
  readonly scope: (typeof SCOPES)[number];
  readonly key: string;
  readonly value: unknown;
}

async function differences(wanted: Holdings, found: Holdings): Promise<Change[]> {
  const changes: Change[] = [];
  for (const scope of SCOPES) {
    const before = new Map(entriesAt(wanted.get(scope)));
    const now = new Map(entriesAt(found.get(scope)));
    for (const key of new Set([...before.keys(), ...now.keys()])) {
      if (!(await sameJson(before.get(key), now.get(key))))
        changes.push({ scope, key, value: before.get(key) ?? null });
    }
  }
  return changes;
}

async function apply(api: Api, changes: readonly Change[]): Promise<void> {
  const inScope = (scope: Change["scope"]): unknown =>
    Object.fromEntries(changes.filter((change) => change.scope === scope).map(({ key, value }) => [key, value]));
  const body = { persistent: inScope("persistent"), transient: inScope("transient") };
  await api.call("PUT", "/_cluster/settings", { body });
}
