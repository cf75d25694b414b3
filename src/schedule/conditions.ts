import { holds } from "../api/facts.js";
import { type Cluster, isSearchCluster } from "../cluster/cluster.js";
import { ClusterError, messageOf } from "../errors.js";
import { parseValue } from "../json/parse-value.js";
import type { Value } from "../json/value.js";
import type { Test } from "../plan/test.js";

/** Why this cluster cannot run the test, if it cannot. */
export async function unmetCondition(test: Test, cluster: Cluster, signal: AbortSignal): Promise<string | undefined> {
  const ask = async (target: string): Promise<Value> => {
    try {
      const { status, text } = await cluster.send({ method: "GET", target }, signal);
      // A server from before the API that is asked for has none of what it tells of.
      if (status === 200 || [400, 404, 405].includes(status)) return status === 200 ? parseValue(text) : null;
      throw new Error(`it answered ${status}`);
    } catch (error) {
      signal.throwIfAborted();
      throw new ClusterError(
        `Cannot tell whether to skip ${test.page}:${test.line}: GET ${target} failed: ${messageOf(error)}`,
      );
    }
  };
  const { info } = cluster;
  for (const { fact, wanted, reason } of test.conditions)
    if ((isSearchCluster(info) && (await holds(fact, info, ask))) !== wanted) return reason;
  return undefined;
}
