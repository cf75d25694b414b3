import path from "node:path";
import type { ServerName } from "../../api/product.js";
import { titleOf } from "../../api/product.js";
import { ClusterError } from "../../errors.js";
import { cacheEntry, type Waiting } from "../download/cache-entry.js";
import { namesIn } from "../file-tree.js";
import { type Distribution, identify } from "../node/distribution.js";
import type { Jdk } from "./jdk.js";
import { modulesOf } from "./modules.js";

/** An unpacked server. Nothing is ever written into it. */
export interface Installation {
  readonly home: string;
  readonly server: Distribution;
}

/** Goes up when the same version is laid out differently, so that an older cache is not used. */
const LAYOUT = 1;

export function installationAt(home: string): Installation {
  const list = (folder: string): string[] => namesIn(path.join(home, folder));
  const server = identify({ lib: list("lib"), modules: list("modules"), plugins: list("plugins") });
  if (server) return { home, server };
  throw new ClusterError(
    `${home} is not an unpacked Elasticsearch or OpenSearch: there is no server jar in its lib folder. ` +
      "Point cluster.home at the folder that holds bin, config and lib.",
  );
}

/** The server from the cache, put together from Maven artifacts the first time. */
export async function cachedInstallation(name: ServerName, jdk: Jdk, waiting: Waiting): Promise<Installation> {
  if (!/^\d+\.\d+\.\d+(-[\w.-]+)?$/.test(name.version)) {
    throw new ClusterError(`"${name.version}" is not a full version. Give all three numbers, as in 8.17.0.`);
  }
  const entry = `servers-${LAYOUT}/${name.product}-${name.version}`;
  const home = await cacheEntry(entry, waiting, async (folder, watchdog) => {
    const { assemble } = await import("./assemble.js");
    await assemble(name, folder, { ...waiting, watchdog, javaHome: jdk.home });
  });
  const installation = installationAt(home);
  const missing = modulesOf(name).flatMap(({ name }) => (installation.server.modules.includes(name) ? [] : [name]));
  if (missing.length > 0) {
    waiting.observer.progress(
      `Maven does not have these modules of ${titleOf(name)}: ${missing.join(", ")}. ` +
        "Pages that need them need a container or `home:`.",
    );
  }
  return installation;
}
