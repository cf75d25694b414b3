import { isRead } from "../api/effect.js";
import { entriesAt, type Literal } from "../json/access.js";
import { member, sameValue } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import type { Cleanup, Inventory, Kind } from "./kind.js";

const ALIAS_API = /^_alias(es)?(\/|$)/;

/** The aliases of indices that stay. Those of a test's indices go with them. */
export const aliases: Kind = {
  name: "aliases",
  touchedBy: (route) => ALIAS_API.test(route.api) && !isRead(route),
  read: readAliases,
  async restore(cleanup) {
    if (cleanup.baselineOf("indices").size === 0) return;
    const actions: Literal[] = [];
    for (const [index, found] of await readAliases(cleanup.api)) {
      const kept = cleanup.baselineOf(aliases.name).get(index);
      const names = new Set([...entriesAt(kept), ...entriesAt(found)].map(([alias]) => alias));
      for (const alias of names) {
        const wanted = member(kept, alias);
        if (!mayBeTests(cleanup, alias, kept !== undefined) || sameValue(wanted, member(found, alias))) continue;
        const definition = { index, alias, ...Object.fromEntries(entriesAt(wanted)) };
        actions.push(wanted === undefined ? { remove: definition } : { add: definition });
      }
    }
    if (actions.length > 0) await cleanup.api.call("POST", "/_aliases", { body: { actions } });
  },
};

/** The server and Kibana move the aliases of their own indices, so a change counts only if a request can explain it. */
function mayBeTests({ journal }: Cleanup, alias: string, indexWasThere: boolean): boolean {
  return journal.some(({ route, request: { body = "" } }) => {
    if (!ALIAS_API.test(route.api)) return false;
    const last = route.segments.at(-1) ?? "";
    if (last.split(",").includes(alias) || body.includes(JSON.stringify(alias))) return true;
    return indexWasThere && (/\*|^_all$/.test(last) || /"alias(es)?"\s*:[^:]{0,500}\*/.test(body));
  });
}

async function readAliases(api: AdminClient): Promise<Inventory> {
  const reply = await api.call("GET", "/_alias?expand_wildcards=all");
  return new Map(entriesAt(reply).map(([index, found]) => [index, member(found, "aliases") ?? new Map()]));
}
