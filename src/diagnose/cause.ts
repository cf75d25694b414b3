/** Why a test failed. Reports hold these, so none is ever renamed. */
export const CAUSES = ["page", "feature", "data", "follows", "varies", "server"] as const;

export type Cause = (typeof CAUSES)[number];

/** What cures a failure that is not the page's, each with its cause. Reporters fold the failures that share one. */
export const CURES = {
  /** A module or a plugin that the vendor's full distribution has. */
  distribution: "feature",
  /** A plugin that `cluster.plugins` can name. */
  plugin: "feature",
  /** A module or a plugin, on a server that docs-test does not put together. */
  install: "feature",
  security: "feature",
  licence: "feature",
  /** A node setting, a file of the config folder, another node or another host. */
  environment: "feature",
  index: "data",
  /** Documents or fields in an index that is there. */
  content: "data",
  /** A pipeline, a template, a snapshot, an id and their like. */
  resource: "data",
  volatile: "varies",
  /** The same items, which the server ranks alike, in another order. */
  order: "varies",
  server: "server",
} as const satisfies Record<string, Cause>;

export type CureCode = keyof typeof CURES;

export interface Cure {
  readonly code: CureCode;
  /** What is lacking or varies: the plugin, the index, the setting, or the paths in the response. */
  readonly names: readonly string[];
  /** A named setup that makes the index already. */
  readonly setup?: string;
}
