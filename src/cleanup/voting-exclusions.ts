import { hasFeaturesOf } from "../api/version.js";
import { itemsAt, textAt } from "../json/access.js";
import type { AdminClient } from "./admin-client.js";
import type { Inventory, Kind } from "./kind.js";

const PATH = "/_cluster/voting_config_exclusions";

export const votingExclusions: Kind = {
  name: "voting exclusions",
  existsOn: (identity) => hasFeaturesOf(identity.info, "7.0"),
  touchedBy: ({ api }) => `/${api}`.startsWith(PATH),
  read: readExclusions,
  async restore({ api, identity, baselineOf, shared, journal }) {
    if (shared && !journal.some(({ route }) => votingExclusions.touchedBy?.(route))) return;
    const wanted = [...baselineOf(votingExclusions.name).keys()];
    const found = await readExclusions(api);
    if (found.size === wanted.length && wanted.every((node) => found.has(node))) return;
    await api.call("DELETE", `${PATH}?wait_for_removal=false`);
    const byParameter = hasFeaturesOf(identity.info, "7.8");
    for (const node of wanted) {
      await api.call("POST", byParameter ? `${PATH}?${node}` : `${PATH}/${node.slice(node.indexOf("=") + 1)}`);
    }
  },
};

/** Each is named by the parameter that would add it. */
async function readExclusions(api: AdminClient): Promise<Inventory> {
  const path = ["metadata", "cluster_coordination", "voting_config_exclusions"];
  const reply = await api.call("GET", `/_cluster/state/metadata?filter_path=${path.join(".")}`);
  return new Map(
    itemsAt(reply, ...path).map((item) => {
      const key = textAt(item, "node_name") === "_absent_" ? "node_id" : "node_name";
      return [`${key}s=${encodeURIComponent(textAt(item, key) ?? "")}`, true];
    }),
  );
}
