import { entriesAt, itemsAt, textAt } from "../json/access.js";
import { isList, isMap, member, type Value } from "../json/value.js";
import type { Identity } from "./identity.js";

const anyOf = (...names: readonly string[]): RegExp => new RegExp(`^(\\.(ds|fs)-)?(${names.join("|")})`);

/** Made at any time, whatever the tests do. The server does without them, or makes them again. */
const UNASKED_INDEX = anyOf(
  "\\.plugins-ml-(config|jobs)$",
  "\\.opendistro-job-scheduler-lock$",
  "\\.logs-(elasticsearch\\.)?deprecation",
  "ilm-history-\\d+($|-[\\d.-]+$)",
  "(security-auditlog|top_queries)-\\d{4}\\.\\d\\d\\.\\d\\d(-\\d+)?$",
);

/** Made once, at the start or soon after. The server does not work without them. */
const ESSENTIAL_INDEX = anyOf("\\.opendistro_security$", "\\.geoip_databases$", "\\.opensearch-sap-log-types-config$");

/** Where X-Pack and the plugins keep what their users give them, and the records of that work. */
const FEATURE_INDEX = anyOf(
  "\\.(security|monitoring-|slm-history-|watcher-history-|ql-datasources)",
  "\\.(opendistro|opensearch|plugins)[-_]",
);

/** Templates, pipelines and policies that they install after the start, without marking them as managed. */
const SERVER_DEFINITION = new RegExp(
  "^(\\.(monitoring|watch|triggered_watches|ml-|slm-history|transform-|logstash|deprecation|security)|" +
    "(ilm|slm|watch)-history|ml-size-based-ilm-policy$|xpack_monitoring_|ss4o_|tenant_template$|query_insights_)",
);

/** Where the server keeps the results of tasks that ran in the background. */
export const TASK_RESULTS_INDEX = ".tasks";

/** Whether a server goes on installing things of its own after it has started to answer. */
export function installsByItself({ info }: Identity): boolean {
  return (
    info.xpack ||
    info.components.some((name) => /^(opensearch-(security|observability|ml|sql)|query-insights|opendistro)/.test(name))
  );
}

/** Any plugin may do that, also one that docs-test has never heard of. */
export function mayMakeIndicesByItself(identity: Identity): boolean {
  return identity.plugins.length > 0 || installsByItself(identity);
}

export function isUnaskedIndex(name: string): boolean {
  return UNASKED_INDEX.test(name);
}

export function isEssentialIndex(name: string): boolean {
  return ESSENTIAL_INDEX.test(name);
}

/** Whether an index or data stream of this name belongs to X-Pack or to one of OpenSearch's plugins. */
export function isServerIndex(name: string): boolean {
  return isUnaskedIndex(name) || isEssentialIndex(name) || FEATURE_INDEX.test(name);
}

export function isBackingIndex(name: string): boolean {
  return /^\.(ds|fs)-/.test(name);
}

export function isServerDefinition(name: string): boolean {
  return SERVER_DEFINITION.test(name);
}

/** Parts of the cluster's metadata that have a row in the clean-up table, or that only count what has happened. */
export const KNOWN_METADATA = `
  cluster_uuid_committed cluster_coordination index-graveyard indices templates index_template component_template
  data_stream ingest search_pipeline stored_scripts repositories index_lifecycle snapshot_lifecycle reserved_state
  licenses ml-autoscaling trained_model_cache_metadata
`
  .trim()
  .split(/\s+/);

/** The parts of a cluster state that tests can change, in a form that is equal whenever tests see the same. */
export function comparableState(state: Value | undefined): ReadonlyMap<string, Value> {
  const parts = new Map(entriesAt(state, "metadata").filter(([key]) => !KNOWN_METADATA.includes(key)));
  parts.set("blocks", member(state, "blocks", "global") ?? null);
  // The server's own tasks, such as the GeoIP downloader, come and go. Each has the name of its kind as its id.
  const tasks = itemsAt(parts.get("persistent_tasks"), "tasks").flatMap((task) => {
    const id = textAt(task, "id") ?? "";
    return member(task, "task", id) === undefined ? [[id, true] as const] : [];
  });
  parts.set("persistent_tasks", new Map(tasks));
  return new Map(entriesAt(withoutBlanks(parts)));
}

/** A part that was used and emptied is not shown like one that was never used. Dot-named entries are the server's. */
function withoutBlanks(value: Value): Value | undefined {
  if (isList(value)) {
    const items = value.filter((item) => !entriesAt(item).some(isServersName)).map(withoutBlanks);
    const left = items.filter((item) => item !== undefined);
    return left.length > 0 ? left : undefined;
  }
  if (!isMap(value)) return value === null || value === false || value === "" ? undefined : value;
  const entries = [...value].flatMap(([key, item]) => {
    const rest = key.startsWith(".") ? undefined : withoutBlanks(item);
    return rest === undefined ? [] : [[key, rest] as const];
  });
  return entries.length > 0 ? new Map(entries) : undefined;
}

function isServersName([key, name]: readonly [string, Value]): boolean {
  return /^(\w+_)?id$/.test(key) && typeof name === "string" && name.startsWith(".");
}
