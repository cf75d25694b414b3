import type { ServerName } from "../../api/product.js";

/** What a server's home folder holds, on this machine or in an image. */
export interface Distribution extends ServerName {
  readonly modules: readonly string[];
  readonly plugins: readonly string[];
}

export interface HomeListing {
  readonly lib: readonly string[];
  readonly modules: readonly string[];
  readonly plugins: readonly string[];
}

/** Product and version are in the name of the server's own jar. */
export function identify({ lib, modules, plugins }: HomeListing): Distribution | undefined {
  for (const name of lib) {
    const [, product, version] = /^(elasticsearch|opensearch)-(\d+\.\d+\.\d+.*)\.jar$/.exec(name) ?? [];
    if (version) return { product: product === "opensearch" ? product : "elasticsearch", version, modules, plugins };
  }
  return undefined;
}
