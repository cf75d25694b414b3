import type { ServiceConfig } from "../../config/config.js";
import type { Watchdog } from "../process/watchdog.js";
import type { ServerObserver } from "../server.js";

export interface ServiceRequest {
  readonly config: ServiceConfig;
  /** For the request that asks whether it is ready. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly observer: ServerObserver;
  readonly signal: AbortSignal;
}

/** What a process or a container is launched with. */
export interface LaunchSite extends ServiceRequest {
  /** Whatever is made goes on its list. */
  readonly watchdog: Watchdog;
  /** Takes the server's output. */
  readonly write: (chunk: Buffer) => void;
}

/** A service that runs, and may not be ready yet. */
export interface Launched {
  /** Missing if it ended before it had an address. */
  readonly url?: string;
  /** A sentence on what may keep it from starting. */
  readonly advice?: string;
  /** The ports that were free when they were picked for it. */
  readonly ports: readonly number[];
  /** Resolves with how it ended. */
  readonly ended: Promise<string>;
  /** Passes on what it has printed since the last call. */
  readOutput(): void;
  /** Never rejects. */
  stop(): Promise<void>;
  /** Gives the command that stops it. */
  keep(): Promise<string>;
}
