import type { Identity } from "../../api/identity.js";
import type { ClusterConfig } from "../../config/config.js";
import type { HttpRequest } from "../../http/message.js";

/** What `cluster start` hands the daemon that it spawns. */
export interface DaemonOptions {
  readonly root: string;
  readonly config: ClusterConfig;
  readonly fingerprint: string;
}

export type StartEvent =
  | { readonly kind: "progress" | "log" | "failed"; readonly text: string; readonly percent?: number }
  | { readonly kind: "ready" };

/** `kept`: a run with `--keep` left it as it was, so no other run gets it. */
export type Use = "idle" | "in use" | "kept";

export interface Description {
  /** Such as "Elasticsearch 7.6.2". */
  readonly server: string;
  readonly address: string;
  readonly use: Use;
  /** When it stops by itself, in milliseconds since the epoch. Absent while a run has it. */
  readonly stopsAt?: number;
}

/** The first message on a connection. A lease lasts as long as its connection, so a killed run ends its own. */
export type DaemonRequest = { readonly kind: "describe" | "stop" | "lease" };

export type LeaseMessage =
  /** A request that a clean-up has to know of, should the run be killed. */
  | { readonly kind: "note"; readonly request: HttpRequest }
  | { readonly kind: "cleaned" | "return" | "keep" | "empty-repositories" }
  | { readonly kind: "retire"; readonly reason: string };

export type DaemonReply =
  | { readonly kind: "description"; readonly description: Description }
  | Lease
  | { readonly kind: "refused"; readonly use: Use }
  | { readonly kind: "emptied"; readonly error?: string }
  | { readonly kind: "log"; readonly line: string }
  | { readonly kind: "ended"; readonly reason: string };

export interface Lease {
  readonly kind: "granted";
  readonly urls: readonly string[];
  readonly authorization?: string;
  readonly identity: Identity;
  readonly baseline: string;
  readonly logTail: string;
}
