import type { AdminClient } from "../../cleanup/admin-client.js";
import { deleteDataStreams, deleteIndices, isUserData, readStorage, type Store } from "../../cleanup/storage.js";
import { ClusterError } from "../../errors.js";

/** The indices and data streams that hold someone's data. Rejects if the cluster does not plainly say. */
export async function findUserData(api: AdminClient): Promise<readonly Store[]> {
  const { indices, dataStreams } = await readStorage(api);
  return [...dataStreams, ...indices].filter(isUserData).sort((a, b) => a.name.localeCompare(b.name));
}

export async function erase(api: AdminClient, stores: readonly Store[]): Promise<void> {
  const named = (kind: Store["kind"]): string[] =>
    stores.filter((store) => store.kind === kind).map(({ name }) => name);
  await deleteDataStreams(api, named("data stream"));
  await deleteIndices(api, named("index"));
}

const MOST_NAMES = 20;

function listOf(names: readonly string[]): string {
  return (
    names.slice(0, MOST_NAMES).join(", ") + (names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "")
  );
}

export function holdsUserData(address: string, names: readonly string[]): ClusterError {
  return new ClusterError(
    `The cluster at ${address} holds indices or data streams that docs-test did not make: ${listOf(names)}. ` +
      "Tests could change or delete them. Use an empty cluster, or pass --erase to delete them for good.",
  );
}

export function gainedUserData(address: string, names: readonly string[]): ClusterError {
  return new ClusterError(
    `During the run, the cluster at ${address} got indices or data streams that docs-test did not make: ` +
      `${listOf(names)}. They are left as they are. Use a cluster that nobody else writes to.`,
  );
}
