import type { ServerName } from "../../../src/api/product.js";
import type { Cluster } from "../../../src/cluster/cluster.js";
import { ok, request } from "../../support/cluster-fixture.js";

export interface Definition {
  readonly kind: string;
  readonly target: string;
  /** Each edition differs from the others. */
  readonly body: (edition: number) => string;
}

export function repository(location: string): object {
  return { type: "fs", settings: { location } };
}

/** One of each kind with a name that this server has. Some hold a number that a double would round. */
export function definitionsOn({ product, version }: ServerName): Definition[] {
  const mappings = (edition: number): string => `{"_meta":{"id":900719925474099${2 * edition + 1}}}`;
  const everywhere: Definition[] = [
    {
      kind: "a legacy template",
      target: "/_template/thing",
      body: (edition) => `{"index_patterns":["a*"],"mappings":${mappings(edition)},"aliases":{"b":{"routing":"1"}}}`,
    },
    {
      kind: "an ingest pipeline",
      target: "/_ingest/pipeline/thing",
      body: (edition) => `{"description":"${edition}","processors":[]}`,
    },
    {
      kind: "a repository",
      target: "/_snapshot/thing",
      body: (edition) => JSON.stringify(repository(`thing-${edition}`)),
    },
  ];
  const composable: Definition[] = [
    {
      kind: "an index template",
      target: "/_index_template/thing",
      body: (edition) => `{"index_patterns":["c*"],"template":{"mappings":${mappings(edition)}}}`,
    },
    {
      kind: "a component template",
      target: "/_component_template/thing",
      body: (edition) => `{"template":{"mappings":${mappings(edition)}}}`,
    },
  ];
  // Maven has no script language for Elasticsearch 8 and 9.
  const scripts: Definition[] = ["painless", "mustache"].map((lang) => ({
    kind: `a ${lang} script`,
    target: `/_scripts/${lang}`,
    body: (edition) =>
      JSON.stringify({ script: { lang, source: lang === "painless" ? `${edition}` : { size: edition } } }),
  }));
  const searchPipeline: Definition = {
    kind: "a search pipeline",
    target: "/_search/pipeline/thing",
    body: (edition) => `{"description":"${edition}"}`,
  };
  if (product === "opensearch") return [...everywhere, ...composable, ...scripts, searchPipeline];
  return [...everywhere, ...(version.startsWith("7.") ? scripts : composable)];
}

/** What a later test could see, as the server words it. */
export async function holdings(cluster: Pick<Cluster, "send">, name: ServerName): Promise<Record<string, string>> {
  const found: Record<string, string> = {};
  const state =
    "indices.*.state,indices.*.aliases,data_stream.data_stream,cluster_coordination.voting_config_exclusions";
  for (const target of [
    `/_cluster/state/metadata?filter_path=${state.replace(/(^|,)/g, "$1metadata.")}`,
    "/_cluster/settings",
    "/_ingest/pipeline",
    "/_snapshot?filter_path=*.type,*.settings",
    ...definitionsOn(name).flatMap(({ target }) => (target.startsWith("/_snapshot") ? [] : [target])),
  ]) {
    const { status, text } = await cluster.send(request(`GET ${target}`));
    found[target] = status === 404 ? "" : text.replace(/,"data_stream":\{"data_stream":\{\}\}/, "");
  }
  found.templates = await ok(cluster, "GET /_cat/templates?h=name&s=name");
  return found;
}
