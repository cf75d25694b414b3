import type { Route } from "../api/route.js";
import { attemptEach } from "./attempt-each.js";
import type { Journal } from "./journal.js";
import type { Kind } from "./kind.js";

// Both rows close what a response named, and never `_all`: that would close other people's too.
// One whose response was lost or filtered goes with its indices.

export const scrolls: Kind = {
  name: "scrolls",
  touchedBy: (route) => opensScroll(route) || (route.method === "DELETE" && /^_search\/scroll(\/|$)/.test(route.api)),
  async restore({ api, journal }) {
    const ids = idsIn(journal, opensScroll, /\b_scroll_id"?\s*:\s*"([^"]+)"/);
    if (ids.length > 0) await api.call("DELETE", "/_search/scroll", { body: { scroll_id: ids }, tolerate: [404] });
  },
};

export const pointsInTime: Kind = {
  name: "points in time",
  touchedBy: ({ method, api }) => method !== "GET" && /^_(pit|search\/point_in_time(\/_all)?)$/.test(api),
  async restore({ api, journal }) {
    await attemptEach(
      idsIn(journal, (route) => route.api === "_pit", /\bid"?\s*:\s*"([^"]+)"/),
      (id) => api.call("DELETE", "/_pit", { body: { id }, tolerate: [404] }),
    );
    await attemptEach(
      idsIn(journal, (route) => route.api === "_search/point_in_time", /\bpit_id"?\s*:\s*"([^"]+)"/),
      (id) => api.call("DELETE", "/_search/point_in_time", { body: { pit_id: [id] }, tolerate: [404] }),
    );
  },
};

function opensScroll({ api, query }: Route): boolean {
  return query.has("scroll") && /(^|\/)_search(\/template)?$/.test(api);
}

/** A pattern, because the response may be YAML as well as JSON. */
function idsIn(journal: Journal, opens: (route: Route) => boolean, pattern: RegExp): string[] {
  return journal.flatMap(({ route, response }) =>
    route.method !== "DELETE" && opens(route) && response?.status === 200
      ? (pattern.exec(response.text)?.[1] ?? [])
      : [],
  );
}
