import type { Identity } from "../api/identity.js";
import { textAt } from "./admin-client.js";
import { inventsNames, namesIndex, namesInPath } from "./journal.js";
import type { Sweep } from "./kind.js";

/** Indices and data streams that X-Pack and OpenSearch's plugins create unasked, at any time. */
const SERVER_INDEX = new RegExp(
  "^(\\.(ds|fs)-)?(" +
    "\\.(security|geoip_databases|monitoring-|logs-(elasticsearch\\.)?deprecation|slm-history-|watcher-history-)|" +
    "\\.(opendistro|opensearch|plugins)[-_]|\\.ql-datasources|" +
    "ilm-history-\\d+($|-[\\d.-]+$)|(security-auditlog|top_queries)-\\d{4}\\.\\d\\d\\.\\d\\d(-\\d+)?$)",
);

/** Templates, pipelines and policies that they install after the start, without marking them as managed. */
const SERVER_DEFINITION = new RegExp(
  "^(\\.(monitoring|watch|triggered_watches|ml-|slm-history|transform-|logstash|deprecation|security)|" +
    "(ilm|slm|watch)-history|ml-size-based-ilm-policy$|xpack_monitoring_|ss4o_|tenant_template$|query_insights_)",
);

export function installsByItself({ info, components }: Identity): boolean {
  return (
    info.xpack ||
    components.some((name) => /^(opensearch-(security|observability|ml|sql)|query-insights|opendistro)/.test(name))
  );
}

export function isServerIndex(name: string): boolean {
  return SERVER_INDEX.test(name);
}

/** Whether an index or data stream that was not there at the start is the work of a test. */
export function testMadeIndex({ journal, shared }: Sweep, name: string): boolean {
  if (namesIndex(journal, name)) return true;
  if (isServerIndex(name)) return false;
  return !shared || (!name.startsWith(".") && inventsNames(journal));
}

/** The same for anything else with a name. It takes a request that names it, or a restored snapshot. */
export function testMadeDefinition({ journal, shared }: Sweep, name: string, definition: unknown): boolean {
  if (namesInPath(journal, name)) return true;
  const managed = [textAt(definition, "_meta", "managed"), textAt(definition, "policy", "_meta", "managed")];
  if (SERVER_DEFINITION.test(name) || managed.includes("true")) return false;
  return !shared || journal.some(({ route }) => route.api.endsWith("/_restore"));
}
