import type { ClusterInfo } from "./identity.js";

type Path = readonly (string | number)[];

/** The `volatile` paths that `init` writes, under a heading for each kind. Of those that fit a value, the last decides. */
export const VOLATILE_PATHS: Readonly<Record<string, readonly string[]>> = {
  "Times and sizes": [
    "**.took",
    "**.*_millis",
    "**.*_nanos",
    "**.*_time",
    "**.*_time_ms",
    "**.timestamp",
    "**.*creation_date",
    "**.*_bytes",
    "*.*store\\.size",
  ],
  "Ids that the server makes up. An id that an example gives is still compared.": [
    "**.*uuid",
    "**.*id if generated",
    "**.*node if generated",
    "**.*node.* if generated",
    "task if generated",
    "_scroll_id",
    "**.pit_id",
  ],
  "The server's names, addresses and build": [
    "cluster_name",
    "**.node_name",
    "**.current_node.name",
    "**.transport_address",
    "nodes.*.name",
    "nodes.*.host",
    "nodes.*.ip",
    "version.build_*",
    "*.settings.index.version.created",
  ],
  "The examples' own data is compared, whatever its fields are named.": [
    "!**._source.**",
    "!**.fields.**",
    "!**.highlight.**",
    "!**.mappings.**",
    "!persistent.**",
    "!transient.**",
    "!aggregations.**",
    "!responses.*.aggregations.**",
    "**.hits.hits.*._id if generated",
  ],
  "What depends on the shards and their history": [
    "**._shards.total",
    "**._shards.successful",
    "**._seq_no",
    "**._primary_term",
    "**.hits.max_score",
    "**.hits.hits.*._score",
    "**.hits.hits.*._node",
    "profile.**.breakdown",
  ],
};

const VOLATILE_KEY =
  /^(took|took_\w+|\w*(time|duration)\w*_(millis|nanos)|\w*uuid|ephemeral_id|pid|port|stack_trace|\w*size_in_bytes|\w*store[._]size(_bytes)?)$/;
const OWN_ADDRESS_OR_NAME = /(\b127\.0\.0\.1|\blocalhost|\[::1\]):\d+|\bdocs-test-\w/;
/** A document's id, a node's or an index's, a task's, and a UUID. */
const GENERATED_ID = /^(?:(?=.*[A-Z])(?:[\w-]{20}|[\w-]{22}(?::\d+)?)|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/;
const DAY_MS = 86_400_000;

/** Whether the last key of `path` names a timing, a size or an id, which two runs may still agree on by chance. */
export function isVolatileKey(path: Path): boolean {
  return !path.includes("_source") && VOLATILE_KEY.test(String(path.at(-1)));
}

/** Whether a text has the form of an id that a server makes up. */
export function isGeneratedId(text: string): boolean {
  return GENERATED_ID.test(text);
}

/** Whether a text or a number from a response holds something of this run: a node's id or address, or the date. */
export function isOfThisRun(text: string, { nodes }: Pick<ClusterInfo, "nodes">, now = Date.now()): boolean {
  const today = new Date(now).toISOString().slice(0, 10);
  const marks = [...nodes.map(({ id }) => id), today, today.replaceAll("-", ".")];
  const isAboutNow = [1, 1000].some((unit) => Math.abs(Number(text) * unit - now) < DAY_MS);
  return isAboutNow || OWN_ADDRESS_OR_NAME.test(text) || marks.some((mark) => text.includes(mark));
}
