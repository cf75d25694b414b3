import type { Cleaner } from "../cleanup/cleaner.js";
import { RequestError } from "../http/message.js";
import type { Cluster } from "./cluster.js";
import type { Connection } from "./connection.js";

/** Where the clusters of this run differ: in who has the server, and in what is owed at the end. */
export type Lifecycle = Pick<Cluster, "logTail" | "release" | "keep">;

/** A Cluster that notes every request for the clean-up, and takes none once it has been given up. */
export function trackedCluster(
  connection: Connection,
  cleaner: Cleaner,
  timeoutMs: number,
  lifecycle: Lifecycle,
): Cluster {
  const api = connection.api();
  let ending: Promise<unknown> | undefined;
  const end = <Result>(how: () => Promise<Result>): Promise<Result> => {
    const result = how().finally(connection.close);
    ending = result;
    return result;
  };
  return {
    info: connection.identity.info,
    async send(request, signal) {
      signal?.throwIfAborted();
      return cleaner.track(api, request, async () => {
        if (ending) throw new RequestError("invalid", "the request was not sent: the cluster has been released");
        return connection.send(request, timeoutMs, signal);
      });
    },
    async clean() {
      if (!ending) await cleaner.clean(api);
    },
    responsive: connection.responsive,
    logTail: lifecycle.logTail,
    async release() {
      await (ending ?? end(lifecycle.release));
    },
    keep: () => end(lifecycle.keep),
  };
}
