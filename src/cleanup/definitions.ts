import { isRead } from "../api/effect.js";
import type { Identity } from "../api/identity.js";
import { ClusterError } from "../errors.js";
import { entriesAt, itemsAt, type Literal, textAt, toValue, without } from "../json/access.js";
import { sameValue, type Value } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import { attemptEach } from "./attempt-each.js";
import { mayHaveChanged } from "./journal.js";
import type { Cleanup, Inventory, Kind } from "./kind.js";
import { testMadeDefinition } from "./ownership.js";

type Named = readonly (readonly [name: string, definition: Literal | undefined])[];

/** A kind whose things are listed by one request, and each live at `/PATH/NAME`. */
export interface Definitions extends Pick<Kind, "name" | "existsOn" | "optional"> {
  readonly path: string;
  /** By default, the path. */
  readonly list?: string | ((identity: Identity) => string);
  /** Each thing in the reply, as the body that would create it. By default, the reply is keyed by name. */
  readonly pick?: (reply: Value | undefined) => Named;
  /** A write under its path makes nothing of any other kind. */
  readonly selfContained?: boolean;
  readonly remove?: (api: AdminClient, target: string) => Promise<unknown>;
  /** By default, a PUT of the definition. `never` is for things with a state that no request can bring back. */
  readonly putBack?: ((api: AdminClient, target: string, definition: Value) => Promise<unknown>) | "never";
}

export function definitions(row: Definitions): Kind {
  const { name, existsOn, optional, path, list = `/${path}`, pick = (reply) => entriesAt(reply) } = row;
  const read = async (api: AdminClient, identity: Identity): Promise<Inventory> => {
    // Several of these APIs answer 404 when there is nothing to list.
    const reply = await api.call("GET", typeof list === "string" ? list : list(identity), { tolerate: [404] });
    return new Map(pick(reply).map(([key, definition]) => [key, without(toValue(definition ?? {}), TIMESTAMPS)]));
  };
  const own = new RegExp(`^${path}/[^/]+$`);
  return {
    name,
    existsOn,
    optional,
    read,
    touchedBy: row.selfContained ? (route) => !route.indices && own.test(route.api) && !isRead(route) : undefined,
    guardedPath: row.putBack === "never" ? path : undefined,
    restore: (cleanup) => restore(row, cleanup, () => read(cleanup.api, cleanup.identity)),
  };
}

/** The server sets them on every write, and refuses them in a request. */
const TIMESTAMPS = ["created_date", "created_date_millis", "modified_date", "modified_date_millis"];

async function restore(row: Definitions, cleanup: Cleanup, read: () => Promise<Inventory>): Promise<void> {
  const { remove = (api, target) => api.call("DELETE", target, { tolerate: [404] }) } = row;
  const found = await read();
  const made: string[] = [];
  for (const [name, definition] of found) {
    if (cleanup.baselineOf(row.name).has(name)) continue;
    if (testMadeDefinition(cleanup, name, definition)) made.push(name);
    else cleanup.adopt(row.name, name, definition);
  }
  try {
    await attemptEach(made, (name) => remove(cleanup.api, targetOf(row, name)));
  } finally {
    // A name may hold a star, and its removal then takes others along.
    await putBack(row, cleanup, made.some((name) => name.includes("*")) ? await read() : found, read);
  }
}

async function putBack(
  row: Definitions,
  cleanup: Cleanup,
  found: Inventory,
  read: () => Promise<Inventory>,
): Promise<void> {
  const { putBack: put = (api, target, body) => api.call("PUT", target, { body }) } = row;
  if (put === "never") return;
  const changed = new Map<string, Value>();
  for (const [name, definition] of [...cleanup.baselineOf(row.name)]) {
    if (sameValue(definition, found.get(name))) continue;
    if (cleanup.shared && !mayHaveChanged(cleanup.journal, name)) cleanup.adopt(row.name, name, found.get(name));
    else changed.set(name, definition);
  }
  if (changed.size === 0) return;
  await attemptEach(changed, ([name, definition]) => put(cleanup.api, targetOf(row, name), definition));
  const after = await read();
  for (const [name, definition] of changed) {
    if (!sameValue(definition, after.get(name))) throw new ClusterError(`${name} is not as it was at the start`);
  }
}

function targetOf(row: Definitions, name: string): string {
  return `/${row.path}/${encodeURIComponent(name)}`;
}

/** For a reply that has a list under `key`, with each item's name at `namePath`. */
export function listed(
  key: string,
  namePath: readonly string[],
  definitionOf: (item: Value) => Literal | undefined = () => ({}),
): (reply: Value | undefined) => Named {
  return (reply) => itemsAt(reply, key).map((item) => [textAt(item, ...namePath) ?? "", definitionOf(item)]);
}
