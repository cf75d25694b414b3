import { setTimeout as sleep } from "node:timers/promises";
import type { ClusterError } from "../../errors.js";

const START_MINUTES = 5;

export interface Starting {
  readonly signal: AbortSignal;
  /** Resolves, with how it happened, when a node has ended. */
  readonly ended: Promise<string>;
  failure(what: string): ClusterError;
}

/** Asks until `probe` gives something. Rejects as soon as a node ends or the signal aborts. */
export async function waitFor<T>(
  starting: Starting,
  intervalMs: number,
  probe: () => T | undefined | Promise<T | undefined>,
): Promise<T> {
  const deadline = performance.now() + START_MINUTES * 60_000;
  let ending: string | undefined;
  void starting.ended.then((how) => {
    ending = how;
  });
  for (;;) {
    const found = await probe();
    starting.signal.throwIfAborted();
    if (ending !== undefined) throw starting.failure(ending);
    if (found !== undefined) return found;
    if (performance.now() > deadline) throw starting.failure(`it was not ready after ${START_MINUTES} minutes`);
    await sleep(intervalMs);
  }
}

/** Waits until every node answers, knows all the others, and has a cluster state that takes writes. */
export async function waitForCluster(starting: Starting, urls: readonly string[]): Promise<void> {
  // Loaded only now, so that the JVM starts first.
  const { httpClient } = await import("../../http/client.js");
  const target = `/_cluster/health?wait_for_nodes=${urls.length}&wait_for_status=yellow&timeout=1s`;
  for (const url of urls) {
    const client = httpClient({ url });
    await waitFor(starting, 25, async () => {
      const response = await client.send({ method: "GET", target }, 5000, starting.signal).catch(() => undefined);
      if (response?.status === 401) throw starting.failure("it asks for a password. Turn security off, or use --url");
      return response?.status === 200 || undefined;
    }).finally(() => client.close());
  }
}
