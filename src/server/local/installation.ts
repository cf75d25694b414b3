import path from "node:path";
import { ClusterError } from "../../errors.js";
import { namesIn } from "../file-tree.js";
import { type Distribution, identify } from "../node/distribution.js";

/** An unpacked server. Nothing is ever written into it. */
export interface Installation {
  readonly home: string;
  readonly server: Distribution;
}

export function installationAt(home: string): Installation {
  const list = (folder: string): string[] => namesIn(path.join(home, folder));
  const server = identify({ lib: list("lib"), modules: list("modules"), plugins: list("plugins") });
  if (server) return { home, server };
  throw new ClusterError(
    `${home} is not an unpacked Elasticsearch or OpenSearch: there is no server jar in its lib folder. ` +
      "Point cluster.home at the folder that holds bin, config and lib.",
  );
}
