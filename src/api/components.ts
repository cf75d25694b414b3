import type { ClusterInfo } from "./identity.js";
import type { Product } from "./product.js";
import { currentSegments, type RoutePath } from "./route.js";

/** What a module or a plugin can add to a server. `analysis` is an analyzer, a tokenizer or a filter. */
export type Extension =
  | "endpoint"
  | "query"
  | "aggregation"
  | "field type"
  | "analysis"
  | "processor"
  | "setting"
  | "script language"
  | "repository type"
  | "search extension"
  | "feature";

/** A module or a plugin. */
export interface Component {
  /** As `GET /_nodes/plugins` lists it. */
  readonly name: string;
  /** `module` and `bundled` ones are in the vendor's full distribution. A `plugin` has to be installed. */
  readonly kind: "module" | "bundled" | "plugin" | "x-pack";
}

/** Names with spaces between. `*` is any text. An endpoint is the start of a path, after any index. */
type Brings = Partial<Readonly<Record<Extension, string>>>;

const MODULES: Readonly<Record<string, Brings>> = {
  "analysis-common": {
    analysis: `apostrophe asciifolding char_group cjk cjk_bigram cjk_width classic common_grams condition decimal_digit
      delimited_payload dictionary_decompounder edge_ngram elision fingerprint flatten_graph html_strip
      hyphenation_decompounder keep keep_types keyword keyword_marker keyword_repeat kstem length letter limit lowercase
      mapping min_hash multiplexer ngram path_hierarchy pattern pattern_capture pattern_replace porter_stem
      predicate_token_filter remove_duplicates reverse simple_pattern simple_pattern_split snowball stemmer
      stemmer_override synonym synonym_graph trim truncate uax_url_email unique uppercase whitespace word_delimiter
      word_delimiter_graph *_normalization arabic armenian basque bengali brazilian bulgarian catalan czech danish dutch
      english estonian finnish french galician german greek hindi hungarian indonesian irish italian latvian lithuanian
      norwegian persian portuguese romanian russian serbian sorani spanish swedish thai turkish`,
  },
  "ingest-common": {
    endpoint: "_ingest/processor/grok",
    processor: `append bytes community_id convert copy csv date date_index_name dissect dot_expander drop fail fingerprint
      foreach grok gsub html_strip join json kv lowercase network_direction pipeline registered_domain remove
      remove_by_pattern rename reroute script set sort split terminate trim uppercase uri_parts urldecode`,
  },
  "ingest-geoip": {
    setting: "ingest.geoip.*",
    endpoint: "_ingest/geoip _ingest/ip_location",
    processor: "geoip ip_location",
  },
  "ingest-user-agent": { setting: "ingest.user_agent.*", processor: "user_agent" },
  "lang-expression": { "script language": "expression" },
  "lang-mustache": { endpoint: "_search/template _msearch/template _render", "script language": "mustache" },
  "lang-painless": { setting: "script.painless.*", endpoint: "_scripts/painless", "script language": "painless" },
  "mapper-extras": {
    "field type": "match_only_text rank_feature rank_features scaled_float search_as_you_type token_count",
    query: "rank_feature",
  },
  "parent-join": { "field type": "join", query: "has_child has_parent parent_id", aggregation: "children parent" },
  percolator: { "field type": "percolator", query: "percolate" },
  "rank-eval": { endpoint: "_rank_eval" },
  reindex: { setting: "reindex.*", endpoint: "_reindex _update_by_query _delete_by_query" },
  "repository-url": { setting: "repositories.url.*", "repository type": "url" },
};

const PLUGINS: Readonly<Record<string, Brings>> = {
  "analysis-icu": { analysis: "icu_*", "field type": "icu_collation_keyword" },
  "analysis-kuromoji": { analysis: "kuromoji* ja_stop hiragana_uppercase katakana_uppercase" },
  "analysis-nori": { analysis: "nori*" },
  "analysis-phonetic": { analysis: "phonetic" },
  "analysis-smartcn": { analysis: "smartcn*" },
  "analysis-stempel": { analysis: "polish polish_stem polish_stop" },
  "analysis-ukrainian": { analysis: "ukrainian" },
  "ingest-attachment": { processor: "attachment" },
  "mapper-annotated-text": { "field type": "annotated_text" },
  "mapper-murmur3": { "field type": "murmur3" },
  "mapper-size": { feature: "_size" },
  "repository-azure": { "repository type": "azure" },
  "repository-gcs": { "repository type": "gcs" },
  "repository-hdfs": { "repository type": "hdfs" },
  "repository-s3": { "repository type": "s3" },
};

const ELASTICSEARCH_MODULES: Readonly<Record<string, Brings>> = {
  aggregations: {
    aggregation:
      "adjacency_matrix auto_date_histogram bucket_selector bucket_sort derivative matrix_stats moving_fn time_series",
  },
  "data-streams": { endpoint: "_data_stream _lifecycle", setting: "data_streams.*" },
  "rest-root": { endpoint: "/" },
};

/** Its modules were split and renamed over the years, so these are the names of 8. */
const X_PACK: Readonly<Record<string, Brings>> = {
  "x-pack-security": { endpoint: "_security _ssl", processor: "set_security_user", setting: "xpack.security.*" },
  "x-pack-ilm": { endpoint: "_ilm", setting: "index.lifecycle.* indices.lifecycle.*" },
  "x-pack-slm": { endpoint: "_slm", setting: "slm.*" },
  "x-pack-ml": {
    endpoint: "_ml _cat/ml",
    processor: "inference",
    query: "sparse_vector text_expansion weighted_tokens",
    aggregation: "bucket_correlation bucket_count_ks_test categorize_text change_point frequent_item_sets inference",
  },
  "x-pack-inference": { endpoint: "_inference", "field type": "semantic_text", query: "semantic" },
  "x-pack-analytics": {
    "field type": "histogram",
    aggregation:
      "boxplot cumulative_cardinality moving_percentiles multi_terms normalize rate string_stats t_test top_metrics",
  },
  "x-pack-async-search": { endpoint: "_async_search" },
  "x-pack-autoscaling": { endpoint: "_autoscaling" },
  "x-pack-ccr": { endpoint: "_ccr" },
  "x-pack-deprecation": { endpoint: "_migration/deprecations" },
  "x-pack-downsample": { endpoint: "_downsample" },
  "x-pack-enrich": { endpoint: "_enrich", processor: "enrich" },
  "x-pack-ent-search": { endpoint: "_application _connector _query_rules", query: "rule" },
  "x-pack-eql": { endpoint: "_eql" },
  "x-pack-esql": { endpoint: "_query" },
  "x-pack-fleet": { endpoint: "_fleet" },
  "x-pack-graph": { endpoint: "_graph" },
  "x-pack-logstash": { endpoint: "_logstash" },
  "x-pack-monitoring": { endpoint: "_monitoring", setting: "xpack.monitoring.*" },
  "x-pack-redact": { processor: "redact" },
  "x-pack-rollup": { endpoint: "_rollup _rollup_search" },
  "x-pack-shutdown": { endpoint: "_nodes/shutdown _nodes/*/shutdown" },
  "x-pack-sql": { endpoint: "_sql" },
  "x-pack-text-structure": { endpoint: "_text_structure" },
  "x-pack-watcher": { endpoint: "_watcher" },
  "constant-keyword": { "field type": "constant_keyword" },
  "frozen-indices": { endpoint: "_freeze _unfreeze" },
  "mapper-version": { "field type": "version" },
  "search-business-rules": { query: "pinned" },
  "searchable-snapshots": { endpoint: "_searchable_snapshots _snapshot/*/*/_mount" },
  spatial: {
    "field type": "point shape",
    query: "shape geo_grid",
    processor: "circle geo_grid",
    aggregation: "cartesian_bounds cartesian_centroid geo_line geohex_grid",
  },
  transform: { endpoint: "_transform _cat/transforms" },
  "unsigned-long": { "field type": "unsigned_long" },
  "vector-tile": { endpoint: "_mvt" },
  wildcard: { "field type": "wildcard" },
  "x-pack-aggregate-metric": { "field type": "aggregate_metric_double" },
  "x-pack-core": {
    endpoint: "_xpack _usage _license _terms_enum _reload_search_analyzers",
    "field type": "dense_vector flattened sparse_vector",
    "repository type": "source",
    setting: "xpack.*",
  },
};

const OPENSEARCH_MODULES: Readonly<Record<string, Brings>> = {
  "aggs-matrix-stats": { aggregation: "matrix_stats" },
  geo: { aggregation: "geo_bounds geohash_grid geotile_grid" },
  "search-pipeline-common": { processor: "collapse filter_query oversample rename_field truncate_hits" },
};

const OPENSEARCH_BUNDLED: Readonly<Record<string, Brings>> = {
  "opensearch-alerting": { endpoint: "_plugins/_alerting", setting: "plugins.alerting.*" },
  "opensearch-anomaly-detection": {
    endpoint: "_plugins/_anomaly_detection _plugins/_forecast",
    setting: "plugins.anomaly_detection.* plugins.forecast.*",
  },
  "opensearch-asynchronous-search": {
    endpoint: "_plugins/_asynchronous_search",
    setting: "plugins.asynchronous_search.*",
  },
  "opensearch-cross-cluster-replication": { endpoint: "_plugins/_replication", setting: "plugins.replication.*" },
  "opensearch-custom-codecs": { feature: "zstd zstd_no_dict qat_*", setting: "index.codec.compression_level" },
  "opensearch-flow-framework": { endpoint: "_plugins/_flow_framework", setting: "plugins.flow_framework.*" },
  "opensearch-geospatial": {
    endpoint: "_plugins/geospatial",
    "field type": "xy_point xy_shape",
    query: "xy_shape",
    aggregation: "geohex_grid",
    processor: "geojson-feature ip2geo",
    setting: "plugins.geospatial.*",
  },
  "opensearch-index-management": {
    endpoint:
      "_plugins/_im _plugins/_ism _plugins/_refresh_search_analyzers _plugins/_rollup _plugins/_sm _plugins/_transform",
    setting:
      "*.index_state_management.* plugins.index_management.* *plugins.rollup.* plugins.snapshot_management.* plugins.transform.*",
  },
  "opensearch-job-scheduler": { endpoint: "_plugins/_job_scheduler", setting: "plugins.jobscheduler.*" },
  "opensearch-knn": {
    endpoint: "_plugins/_knn",
    "field type": "knn_vector",
    query: "knn",
    "script language": "knn",
    setting: "index.knn index.knn.* knn.*",
    "search extension": "mmr",
  },
  "opensearch-ltr": {
    endpoint: "_ltr _plugins/_ltr",
    query: "ltr match_explorer sltr term_stat",
    setting: "ltr.*",
    "search extension": "ltr_log",
  },
  "opensearch-ml": {
    endpoint: "_plugins/_ml",
    processor: "ml_inference retrieval_augmented_generation",
    setting: "plugins.ml_commons.*",
    "search extension": "generative_qa_parameters ml_inference",
    analysis: "bert-uncased mbert-uncased",
  },
  "opensearch-neural-search": {
    endpoint: "_plugins/_neural",
    "field type": "semantic sparse_vector",
    query: "agentic hybrid neural neural_sparse",
    processor: `agentic_context agentic_query_translator hybrid_score_explanation neural_query_enricher
      neural_sparse_two_phase_processor normalization-processor rerank score-ranker-processor sparse_encoding
      text_chunking text_embedding text_image_embedding`,
    setting: "index.sparse index.neural_search.* plugins.neural_search.*",
    "search extension": "rerank",
  },
  "opensearch-notifications": { endpoint: "_plugins/_notifications", setting: "opensearch.notifications.*" },
  "opensearch-observability": { endpoint: "_plugins/_observability" },
  "opensearch-performance-analyzer": { endpoint: "_plugins/_performanceanalyzer" },
  "opensearch-reports-scheduler": { endpoint: "_plugins/_reports" },
  "opensearch-search-relevance": { endpoint: "_plugins/_search_relevance", setting: "plugins.search_relevance.*" },
  "opensearch-security": { endpoint: "_plugins/_security", setting: "plugins.security.*" },
  "opensearch-security-analytics": {
    endpoint: "_plugins/_security_analytics",
    setting: "plugins.security_analytics.*",
  },
  "opensearch-sql": {
    endpoint: "_plugins/_directquery _plugins/_ppl _plugins/_query _plugins/_async_query _plugins/_sql",
    setting: "plugins.calcite.* plugins.ppl.* plugins.query.* plugins.sql.*",
  },
  "opensearch-ubi": { endpoint: "_plugins/ubi", "search extension": "ubi" },
  "query-insights": { endpoint: "_insights", setting: "search.insights.* search.query.metrics.*" },
};

const OPENSEARCH_PLUGINS: Readonly<Record<string, Brings>> = {
  "amazon-personalize-ranking": {
    processor: "personalized_search_ranking",
    "search extension": "personalize_request_parameters",
  },
  "analysis-phonenumber": { analysis: "phone phone-search" },
  "ingestion-kafka": { feature: "KAFKA" },
  "ingestion-kinesis": { feature: "KINESIS" },
  "transport-reactor-netty4": { endpoint: "_bulk/stream" },
  "workload-management": { endpoint: "_wlm/query_group _wlm/workload_group" },
};

type Table = readonly [Component["kind"], Readonly<Record<string, Brings>>];

const TABLES: Readonly<Record<Product, readonly Table[]>> = {
  elasticsearch: [
    ["module", MODULES],
    ["module", ELASTICSEARCH_MODULES],
    ["plugin", PLUGINS],
    ["x-pack", X_PACK],
  ],
  opensearch: [
    ["module", MODULES],
    ["module", OPENSEARCH_MODULES],
    ["bundled", OPENSEARCH_BUNDLED],
    ["plugin", PLUGINS],
    ["plugin", OPENSEARCH_PLUGINS],
  ],
};

function componentOf(extension: Extension, name: string, product: Product): Component | undefined {
  const fits = (pattern: string): boolean => {
    const source = pattern.replaceAll(".", "\\.").replaceAll("*", extension === "endpoint" ? "[^/]*" : ".*");
    return new RegExp(`^${source}${extension === "endpoint" ? "(?:/|$)" : "$"}`).test(name);
  };
  for (const [kind, table] of TABLES[product]) {
    const [found] = Object.entries(table).find(([, brings]) => brings[extension]?.split(/\s+/).some(fits)) ?? [];
    if (found !== undefined) return { name: found, kind };
  }
  return undefined;
}

/** The component that brings something, if the server is without it. */
export function absentComponent(
  extension: Extension,
  name: string,
  server: Pick<ClusterInfo, "product" | "xpack" | "components">,
): Component | undefined {
  const component = componentOf(extension, name, server.product);
  const isThere = component?.kind === "x-pack" ? server.xpack : server.components.includes(component?.name ?? "");
  return isThere ? undefined : component;
}

/** Undefined for a setting that every server knows. */
export function componentOfSetting(key: string, product: Product): Component | undefined {
  return componentOf("setting", key, product);
}

/** A path as the table writes endpoints. */
export function endpointOf(route: RoutePath): string {
  return (
    currentSegments(route)
      .slice(route.indices ? 1 : 0)
      .join("/") || (route.indices ? "" : "/")
  );
}

/** Whether an endpoint is served only while security is on. */
export function isSecurityEndpoint(endpoint: string): boolean {
  return /^(_plugins\/)?_security(\/|$)/.test(endpoint);
}
