import { setTimeout as sleep } from "node:timers/promises";
import { isIndexWrite, isRead } from "../api/effect.js";
import { irreversibleIn } from "../api/irreversible.js";
import { currentPath } from "../api/route.js";
import {
  comparableState,
  isBackingIndex,
  isEssentialIndex,
  isUnaskedIndex,
  KNOWN_METADATA,
} from "../api/server-state.js";
import { ClusterError } from "../errors.js";
import { itemsAt, textAt } from "../json/access.js";
import { member, sameValue, toJson } from "../json/value.js";
import { digest } from "../text/digest.js";
import type { AdminClient } from "./admin-client.js";
import { writesIn } from "./journal.js";
import type { Inventory, Kind } from "./kind.js";
import { readStorage } from "./storage.js";

// These rows come last, and look for what the others have no request for. What they cannot remove, they reject for,
// and the server is replaced. On a shared cluster a difference may be anyone's, so they do not run there.

/** Deleting a repository's snapshots leaves its index files, which give the next one there a past. */
export const repositoryFiles: Kind = {
  name: "files in path.repo",
  ownOnly: true,
  touchedBy: (route) => /^_snapshot\/[^/]+(\/[^/]+)?$/.test(route.api) && !isRead(route),
  async restore({ emptyRepositories, journal }) {
    if (journal.some(({ route, unknown }) => unknown || route.api.startsWith("_snapshot/")))
      await emptyRepositories?.();
  },
};

/** Plugins keep what tests give them in indices that were there before the first test. */
export const initialIndices: Kind = {
  name: "the server's own indices",
  ownOnly: true,
  touchedBy: (route) => isIndexWrite(route) && (route.indices ?? []).some((name) => name.startsWith(".")),
  async read(api) {
    const names = (await readStorage(api)).indices.map(({ name }) => name).filter(holdsWhatTestsStore);
    return new Map(await Promise.all(names.map(async (name) => [name, await digestOfDocuments(api, name)] as const)));
  },
  async restore({ api, baselineOf }) {
    for (const [name, atStart] of baselineOf(initialIndices.name)) {
      if ((await digestOfDocuments(api, name)) !== atStart) throw new ClusterError(`a test changed ${name}`);
    }
  },
};

function holdsWhatTestsStore(name: string): boolean {
  return name.startsWith(".") && !isUnaskedIndex(name) && !isBackingIndex(name) && !isEssentialIndex(name);
}

/** Every write gives a document a new sequence number. An index that is gone or closed has a digest of its own. */
async function digestOfDocuments(api: AdminClient, name: string): Promise<string> {
  const options = { tolerate: [400, 403, 404, 503] };
  await api.call("POST", `/${encodeURIComponent(name)}/_refresh`, options);
  const query =
    "size=10000&_source=false&seq_no_primary_term=true&filter_path=hits.total,hits.hits._id,hits.hits._seq_no";
  const reply = await api.call("GET", `/${encodeURIComponent(name)}/_search?${query}`, options);
  const documents = itemsAt(reply, "hits", "hits").map((hit) => `${textAt(hit, "_id")} ${textAt(hit, "_seq_no")}`);
  return digest(JSON.stringify([toJson(member(reply, "hits", "total") ?? null), documents.sort()]));
}

/** The plugin lets nobody read its index, so only the requests tell. */
export const securityConfiguration: Kind = {
  name: "the security plugin's configuration",
  ownOnly: true,
  existsOn: ({ plugins }) => plugins.includes("opensearch-security"),
  async restore({ journal, identity }) {
    const write = writesIn(journal).find(
      ({ request, route }) =>
        currentPath(route).startsWith("_plugins/_security/") && irreversibleIn(request, route, identity.info),
    );
    if (write) throw new ClusterError(`a test changed it with ${write.route.method} /${currentPath(write.route)}`);
  },
};

/** The tasks of a deleted job leave the cluster state a moment later. */
const WAITS_MS = [0, 100, 400];

export const otherMetadata: Kind = {
  name: "cluster metadata",
  ownOnly: true,
  read: readOtherMetadata,
  async restore({ api, baselineOf, journal }) {
    const atStart = baselineOf(otherMetadata.name);
    let changed: string[] = [];
    for (const wait of WAITS_MS) {
      if (wait > 0) await sleep(wait);
      const found = await readOtherMetadata(api);
      const keys = new Set([...atStart.keys(), ...found.keys()]);
      changed = [...keys].filter((key) => !sameValue(atStart.get(key), found.get(key)));
      if (changed.length === 0) return;
    }
    const last = writesIn(journal).findLast(({ unknown }) => unknown)?.route;
    const after = last ? `, after ${last.method} /${currentPath(last)}` : "";
    throw new ClusterError(`docs-test has no request that puts back ${changed.join(" and ")}${after}`);
  },
};

async function readOtherMetadata(api: AdminClient): Promise<Inventory> {
  const filter = KNOWN_METADATA.map((key) => `-metadata.${key}`).join(",");
  return comparableState(await api.call("GET", `/_cluster/state/metadata,blocks?filter_path=${filter}`));
}
