import type { ClusterConfig } from "../config/config.js";

/** The running nodes of one cluster that docs-test started. They answer HTTP and have formed the cluster. */
export interface Server {
  /** One `http://host:port` for each node. */
  readonly urls: readonly string[];
  /** The header that signs in, for a server with a password. */
  readonly authorization?: string;
  /** Which build it is: `minimal`, `full`, `maven`, `home` or the name of an image. */
  readonly distribution?: string;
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
  /** It is to serve many runs, so a quick answer counts for more than a quick start. */
  readonly isWarm?: boolean;
}

/** What a provider tells the user while it works. */
export interface ServerObserver {
  /** One step of a download or a start: "Starting Elasticsearch 7.6.2". A download calls it for each percent. */
  progress(message: string, percent?: number): void;
  /** Something that must stay on the screen, such as that the server is not the one that was asked for. */
  notice?(message: string): void;
  /** One line of the server's log. */
  log(line: string): void;
}
