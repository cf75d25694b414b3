import { setTimeout as sleep } from "node:timers/promises";
import { ClusterError } from "../../errors.js";

const START_MINUTES = 5;
/** A server may refuse its users until it has read its own state. */
const SIGN_IN_MS = 30_000;

const WANTS_PASSWORD =
  "The server started, but it asks for a password. Set `cluster.security: true`, so that docs-test makes a user and " +
  "signs in, or remove the setting that turns security on.";
const REFUSES_PASSWORD =
  "The server started, but it refuses the password that docs-test gave it. Check that cluster.settings and " +
  "cluster.configDir leave sign-in with a password on.";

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
export async function waitForCluster(
  starting: Starting,
  urls: readonly string[],
  authorization?: string,
): Promise<void> {
  // Loaded only now, so that the JVM starts first.
  const { httpClient } = await import("../../http/client.js");
  const target = `/_cluster/health?wait_for_nodes=${urls.length}&wait_for_status=yellow&timeout=1s`;
  for (const url of urls) {
    const client = httpClient({ url, authorization });
    let refusedSince: number | undefined;
    await waitFor(starting, 25, async () => {
      const response = await client.send({ method: "GET", target }, 5000, starting.signal).catch(() => undefined);
      if (response?.status === 401) {
        refusedSince ??= performance.now();
        if (authorization === undefined) throw new ClusterError(WANTS_PASSWORD);
        if (performance.now() - refusedSince > SIGN_IN_MS) throw new ClusterError(REFUSES_PASSWORD);
      }
      return response?.status === 200 || undefined;
    }).finally(() => client.close());
  }
}
