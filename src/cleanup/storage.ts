import { isServerIndex } from "../api/server-state.js";
import { ClusterError } from "../errors.js";
import { entriesAt, itemsAt, textAt } from "../json/access.js";
import { member, type Value } from "../json/value.js";
import { type AdminClient, ApiError } from "./admin-client.js";
import { attemptEach } from "./attempt-each.js";

export interface Store {
  readonly kind: "index" | "data stream";
  readonly name: string;
  readonly closed: boolean;
  readonly hidden: boolean;
  readonly system: boolean;
  readonly aliases: readonly string[];
}

export interface Storage {
  readonly indices: readonly Store[];
  readonly dataStreams: readonly Store[];
}

const FILTER = [
  "cluster_uuid",
  "indices.*.state",
  "indices.*.system",
  "indices.*.aliases",
  "indices.*.settings.index.hidden",
  "data_stream.data_stream",
].map((path) => `metadata.${path}`);

/**
 * The cluster state is the one list that no index block, and no lack of rights to an index, can hide anything from.
 * It rejects on a reply that is not plainly a cluster state.
 */
export function readStorage(api: AdminClient): Promise<Storage> {
  return readState(api, "/_cluster/state/metadata?");
}

/** Far cheaper, since the server leaves its templates out. It also leaves out some system indices. */
export async function readIndices(api: AdminClient): Promise<readonly Store[]> {
  return (await readState(api, "/_cluster/state/metadata/*?expand_wildcards=all&")).indices;
}

async function readState(api: AdminClient, target: string): Promise<Storage> {
  const metadata = member(await api.call("GET", `${target}filter_path=${FILTER.join(",")}`), "metadata");
  if (textAt(metadata, "cluster_uuid") === undefined) {
    throw new ClusterError("GET /_cluster/state did not answer with a cluster state");
  }
  const store = (kind: Store["kind"], [name, found]: [string, Value]): Store => ({
    kind,
    name,
    closed: textAt(found, "state") === "close",
    hidden: [textAt(found, "hidden"), textAt(found, "settings", "index", "hidden")].includes("true"),
    system: textAt(found, "system") === "true",
    aliases: itemsAt(found, "aliases").map(String),
  });
  return {
    indices: entriesAt(metadata, "indices").map((entry) => store("index", entry)),
    dataStreams: entriesAt(metadata, "data_stream", "data_stream").map((entry) => store("data stream", entry)),
  };
}

/** Whether it holds a user's data, as against the server's or an application's own records. */
export function isUserData({ name, hidden, system }: Store): boolean {
  return !hidden && !system && !name.startsWith(".") && !isServerIndex(name);
}

export function deleteDataStreams(api: AdminClient, names: readonly string[]): Promise<void> {
  return attemptEach(names, async (name) => {
    const encoded = encodeURIComponent(name);
    await deleteBlocked(api, `/_data_stream/${encoded}`, encoded);
  });
}

export function deleteIndices(api: AdminClient, names: readonly string[]): Promise<void> {
  return attemptEach(batches(names), (batch) => deleteBlocked(api, `/${batch}?ignore_unavailable=true`, batch));
}

async function deleteBlocked(api: AdminClient, target: string, indices: string): Promise<void> {
  try {
    await api.call("DELETE", target, { tolerate: [404] });
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 403)) throw error;
    // A blocked index takes a change of its blocks only if the request changes nothing else.
    for (const block of ["metadata", "read_only"]) {
      const body = { [`index.blocks.${block}`]: false };
      await api.call("PUT", `/${indices}/_settings?ignore_unavailable=true`, { body });
    }
    await api.call("DELETE", target, { tolerate: [404] });
  }
}

/** The server takes 4 KB of request line, and a path prefix needs some of it. */
const BATCH_LENGTH = 3000;

function batches(names: readonly string[]): string[] {
  const result: string[] = [];
  for (const name of names.map(encodeURIComponent)) {
    const last = result.at(-1);
    if (last !== undefined && last.length + name.length < BATCH_LENGTH) result[result.length - 1] = `${last},${name}`;
    else result.push(name);
  }
  return result;
}
