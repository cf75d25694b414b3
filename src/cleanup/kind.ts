import type { Identity } from "../api/identity.js";
import type { Route } from "../api/route.js";
import type { Value } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import type { Journal } from "./journal.js";

/** The things of one kind, by name. */
export type Inventory = ReadonlyMap<string, Value>;

/** What a cluster held at the start, by the name of each kind that it has. */
export type Baseline = ReadonlyMap<string, Inventory>;

/** What one clean-up works with. */
export interface Cleanup {
  readonly api: AdminClient;
  readonly identity: Identity;
  /** Others may use the cluster too, so not everything new is the work of a test. */
  readonly shared: boolean;
  readonly journal: Journal;
  /** The rows that this cluster has. */
  readonly kinds: readonly Kind[];
  /** Deletes all files in `path.repo`. Absent where docs-test cannot reach them. */
  readonly emptyRepositories?: () => Promise<void>;
  /** What is to stay of a kind. */
  baselineOf(kind: string): Inventory;
  /** Takes what the server or someone else did into the baseline. Undefined stands for a deletion. */
  adopt(kind: string, name: string, value: Value | undefined): void;
  /** Notes an index or data stream that someone else has made since the start. */
  foundForeign(name: string): void;
}

/** One row of the clean-up table. */
export interface Kind {
  /** In the plural, as messages use it. */
  readonly name: string;
  /** By default, every server has it. */
  readonly existsOn?: (identity: Identity) => boolean;
  /** It can be switched off or unlicensed: a server that refuses to list it does not have it. */
  readonly optional?: boolean;
  /** It runs only on a server that docs-test started. */
  readonly ownOnly?: boolean;
  /** Which known requests can make or change it. An unknown request counts for every row. */
  readonly touchedBy?: (route: Route) => boolean;
  /** The paths of the writes whose effect it undoes, where `touchedBy` does not tell. */
  readonly undoes?: RegExp;
  /** For a kind that can be removed but not put back: the path under which a write reaches one by name. */
  readonly guardedPath?: string;
  /** What there is now. A kind without it has no baseline. */
  readonly read?: (api: AdminClient, identity: Identity) => Promise<Inventory>;
  /** On a shared cluster, before a write that it undoes: takes what others have done since into the baseline. */
  readonly adoptChanges?: (cleanup: Cleanup) => Promise<void>;
  /** Whether one look shows that there is nothing to do. It changes nothing, so many rows can look at once. */
  readonly isUnchanged?: (cleanup: Cleanup) => Promise<boolean>;
  /** Brings it back to the baseline. It may be called again after it rejects. */
  readonly restore: (cleanup: Cleanup) => Promise<void>;
}
