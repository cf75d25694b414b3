import net from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { ServiceConfig } from "../../config/config.js";
import { messageOf } from "../../errors.js";
import { type Endpoint, httpClient } from "../../http/client.js";
import type { HttpRequest } from "../../http/message.js";
import type { Starting } from "../node/readiness.js";

export interface Health {
  /** It is alive, even if it is not ready. */
  readonly answers: boolean;
  /** What shows that it is not ready. */
  readonly complaint?: string;
}

export type Probe = (signal?: AbortSignal) => Promise<Health>;

const PROBE_MS = 5000;
const LONGEST_PAUSE_MS = 100;

export function probeOf(endpoint: Endpoint, { ready, origin }: ServiceConfig): Probe {
  if (ready !== undefined) return requestProbe(endpoint, { method: "GET", target: ready }, (status) => status < 300);
  // Docker takes a connection to a published port whether or not anything listens behind it.
  if (origin.kind === "image") return requestProbe(endpoint, { method: "OPTIONS", target: "/" }, () => true);
  return () => connects(new URL(endpoint.url));
}

/** Rejects as soon as the server ends or the signal aborts. */
export async function waitUntilReady(probe: Probe, limitMs: number, starting: Starting): Promise<void> {
  const began = performance.now();
  let ending: string | undefined;
  void starting.ended.then((how) => {
    ending = how;
  });
  for (;;) {
    const { complaint } = await probe(starting.signal);
    starting.signal.throwIfAborted();
    if (ending !== undefined) throw starting.failure(ending);
    if (complaint === undefined) return;
    const waitedMs = performance.now() - began;
    if (waitedMs > limitMs) throw starting.failure(`it was not ready after ${limitMs / 1000}s (${complaint})`);
    // A quick server is seen at once, and a slow one is not kept busy.
    await sleep(Math.min(LONGEST_PAUSE_MS, 10 + waitedMs / 20));
  }
}

function requestProbe(endpoint: Endpoint, request: HttpRequest, isReady: (status: number) => boolean): Probe {
  const name = `${request.method} ${request.target}`;
  return async (signal) => {
    const client = httpClient(endpoint);
    try {
      const { status } = await client.send(request, PROBE_MS, signal);
      return { answers: true, complaint: isReady(status) ? undefined : `${name} answers ${status}` };
    } catch (error) {
      return { answers: false, complaint: `${name}: ${messageOf(error)}` };
    } finally {
      await client.close();
    }
  };
}

function connects({ hostname, port, protocol, host }: URL): Promise<Health> {
  const address = { host: hostname.replaceAll(/[[\]]/g, ""), port: Number(port || (protocol === "https:" ? 443 : 80)) };
  return new Promise((resolve) => {
    const socket = net.connect({ ...address, timeout: PROBE_MS });
    socket.on("connect", () => resolve({ answers: true })).on("error", () => {});
    socket.on("connect", () => socket.destroy()).on("timeout", () => socket.destroy());
    socket.on("close", () => resolve({ answers: false, complaint: `nothing listens on ${host}` }));
  });
}
