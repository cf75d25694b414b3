import type { Identity } from "./identity.js";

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

/** Where the server keeps the results of tasks that ran in the background. */
export const TASK_RESULTS_INDEX = ".tasks";

/** Whether a server goes on installing things of its own after it has started to answer. */
export function installsByItself({ info }: Identity): boolean {
  return (
    info.xpack ||
    info.components.some((name) => /^(opensearch-(security|observability|ml|sql)|query-insights|opendistro)/.test(name))
  );
}

export function isServerIndex(name: string): boolean {
  return SERVER_INDEX.test(name);
}

export function isServerDefinition(name: string): boolean {
  return SERVER_DEFINITION.test(name);
}
