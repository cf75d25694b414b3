import type { HttpRequest } from "../http/message.js";
import { apiKeysIn, restoreOf, settingsInBody } from "./named-things.js";
import type { ServerName } from "./product.js";
import { currentPath, currentSegments, type Route } from "./route.js";
import { isElasticsearchFrom } from "./version.js";

/** A write that no request can undo. */
export interface Irreversible {
  /** It completes "it would ...". */
  readonly what: string;
  /** The ids of what it changes, where nothing is lost if the same test made all of those. */
  readonly ids: readonly string[];
}

interface Rule {
  /** For the method, a space and the path. */
  readonly line: RegExp;
  readonly what: string;
  readonly when?: (request: HttpRequest, route: Route, server: ServerName) => boolean;
  readonly ids?: (request: HttpRequest, route: Route) => readonly string[];
}

const lastName = (_: HttpRequest, route: Route): string[] =>
  currentSegments(route)
    .filter((segment) => !segment.startsWith("_"))
    .slice(-1);

const isNoDryRun = (_: HttpRequest, { query }: Route): boolean => !["", "true"].includes(query.get("dry_run") ?? "no");

/** Filters of addresses, and the settings of OpenSearch's security plugin. */
const ACCESS_SETTING = /(^|\.)xpack\.security\.(\w+\.)?filter\.|^(plugins\.|opendistro_)security\./;

/** The parts of OpenSearch's security API that hold things with names. Each has a row in the clean-up table. */
export const OPENSEARCH_SECURITY_THINGS = {
  internalusers: "internal users",
  rolesmapping: "security role mappings",
  roles: "security roles",
  actiongroups: "action groups",
  tenants: "tenants",
} as const;

const RULES: readonly Rule[] = [
  { line: / _features\/_reset$/, what: "delete the cluster's system indices" },
  { line: / _migration\/system_features$/, what: "migrate the cluster's system indices" },
  { line: / _license(\/|$)/, what: "change the cluster's licence" },
  { line: / _dangling\//, what: "import or delete an index that no test made" },
  { line: / _encryption\/_reset$/, what: "destroy the cluster's encrypted data" },
  { line: / _ilm\/migrate_to_data_tiers$/, what: "rewrite the cluster's policies and templates", when: isNoDryRun },
  { line: / _slm\/_execute_retention$/, what: "delete snapshots that no test made" },
  { line: /^PUT _cluster\/decommission\//, what: "take nodes out of the cluster" },
  {
    line: / _snapshot\/.*\/_restore$/,
    what: "replace the cluster's system indices with those of a snapshot",
    when: (request, route, server) =>
      isElasticsearchFrom(server, "7.12") && restoreOf(request, route)?.globalState === true,
  },
  {
    line: /^DELETE _inference\/|^PUT _inference\/.*\/_update$/,
    what: "delete or change an inference endpoint that no test made",
    when: isNoDryRun,
    ids: lastName,
  },
  { line: /^DELETE _connector\/[^_]/, what: "delete a connector that no test made", ids: lastName },
  {
    line: /^DELETE _security\/api_key$|^PUT _security\/api_key\/[^_]|^POST _security\/api_key\/_bulk_update$/,
    what: "invalidate or change API keys that no test made",
    ids: apiKeysIn,
  },
  { line: /^DELETE _security\/oauth2\/token$| _security\/saml\/invalidate$/, what: "invalidate access tokens" },
  {
    line: / (_security\/user\/_password|_plugins\/_security\/api\/account)$/,
    what: "change the password that docs-test uses",
  },
  {
    line: new RegExp(` _plugins/_security/api/(?!(${Object.keys(OPENSEARCH_SECURITY_THINGS).join("|")}|cache)(/|$))`),
    what: "change the configuration of the security plugin, which can lock docs-test out",
  },
  {
    line: / _cluster\/settings$/,
    what: "change who may connect, which can lock docs-test out",
    when: (request, route) =>
      settingsInBody(request, route).some((key) => ACCESS_SETTING.test(key)) ||
      (settingsInBody(request, route).includes("*") && /security/.test(request.body ?? "")),
  },
];

export function irreversibleIn(request: HttpRequest, route: Route, server: ServerName): Irreversible | undefined {
  if (["GET", "HEAD", "OPTIONS"].includes(route.method)) return undefined;
  const line = `${route.method} ${currentPath(route)}`;
  const rule = RULES.find(({ line: pattern, when }) => pattern.test(line) && (when?.(request, route, server) ?? true));
  return rule && { what: rule.what, ids: rule.ids?.(request, route) ?? [] };
}

/** Whether a request ends the scrolls or points in time of all users. */
export function closesAllContexts({ method, api }: Route): boolean {
  return method === "DELETE" && /^_search\/(scroll|point_in_time)\/_all$/.test(api);
}

const TRANSIENT_WRITES = new RegExp(
  `^(${[
    "_data_stream/.*|_ilm/move/.*",
    "_snapshot/.*/_(restore|verify|analyze|mount|clone/.*)",
    "_nodes/(.*/)?reload_secure_settings",
    "_(async_search|eql/search|sql/async|query/async)(/.*)?",
    "_plugins/(_ism/(add|remove|change_policy|retry)|_refresh_search_analyzers|_security/api/cache)(/.*)?",
  ].join("|")})$`,
);

/** Whether a write changes only the indices that it names, or nothing that lasts. */
export function isTransientWrite(route: Route): boolean {
  return route.indices !== undefined || TRANSIENT_WRITES.test(currentPath(route));
}
