import { type ClusterSource, isSearchCluster, type ServerInfo, type SourceOptions } from "../cluster/cluster.js";
import type { Config } from "../config/config.js";
import { headerValues } from "../config/headers.js";
import type { Placeholders } from "../plan/substitute.js";
import { defaultJobs } from "../schedule/job-count.js";
import { Pool } from "../schedule/pool.js";
import type { CheckOptions } from "./options.js";

/** In the units of `costAlone`. Most of it is the start of a fresh service, after a test that wrote. */
const SERVICE_TEST_COST = 200;

/** The clusters of a run, or of all the runs of a watch. Nothing is loaded or started until one is asked for. */
export class Clusters {
  private opened?: Promise<Pool>;
  /** Known once a cluster has answered. */
  info?: ServerInfo;
  /** How long runs have waited for a server that a warm cluster could have replaced. */
  coldWaitMs = 0;

  constructor(
    private readonly config: Config,
    private readonly options: CheckOptions,
  ) {}

  /** Starts, in the background, the clusters that this much work calls for. */
  async prepare(work: number, tests: number): Promise<void> {
    const pool = await this.open();
    const { cluster, service } = this.config;
    const cost = service ? tests * SERVICE_TEST_COST : work;
    pool.grow(Math.min(tests, this.options.jobs ?? defaultJobs(cost, cluster.nodes, pool.source, pool.machine)));
  }

  /** The pool, once it has a cluster. */
  readonly ready = async (): Promise<Pool> => {
    const began = performance.now();
    const pool = await this.open();
    if (this.info) return pool;
    this.info = (await pool.any()).info;
    const { service, cluster } = this.config;
    if (!pool.source.warm && !service && cluster.origin.kind !== "url")
      this.coldWaitMs = Math.round(performance.now() - began);
    return pool;
  };

  /** As the report names it. */
  get server(): string | undefined {
    const { info } = this;
    return info && (isSearchCluster(info) ? `${info.product}:${info.version}` : info.product);
  }

  get distribution(): string | undefined {
    return this.info && isSearchCluster(this.info) ? this.info.distribution : undefined;
  }

  async placeholders(): Promise<Placeholders> {
    const info = this.info ?? (await (await this.ready()).any()).info;
    if (!isSearchCluster(info)) return {};
    const { version, luceneVersion, buildFlavor, buildType } = info;
    return {
      version: version.replace(/-.*/, ""),
      version_qualified: version,
      lucene_version: luceneVersion.replace(/-snapshot-\w+$/, ""),
      build_flavor: buildFlavor,
      build_type: buildType,
    };
  }

  async close(): Promise<void> {
    await (await this.opened?.catch(() => undefined))?.close();
  }

  private open(): Promise<Pool> {
    this.opened ??= this.newPool();
    return this.opened;
  }

  private async newPool(): Promise<Pool> {
    const { onEvent, verbose, erase = false, signal = new AbortController().signal, jobs = 1 } = this.options;
    const { cluster, service, timeoutMs } = this.config;
    const notify = (message: string): void => onEvent?.({ type: "notice", message });
    if (!service && cluster.defaulted && cluster.origin.kind === "server") {
      notify(
        `No server is named, so this run uses Elasticsearch ${cluster.origin.server.version}. Name one with --server or cluster.server.`,
      );
    }
    const said = new Set<string>();
    const observer = {
      progress: (message: string, percent?: number): void =>
        onEvent?.({ type: "progress", message, ...(percent !== undefined && { percent }) }),
      // Each job's server has the same to say.
      notice(message: string): void {
        if (!said.has(message)) notify(message);
        said.add(message);
      },
      log: (line: string): void => (verbose ? onEvent?.({ type: "log", line }) : undefined),
    };
    const headers = headerValues(this.config.headers, process.env);
    const source = await sourceOf(this.config, { timeoutMs, headers, erase, observer, notify });
    if (jobs > source.capacity)
      notify(`There is one ${service ? "service" : "cluster"} at that address, so the tests run one at a time.`);
    return new Pool(source, signal, notify);
  }
}

async function sourceOf({ cluster, service }: Config, options: SourceOptions): Promise<ClusterSource> {
  if (service) return (await import("../cluster/service/service-source.js")).serviceSource(service, options);
  return (await import("../cluster/source.js")).clusterSource(cluster, options);
}
