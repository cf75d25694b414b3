import { isRead } from "../api/reads.js";
import { type Api, at, entriesAt } from "./admin-client.js";
import type { Holdings, Kind, Sweep } from "./kind.js";
import { sameJson } from "./same-json.js";

const ALIAS_API = /^_alias(es)?(\/|$)/;

/** The aliases of indices that stay. Those of a test's indices go with them. */
export const aliases: Kind = {
  name: "aliases",
  touchedBy: (route) => ALIAS_API.test(route.api) && !isRead(route),
  read: readAliases,
  async restore(sweep) {
    if (sweep.kept("indices").size === 0) return;
    const actions: unknown[] = [];
    for (const [index, found] of await readAliases(sweep.api)) {
      const kept = sweep.kept(aliases.name).get(index);
      const names = new Set([...entriesAt(kept), ...entriesAt(found)].map(([alias]) => alias));
      for (const alias of names) {
        const wanted = at(kept, alias);
        if (!mayBeTests(sweep, alias, kept !== undefined) || (await sameJson(wanted, at(found, alias)))) continue;
        const definition = { index, alias, ...Object.fromEntries(entriesAt(wanted)) };
        actions.push(wanted === undefined ? { remove: definition } : { add: definition });
      }
    }
    if (actions.length > 0) await sweep.api.call("POST", "/_aliases", { body: { actions } });
  },
};

/** The server and Kibana move the aliases of their own indices, so a change counts only if a request can explain it. */
function mayBeTests({ journal }: Sweep, alias: string, indexWasThere: boolean): boolean {
  return journal.some(({ route, request: { body = "" } }) => {
    if (!ALIAS_API.test(route.api)) return false;
    const last = route.segments.at(-1) ?? "";
    if (last.split(",").includes(alias) || body.includes(JSON.stringify(alias))) return true;
    return indexWasThere && (/\*|^_all$/.test(last) || /"alias(es)?"\s*:[^:]{0,500}\*/.test(body));
  });
}

async function readAliases(api: Api): Promise<Holdings> {
  const reply = await api.call("GET", "/_alias?expand_wildcards=all");
  return new Map(entriesAt(reply).map(([index, found]) => [index, at(found, "aliases") ?? {}]));
}
