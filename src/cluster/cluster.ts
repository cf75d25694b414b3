import type { ClusterInfo } from "../api/identity.js";
import type { HttpRequest, HttpResponse } from "../http/message.js";
import type { Machine } from "../server/machine.js";
import type { ServerObserver } from "../server/server.js";

/** All that is known of a `service`. Nothing in `api/` holds for it. */
export interface ServiceInfo {
  readonly product: "service";
  /** For people: it never holds credentials. */
  readonly address: string;
}

export type ServerInfo = ClusterInfo | ServiceInfo;

/** Whatever assumes Elasticsearch or OpenSearch asks this first. */
export function isSearchCluster(info: ServerInfo): info is ClusterInfo {
  return info.product !== "service";
}

/** A search cluster or a service that one job has to itself. It is handed over clean. */
export interface Cluster {
  readonly info: ServerInfo;
  /** Rejects with a RequestError, or with the signal's reason. Any status is a response. */
  send(request: HttpRequest, signal?: AbortSignal): Promise<HttpResponse>;
  /**
   * Undoes whatever the requests sent since the last call can have done. It costs nothing after plain reads.
   * A cluster for which this rejects must be released and not used again.
   */
  clean(): Promise<void>;
  /** Whether it has been changed in a way that no clean-up undoes, so that the next test needs another. */
  isSpent?(): boolean;
  /** Whether every node still answers, within a few seconds. */
  responsive(): Promise<boolean>;
  /** The end of the server's log, or "" for a server that is not ours. */
  logTail(): string;
  /**
   * Stops a server of this run; cleans and hands back a warm or remote one. Safe to call twice.
   * Rejects with a ClusterError only when a remote cluster could not be put back.
   */
  release(): Promise<void>;
  /** Instead of `release`: leaves it running as it is, past the end of this process. Gives how to stop it. */
  keep(): Promise<string>;
}

export interface ClusterSource {
  /** The most clusters that can be had at once: 1 for a remote cluster. */
  readonly capacity: number;
  /** Whether the first `acquire` is expected to find a cluster already running. */
  readonly warm: boolean;
  /** What one more cluster takes of the memory. */
  readonly bytesPerCluster: number;
  /** Where its clusters run, if that is not this machine. */
  readonly machine?: Machine;
  /** Rejects with a ClusterError, or with the signal's reason. Either way nothing is left running. */
  acquire(signal: AbortSignal): Promise<Cluster>;
}

export interface SourceOptions {
  /** For one request of a test. */
  readonly timeoutMs: number;
  /** Whether the indices and data streams of a remote cluster may be deleted. */
  readonly erase: boolean;
  /** For every request, by their names in lower case. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly observer: ServerObserver;
  /** Tells the user something that must not scroll away, as progress does. */
  readonly notify?: (message: string) => void;
}
