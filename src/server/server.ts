import type { ClusterConfig } from "../config/config.js";

/** The running nodes of one cluster that docs-test started. They answer HTTP and have formed the cluster. */
export interface Server {
  /** One `http://host:port` for each node. */
  readonly urls: readonly string[];
  /** Resolves when any node has ended, for whatever reason. */
  readonly ended: Promise<void>;
  logTail(): string;
  /** Deletes everything in the folder that docs-test made for `path.repo`, but not the folder. */
  readonly emptyRepositories?: () => Promise<void>;
  /** Ends every node and removes what was made for it. Safe to call twice; never rejects. */
  stop(): Promise<void>;
  /** Lets the nodes outlive this process. Gives the command that stops them. */
  keep(): Promise<string>;
}

export interface ServerRequest {
  /** Its origin is not `url`. */
  readonly config: ClusterConfig;
  readonly observer: ServerObserver;
  readonly signal: AbortSignal;
}

/** What a provider tells the user while it works. */
export interface ServerObserver {
  /** One step of a download or a start: "Starting Elasticsearch 7.6.2". */
  progress(message: string): void;
  /** One line of the server's log. */
  log(line: string): void;
}
