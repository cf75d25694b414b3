import { OPENSEARCH_SECURITY_THINGS } from "../api/irreversible.js";
import { isElasticsearchFrom } from "../api/version.js";
import { entriesAt, without } from "../json/access.js";
import type { Value } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import { type Definitions, definitions, type Named } from "./definitions.js";
import type { Kind } from "./kind.js";

/** The server hides passwords and secrets, so only the names are kept, and nothing can be put back. */
function namesOnly(reply: Value | undefined): Named {
  return entriesAt(reply).map(([name]) => [name, {}]);
}

/** Maven's core-only distributions have this one module of X-Pack too. */
function xPack(row: Definitions): Kind {
  return definitions({
    existsOn: ({ info }) => info.components.includes("x-pack-security"),
    optional: true,
    pick: namesOnly,
    putBack: "never",
    ...row,
  });
}

const TOKEN = "credential/token";

/** Each is named by the rest of its path: `elastic/fleet-server/credential/token/one`. */
async function listServiceTokens(api: AdminClient): Promise<Value> {
  const tokens = new Map<string, Value>();
  for (const [account] of entriesAt(await api.call("GET", "/_security/service", { tolerate: [404] }))) {
    const credentials = await api.call("GET", `/_security/service/${account}/credential`, { tolerate: [404] });
    for (const [name] of entriesAt(credentials, "tokens")) tokens.set(`${account}/${TOKEN}/${name}`, null);
  }
  return tokens;
}

export const SECURITY: readonly Kind[] = [
  xPack({ name: "users", path: "_security/user" }),
  xPack({ name: "roles", path: "_security/role" }),
  xPack({ name: "role mappings", path: "_security/role_mapping" }),
  xPack({
    name: "service tokens",
    existsOn: ({ info }) => info.components.includes("x-pack-security") && isElasticsearchFrom(info, "7.13"),
    path: "_security/service",
    list: listServiceTokens,
    nested: true,
  }),
  xPack({
    name: "application privileges",
    path: "_security/privilege",
    nested: true,
    pick: (reply) =>
      entriesAt(reply).flatMap(([application, all]) =>
        entriesAt(all).map(([name, privilege]) => {
          const body = new Map([[application, new Map([[name, without(privilege, ["application", "name"])]])]]);
          return [`${application}/${name}`, body] as const;
        }),
      ),
    putBack: (api, _, body) => api.call("PUT", "/_security/privilege", { body }),
  }),
  ...Object.entries(OPENSEARCH_SECURITY_THINGS).map(([things, name]) =>
    definitions({
      name,
      existsOn: ({ info }) => info.components.includes("opensearch-security"),
      optional: true,
      path: `_plugins/_security/api/${things}`,
      pick: namesOnly,
      putBack: "never",
    }),
  ),
];
