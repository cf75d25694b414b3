import { itemsAt, type Literal, textAt, without } from "../json/access.js";
import { member, type Value } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import { type Definitions, definitions, listed } from "./definitions.js";
import type { Kind } from "./kind.js";

/** Without a `size`, the plugin lists twenty. */
function indexManagement(row: Definitions): Kind {
  return definitions({
    existsOn: ({ info }) => info.components.includes("opensearch-index-management"),
    optional: true,
    list: `/${row.path}?size=1000`,
    ...row,
  });
}

/** They write to indices or take snapshots, so they go before those. */
export const OPENSEARCH_JOBS: readonly Kind[] = [
  indexManagement({
    name: "index rollups",
    path: "_plugins/_rollup/jobs",
    pick: listed("rollups", ["_id"]),
    putBack: "never",
  }),
  indexManagement({
    name: "index transforms",
    path: "_plugins/_transform",
    pick: listed("transforms", ["_id"]),
    remove: (api, target) => api.call("DELETE", `${target}?force=true`, { tolerate: [404] }),
    putBack: "never",
  }),
  indexManagement({
    name: "snapshot management policies",
    path: "_plugins/_sm/policies",
    pick: listed("policies", ["sm_policy", "name"]),
    putBack: "never",
  }),
  indexManagement({
    name: "index state management policies",
    path: "_plugins/_ism/policies",
    pick: listed("policies", ["_id"], (item) => ({ policy: asWritten(member(item, "policy")) })),
    putBack: replacePolicy,
  }),
];

function asWritten(policy: Value | undefined): Literal {
  const templates = itemsAt(policy, "ism_template").map((template) => without(template, ["last_updated_time"]));
  return {
    ...Object.fromEntries(without(policy, ["policy_id", "last_updated_time", "schema_version", "ism_template"])),
    ...(templates.length > 0 ? { ism_template: templates } : {}),
  };
}

/** A policy that exists is replaced only by a request that names its current version. */
async function replacePolicy(api: AdminClient, target: string, body: Value): Promise<void> {
  const current = await api.call("GET", target, { tolerate: [404] });
  const version = `?if_seq_no=${textAt(current, "_seq_no")}&if_primary_term=${textAt(current, "_primary_term")}`;
  await api.call("PUT", current === undefined ? target : target + version, { body });
}
