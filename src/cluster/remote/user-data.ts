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

export function holdsUserData(address: string, names: readonly string[]): ClusterError {
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
  return new ClusterError(
    `The cluster at ${address} holds indices or data streams that docs-test did not make: ` +
      `${names.slice(0, MOST_NAMES).join(", ")}${more}. Tests could change or delete them. ` +
      "Use an empty cluster, or pass --erase to delete them for good.",
  );
}
