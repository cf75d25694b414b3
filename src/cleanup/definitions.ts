import { isRead } from "../api/effect.js";
import type { Identity } from "../api/identity.js";
import { namesUnder } from "../api/named-things.js";
import { covers } from "../api/route.js";
import { ClusterError } from "../errors.js";
import { entriesAt, itemsAt, type Literal, textAt, toValue, without } from "../json/access.js";
import { sameValue, type Value } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import { attemptEach } from "./attempt-each.js";
import { writesIn } from "./journal.js";
import type { Cleanup, Inventory, Kind } from "./kind.js";
import { mayHaveChanged, testMadeDefinition } from "./ownership.js";

export type Named = readonly (readonly [name: string, definition: Literal | undefined])[];

/** A kind whose things are listed by one request, and each live at `/PATH/NAME`. */
export interface Definitions extends Pick<Kind, "name" | "existsOn" | "optional"> {
  readonly path: string;
  /** The target that lists them, by default the path. Or a function that gives such a reply. */
  readonly list?: string | ((api: AdminClient, identity: Identity) => Promise<Value | undefined>);
  /** A slash in a name is one in the path. */
  readonly nested?: boolean;
  /** Each thing in the reply, as the body that would create it. By default, the reply is keyed by name. */
  readonly pick?: (reply: Value | undefined) => Named;
  /** A write under its path makes nothing of any other kind. */
  readonly selfContained?: boolean;
  readonly remove?: (api: AdminClient, target: string) => Promise<unknown>;
  /** By default, a PUT of the definition. `never` is for things with a state that no request can bring back. */
  readonly putBack?:
    | ((api: AdminClient, target: string, definition: Value, identity: Identity) => Promise<unknown>)
    | "never";
}

export function definitions(row: Definitions): Kind {
  const { name, existsOn, optional, path, list = `/${path}`, pick = (reply) => entriesAt(reply) } = row;
  const read = async (api: AdminClient, identity: Identity): Promise<Inventory> => {
    // Several of these APIs answer 404 when there is nothing to list.
    const reply = await (typeof list === "string" ? api.call("GET", list, { tolerate: [404] }) : list(api, identity));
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
    undoes: new RegExp(`^${path}(/|$)`),
    adoptChanges: async (cleanup) => adoptChanges(row, cleanup, await read(cleanup.api, cleanup.identity)),
    async isUnchanged(cleanup) {
      if (row.putBack === "never") checkUntouched(row, cleanup);
      return sameValue(await read(cleanup.api, cleanup.identity), cleanup.baselineOf(name));
    },
    restore: (cleanup) => restore(row, cleanup, () => read(cleanup.api, cleanup.identity)),
  };
}

/** The server sets them on every write, and refuses them in a request. */
const TIMESTAMPS = ["created_date", "created_date_millis", "modified_date", "modified_date_millis"];

/** What no test can have done is the work of the server, or of someone else. */
function adoptChanges({ name: kind, path }: Definitions, cleanup: Cleanup, found: Inventory): void {
  const baseline = cleanup.baselineOf(kind);
  for (const name of new Set([...baseline.keys(), ...found.keys()])) {
    const [before, now] = [baseline.get(name), found.get(name)];
    if (sameValue(before, now)) continue;
    const byTest =
      before === undefined
        ? testMadeDefinition(cleanup, path, name, now ?? null)
        : !cleanup.shared || mayHaveChanged(cleanup.journal, path, name);
    if (!byTest) cleanup.adopt(kind, name, now);
  }
}

async function restore(row: Definitions, cleanup: Cleanup, read: () => Promise<Inventory>): Promise<void> {
  const { remove = (api, target) => api.call("DELETE", target, { tolerate: [404] }) } = row;
  const found = await read();
  adoptChanges(row, cleanup, found);
  const made = [...found.keys()].filter((name) => !cleanup.baselineOf(row.name).has(name));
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
  if (put === "never") return checkUntouched(row, cleanup);
  const changed = [...cleanup.baselineOf(row.name)].filter(
    ([name, definition]) => !sameValue(definition, found.get(name)),
  );
  if (changed.length === 0) return;
  await attemptEach(changed, ([name, definition]) =>
    put(cleanup.api, targetOf(row, name), definition, cleanup.identity),
  );
  const after = await read();
  for (const [name, definition] of changed) {
    if (!sameValue(definition, after.get(name))) throw new ClusterError(`${name} is not as it was at the start`);
  }
}

/** At a URL such a write is refused. On a server of our own it is sent, and costs the server. */
function checkUntouched({ name: kind, path }: Definitions, { shared, journal, baselineOf }: Cleanup): void {
  if (shared) return;
  const asked = writesIn(journal).flatMap(({ request, route }) => namesUnder(path, request, route));
  const hit = [...baselineOf(kind).keys()].find((name) => asked.some((expression) => covers(expression, name)));
  if (hit !== undefined) throw new ClusterError(`a test changed ${hit}, which the server had at the start`);
}

function targetOf(row: Definitions, name: string): string {
  return `/${row.path}/${(row.nested ? name.split("/") : [name]).map(encodeURIComponent).join("/")}`;
}

/** For a reply that has a list under `key`, with each item's name at `namePath`. */
export function listed(
  key: string,
  namePath: readonly string[],
  definitionOf: (item: Value) => Literal | undefined = () => ({}),
): (reply: Value | undefined) => Named {
  return (reply) => itemsAt(reply, key).map((item) => [textAt(item, ...namePath) ?? "", definitionOf(item)]);
}
