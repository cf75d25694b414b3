import type { Identity } from "../api/identity.js";
import { hasFeaturesOf, hasOptionalTypes, isElasticsearchFrom } from "../api/version.js";
import { entriesAt } from "../json/access.js";
import { member } from "../json/value.js";
import { aliases } from "./aliases.js";
import { definitions, listed } from "./definitions.js";
import { dataStreams, indices } from "./indices.js";
import type { Kind } from "./kind.js";
import { OPENSEARCH_JOBS } from "./opensearch-kinds.js";
import { pointsInTime, scrolls } from "./search-contexts.js";
import { SECURITY } from "./security-kinds.js";
import { clusterSettings } from "./settings.js";
import { repositories, snapshots } from "./snapshots.js";
import { STARTS_AND_STOPS, UPGRADE_MODES } from "./switches.js";
import { pendingClusterTasks, tasks } from "./tasks.js";
import { initialIndices, otherMetadata, repositoryFiles, securityConfiguration } from "./unknown-state.js";
import { votingExclusions } from "./voting-exclusions.js";
import { shutdownRecords, X_PACK_JOBS, X_PACK_POLICIES } from "./x-pack-kinds.js";

/** What could block the other rows, or still change what they look at. */
export const FIRST_KINDS: readonly Kind[] = [
  pendingClusterTasks,
  clusterSettings,
  shutdownRecords,
  ...UPGRADE_MODES,
  tasks,
];

/** The clean-up table, in the order of a clean-up: first what still writes, then each thing before those that it uses. */
export const KINDS: readonly Kind[] = [
  ...FIRST_KINDS,
  ...X_PACK_JOBS,
  ...OPENSEARCH_JOBS,
  scrolls,
  pointsInTime,
  snapshots,
  dataStreams,
  indices,
  aliases,
  repositories,
  definitions({
    name: "legacy templates",
    path: "_template",
    selfContained: true,
    list: (api, identity) => api.call("GET", `/_template${withTypes(identity)}`, { tolerate: [404] }),
    putBack: (api, target, body, identity) => api.call("PUT", target + withTypes(identity), { body }),
  }),
  definitions({
    name: "index templates",
    existsOn: hasComposableTemplates,
    path: "_index_template",
    selfContained: true,
    pick: listed("index_templates", ["name"], (item) => member(item, "index_template")),
  }),
  definitions({
    name: "component templates",
    existsOn: hasComposableTemplates,
    path: "_component_template",
    selfContained: true,
    pick: listed("component_templates", ["name"], (item) => member(item, "component_template")),
  }),
  definitions({ name: "ingest pipelines", path: "_ingest/pipeline", selfContained: true }),
  definitions({
    name: "search pipelines",
    existsOn: ({ info }) => info.product === "opensearch",
    optional: true,
    path: "_search/pipeline",
    selfContained: true,
  }),
  definitions({
    name: "stored scripts",
    path: "_scripts",
    selfContained: true,
    list: "/_cluster/state/metadata?filter_path=metadata.stored_scripts",
    pick: (reply) => entriesAt(reply, "metadata", "stored_scripts").map(([name, script]) => [name, { script }]),
  }),
  definitions({
    name: "synonym sets",
    existsOn: (identity) => isElasticsearchFrom(identity.info, "8.10"),
    optional: true,
    path: "_synonyms",
    list: "/_synonyms?size=10000",
    pick: listed("results", ["synonyms_set"]),
    putBack: "never",
  }),
  ...X_PACK_POLICIES,
  ...SECURITY,
  ...STARTS_AND_STOPS,
  votingExclusions,
  repositoryFiles,
  initialIndices,
  securityConfiguration,
  otherMetadata,
];

/** Without it, the server shows a mapping without its type, and would get it back as `_doc`. */
function withTypes({ info }: Identity): string {
  return hasOptionalTypes(info) ? "?include_type_name=true" : "";
}

function hasComposableTemplates(identity: Identity): boolean {
  return hasFeaturesOf(identity.info, "7.8");
}
