import type { Identity } from "../api/identity.js";
import { isRead } from "../api/reads.js";
import { ClusterError } from "../errors.js";
import { type Api, entriesAt, itemsAt, textAt } from "./admin-client.js";
import { attemptEach } from "./attempt-each.js";
import { mayHaveChanged } from "./journal.js";
import type { Holdings, Kind, Sweep } from "./kind.js";
import { testMadeDefinition } from "./ownership.js";
import { sameJson } from "./same-json.js";

type Named = readonly (readonly [name: string, definition: unknown])[];

/** A kind whose things are listed by one request, and each live at `/PATH/NAME`. */
export interface Definitions extends Pick<Kind, "name" | "existsOn" | "optional"> {
  readonly path: string;
  /** By default, the path. */
  readonly list?: string | ((identity: Identity) => string);
  /** Each thing in the reply, as the body that would create it. By default, the reply is keyed by name. */
  readonly pick?: (reply: unknown) => Named;
  /** A write under its path makes nothing of any other kind. */
  readonly selfContained?: boolean;
  readonly remove?: (api: Api, target: string) => Promise<unknown>;
  /** By default, a PUT of the definition. `never` is for things with a state that no request can bring back. */
  readonly putBack?: ((api: Api, target: string, definition: unknown) => Promise<unknown>) | "never";
}

export function definitions(row: Definitions): Kind {
  const { name, existsOn, optional, path, list = `/${path}`, pick = (reply) => entriesAt(reply) } = row;
  const read = async (api: Api, identity: Identity): Promise<Holdings> => {
    // Several of these APIs answer 404 when there is nothing to list.
    const reply = await api.call("GET", typeof list === "string" ? list : list(identity), { tolerate: [404] });
    return new Map(pick(reply).map(([key, definition]) => [key, without(definition, TIMESTAMPS)]));
  };
  const own = new RegExp(`^${path}/[^/]+$`);
  return {
    name,
    existsOn,
    optional,
    read,
    touchedBy: row.selfContained ? (route) => !route.indices && own.test(route.api) && !isRead(route) : undefined,
    irreplaceableUnder: row.putBack === "never" ? path : undefined,
    restore: (sweep) => restore(row, sweep, () => read(sweep.api, sweep.identity)),
  };
}

/** The server sets them on every write, and refuses them in a request. */
const TIMESTAMPS = ["created_date", "created_date_millis", "modified_date", "modified_date_millis"];

async function restore(row: Definitions, sweep: Sweep, read: () => Promise<Holdings>): Promise<void> {
  const { remove = (api, target) => api.call("DELETE", target, { tolerate: [404] }) } = row;
  const found = await read();
  const made: string[] = [];
  for (const [name, definition] of found) {
    if (sweep.kept(row.name).has(name)) continue;
    if (testMadeDefinition(sweep, name, definition)) made.push(name);
    else sweep.adopt(row.name, name, definition);
  }
  try {
    await attemptEach(made, (name) => remove(sweep.api, targetOf(row, name)));
  } finally {
    // A name may hold a star, and its removal then takes others along.
    await putBack(row, sweep, made.some((name) => name.includes("*")) ? await read() : found, read);
  }
}

async function putBack(row: Definitions, sweep: Sweep, found: Holdings, read: () => Promise<Holdings>): Promise<void> {
  const { putBack: put = (api, target, body) => api.call("PUT", target, { body }) } = row;
  if (put === "never") return;
  const changed = new Map<string, unknown>();
  for (const [name, definition] of [...sweep.kept(row.name)]) {
    if (await sameJson(definition, found.get(name))) continue;
    if (sweep.shared && !mayHaveChanged(sweep.journal, name)) sweep.adopt(row.name, name, found.get(name));
    else changed.set(name, definition);
  }
  if (changed.size === 0) return;
  await attemptEach(changed, ([name, definition]) => put(sweep.api, targetOf(row, name), definition));
  const after = await read();
  for (const [name, definition] of changed) {
    if (!(await sameJson(definition, after.get(name)))) throw new ClusterError(`${name} is not as it was at the start`);
  }
}

function targetOf(row: Definitions, name: string): string {
  return `/${row.path}/${encodeURIComponent(name)}`;
}

/** For a reply that has a list under `key`, with each item's name at `namePath`. */
export function listed(
  key: string,
  namePath: readonly string[],
  definitionOf: (item: unknown) => unknown = () => ({}),
): (reply: unknown) => Named {
  return (reply) => itemsAt(reply, key).map((item) => [textAt(item, ...namePath) ?? "", definitionOf(item)]);
}

export function without(value: unknown, keys: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(entriesAt(value).filter(([key]) => !keys.includes(key)));
}
