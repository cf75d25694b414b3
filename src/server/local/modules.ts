import type { Product, ServerName } from "../../api/product.js";
import { hasFeaturesOf, isAtLeast } from "../../api/version.js";
import type { Artifact } from "../download/maven.js";
import type { Distribution } from "../node/distribution.js";

/** Maven has a module's jars, but not the descriptor and policy that the server needs to load them. */
export interface Module {
  readonly name: string;
  /** Under `org.elasticsearch` or `org.opensearch`. */
  readonly className: string;
  /** Published by the product itself, as NAME-client. */
  readonly client?: true;
  /** The one product whose build of it is taken from Maven. */
  readonly onlyOf?: Product;
  readonly extends?: string;
  readonly permissions?: readonly string[];
  /** Classes that its scripts may load. */
  readonly scriptClasses?: readonly string[];
  /** A jar of data files to unpack beside its jars. */
  readonly data?: Artifact;
  /** The first version of each product that has it. By default, all do. */
  readonly since?: Readonly<Partial<Record<Product, string>>>;
}

const runtime = (name: string): string => `java.lang.RuntimePermission "${name}"`;
const CONNECT = 'java.net.SocketPermission "*", "connect"';

const MODULES: readonly Module[] = [
  { name: "aggs-matrix-stats", className: "search.aggregations.matrix.MatrixAggregationPlugin", client: true },
  { name: "analysis-common", className: "analysis.common.CommonAnalysisPlugin", extends: "lang-painless" },
  { name: "cache-common", className: "cache.common.tier.TieredSpilloverCachePlugin", since: { opensearch: "2.13" } },
  { name: "geo", className: "geo.GeoModulePlugin", since: { opensearch: "2.2" } },
  { name: "ingest-common", className: "ingest.common.IngestCommonPlugin", extends: "lang-painless" },
  {
    name: "ingest-geoip",
    className: "ingest.geoip.IngestGeoIpPlugin",
    permissions: [runtime("accessDeclaredMembers"), 'java.lang.reflect.ReflectPermission "suppressAccessChecks"'],
    data: { group: "org.elasticsearch", name: "geolite2-databases", version: "20191119", type: "jar" },
    since: { elasticsearch: "6.7", opensearch: "1" },
    onlyOf: "opensearch",
  },
  {
    name: "ingest-user-agent",
    className: "ingest.useragent.IngestUserAgentPlugin",
    since: { elasticsearch: "6.7", opensearch: "1" },
  },
  {
    name: "lang-expression",
    className: "script.expression.ExpressionPlugin",
    permissions: [runtime("createClassLoader")],
    scriptClasses: [
      "java.lang.Math",
      "java.lang.String",
      "org.apache.lucene.expressions.Expression",
      "org.apache.lucene.expressions.js.ExpressionMath",
      "org.apache.lucene.search.DoubleValues",
      "org.apache.lucene.util.MathUtil",
      "org.apache.lucene.util.SloppyMath",
    ],
  },
  {
    name: "lang-mustache",
    className: "script.mustache.MustachePlugin",
    client: true,
    permissions: [runtime("accessDeclaredMembers")],
  },
  {
    name: "lang-painless",
    className: "painless.PainlessPlugin",
    permissions: [runtime("createClassLoader"), runtime("getClassLoader")],
  },
  { name: "mapper-extras", className: "index.mapper.MapperExtrasPlugin", client: true },
  { name: "parent-join", className: "join.ParentJoinPlugin", client: true },
  { name: "percolator", className: "percolator.PercolatorPlugin", client: true },
  { name: "rank-eval", className: "index.rankeval.RankEvalPlugin", client: true },
  {
    name: "reindex",
    className: "index.reindex.ReindexPlugin",
    client: true,
    permissions: [CONNECT, 'java.net.NetPermission "getProxySelector"'],
  },
  { name: "repository-url", className: "plugin.repository.url.URLRepositoryPlugin", permissions: [CONNECT] },
  // It answers `GET /`.
  { name: "rest-root", className: "rest.root.MainRestPlugin", since: { elasticsearch: "8.9" } },
  {
    name: "search-pipeline-common",
    className: "search.pipeline.common.SearchPipelineCommonModulePlugin",
    extends: "lang-painless",
    since: { opensearch: "2.7" },
  },
];

export function modulesOf({ product, version }: ServerName): readonly Module[] {
  return MODULES.filter(({ since }) => !since || (since[product] !== undefined && isAtLeast(version, since[product])));
}

/** Those that the vendor's archive has, and this server does not. */
export function modulesLacking(server: Distribution): string[] {
  return modulesOf(server).flatMap(({ name }) => (server.modules.includes(name) ? [] : [name]));
}

/** Where Maven would have a module. Elasticsearch has published none of these since 8.0. */
export function artifactOf(module: Module, server: ServerName): Artifact | undefined {
  if (hasFeaturesOf(server, "8") || (module.onlyOf ?? server.product) !== server.product) return undefined;
  // The CodeLibs project publishes the modules of Elasticsearch that Elastic does not.
  const own = module.client || server.product === "opensearch";
  return {
    group: own ? `org.${server.product}.plugin` : "org.codelibs.elasticsearch.module",
    name: module.client ? `${module.name}-client` : module.name,
    version: server.version,
    type: "jar",
    withDependencies: true,
  };
}

/** The names that its main class has had: later versions moved or renamed some. */
export function classNamesOf({ className }: Module, { product }: ServerName): string[] {
  const names = [className, className.replace(/Plugin$/, "ModulePlugin"), className.replace(/^index\./, "")];
  return names.map((name) => `org.${product}.${name}`);
}

export function descriptorOf(module: Module, className: string, { product, version }: ServerName): string {
  const properties = {
    name: module.name,
    description: module.name,
    version,
    classname: className,
    "java.version": "1.8",
    [`${product}.version`]: version,
    "extended.plugins": module.extends ?? "",
    "has.native.controller": "false",
  };
  return Object.entries(properties)
    .map(([key, value]) => `${key}=${value}\n`)
    .join("");
}

export function policyOf({ permissions, scriptClasses = [] }: Module, { product }: ServerName): string | undefined {
  if (!permissions) return undefined;
  const all = [...permissions, ...scriptClasses.map((name) => `org.${product}.script.ClassPermission "${name}"`)];
  return `grant {\n${all.map((permission) => `  permission ${permission};\n`).join("")}};\n`;
}
