import type { Product } from "./product.js";

export interface NodeInfo {
  readonly id: string;
  readonly version: string;
  /** Flat, as in `node.attr.*`. */
  readonly attributes: Readonly<Record<string, string>>;
}

export interface ClusterInfo {
  readonly product: Product;
  /** `version.number` of `GET /`, as it came. */
  readonly version: string;
  readonly luceneVersion: string;
  readonly buildFlavor: string;
  readonly buildType: string;
  /** Of a server that docs-test started: `minimal`, `full`, `maven`, `home` or the name of an image. */
  readonly distribution?: string;
  /** X-Pack's features are there, not only its core module. */
  readonly xpack: boolean;
  /** The names of its modules and plugins. */
  readonly components: readonly string[];
  readonly nodes: readonly NodeInfo[];
  /** For people: it never holds credentials. */
  readonly address: string;
}

export interface Identity {
  readonly info: ClusterInfo;
  readonly uuid: string;
  /** The names of its plugins, without the modules. */
  readonly plugins: readonly string[];
  /** The id of the node behind each address, in their order. */
  readonly reachable: readonly string[];
}
