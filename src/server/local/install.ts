import path from "node:path";
import { type Edition, extrasOf, hasMinimalEdition, serverArchive } from "../../api/downloads.js";
import { type ServerName, titleOf } from "../../api/product.js";
import type { ClusterConfig, DistributionName } from "../../config/config.js";
import { ClusterError } from "../../errors.js";
import { cacheFolder } from "../download/cache.js";
import { cachedEntry, cacheEntry, type Waiting } from "../download/cache-entry.js";
import { addressOf, NotAvailable } from "../download/mirror.js";
import type { ServerRequest } from "../server.js";
import { type Installation, installationAt } from "./installation.js";
import { findJdk, type Jdk } from "./jdk.js";
import { modulesLacking } from "./modules.js";

/** A server that is ready to run. */
export interface Installed {
  readonly installation: Installation;
  readonly jdk: Jdk;
  readonly distribution: DistributionName | "home";
}

/** Goes up when the same version is laid out differently, so that an older cache is not used. */
const LAYOUT = 1;

/** All the jobs of a run must get the same server, even if the site comes back in the middle of it. */
const refusals = new Map<string, NotAvailable>();

export function installedAt(home: string, javaHome?: string): Installed {
  const installation = installationAt(home);
  const bundled = ["jdk", "jdk.app/Contents/Home", "jre"].map((folder) => path.join(home, folder));
  return { installation, jdk: findJdk(installation.server, javaHome, bundled), distribution: "home" };
}

/** The server from the cache. The first time it comes from the vendor's site, or else from Maven. */
export async function install(server: ServerName, request: ServerRequest): Promise<Installed> {
  const { config, observer } = request;
  if (!/^\d+\.\d+\.\d+(-[\w.-]+)?$/.test(server.version)) {
    throw new ClusterError(`"${server.version}" is not a full version. Give all three numbers, as in 8.17.0.`);
  }
  if (config.distribution === "maven") return fromMaven(server, request);
  const edition = editionFor(server, config);
  if (config.distribution === "minimal" && edition === "full") {
    (observer.notice ?? observer.progress)(`${titleOf(server)} has no minimal distribution, so the full one is used.`);
  }
  try {
    return { ...installedAt(await fromVendor(server, edition, request), config.javaHome), distribution: edition };
  } catch (error) {
    if (!(error instanceof NotAvailable)) throw error;
    return fromMaven(server, request, { edition, reason: error.message }).catch((failure: unknown) => {
      if (!(failure instanceof ClusterError)) throw failure;
      throw new ClusterError(`${titleOf(server)} has to come from Maven, because ${error.message}. ${failure.message}`);
    });
  }
}

function editionFor(server: ServerName, { distribution, security, plugins }: ClusterConfig): Edition {
  if (distribution === "full" || !hasMinimalEdition(server)) return "full";
  // No minimal server has security, but OpenSearch's can be added as a plugin.
  const addsSecurity = JSON.stringify(plugins).includes("opensearch-security");
  return distribution === undefined && security && !addsSecurity ? "full" : "minimal";
}

async function fromVendor(server: ServerName, edition: Edition, waiting: Waiting): Promise<string> {
  const { platform, arch } = process;
  const file = serverArchive(server, edition, { platform, arch });
  if (file === undefined) throw new NotAvailable(`its vendor has no build for ${platform} on ${arch}`);
  const entry = `servers-${LAYOUT}/${server.product}-${server.version}-${edition}-${platform}-${arch}`;
  const key = JSON.stringify([cacheFolder(), entry, process.env.DOCS_TEST_MIRROR]);
  const stopIfRefused = (): void => {
    const refusal = refusals.get(key);
    if (refusal) throw refusal;
  };
  try {
    stopIfRefused();
    const cached = cachedEntry(entry);
    if (cached !== undefined) return cached;
    const url = addressOf(file);
    return await cacheEntry(entry, waiting, async (folder) => {
      // Another job may have found that out while this one waited for the entry.
      stopIfRefused();
      const { installArchive } = await import("./vendor-archive.js");
      await installArchive(server, url, folder, waiting).catch(remember);
    });
  } catch (error) {
    return remember(error);
  }

  function remember(error: unknown): never {
    if (error instanceof NotAvailable) refusals.set(key, error);
    throw error;
  }
}

interface FallBack {
  /** What was wanted. */
  readonly edition: Edition;
  readonly reason: string;
}

async function fromMaven(server: ServerName, request: ServerRequest, fallBack?: FallBack): Promise<Installed> {
  const { config, observer, signal } = request;
  const jdk = findJdk(server, config.javaHome);
  const entry = `servers-${LAYOUT}/${server.product}-${server.version}`;
  const home = await cacheEntry(entry, request, async (folder, watchdog) => {
    const { assemble } = await import("./assemble.js");
    await assemble(server, folder, { observer, signal, watchdog, javaHome: jdk.home });
  });
  const installation = installationAt(home);
  const modules = modulesLacking(installation.server);
  const lacking = [
    ...(fallBack?.edition === "full" ? [extrasOf(server.product)] : []),
    ...(modules.length > 0 ? [`the module${modules.length > 1 ? "s" : ""} ${modules.join(", ")}`] : []),
  ];
  const lacks = lacking.length > 0 ? ` That build lacks ${lacking.join(" and ")}.` : "";
  const message = `${titleOf(server)} comes from Maven${fallBack ? `, because ${fallBack.reason}` : ""}.${lacks}`;
  if (fallBack) (observer.notice ?? observer.progress)(message);
  else if (lacks) observer.progress(message);
  return { installation, jdk, distribution: "maven" };
}
