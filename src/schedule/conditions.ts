import { inRanges, versionNumbers } from "../api/version.js";
import { type Cluster, isSearchCluster } from "../cluster/cluster.js";
import { ClusterError, messageOf } from "../errors.js";
import { parseValue } from "../json/parse-value.js";
import { isList, isMap, member, type Value } from "../json/value.js";
import type { Fact, Test } from "../plan/test.js";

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
  for (const { fact, wanted, reason } of test.conditions)
    if ((await holds(fact, cluster, ask)) !== wanted) return reason;
  return undefined;
}

async function holds(fact: Fact, cluster: Cluster, ask: (target: string) => Promise<Value>): Promise<boolean> {
  if (!isSearchCluster(cluster.info)) return false;
  const { xpack, version, product } = cluster.info;
  const feature = (name: string): Promise<boolean> => holds({ kind: "feature", name }, cluster, ask);
  switch (fact.kind) {
    case "xpack":
      return xpack;
    case "version":
      return inRanges(version, fact.ranges, product === "opensearch");
    case "feature": {
      const since = /^gte_v(\d.*)/.exec(fact.name)?.[1];
      if (since) return inRanges(version, [{ from: versionNumbers(since) }], product === "opensearch");
      const nodes = member(await ask("/_cluster/state/nodes?filter_path=nodes_features"), "nodes_features");
      const has = (features: Value | undefined): boolean => isList(features) && features.includes(fact.name);
      const found = isList(nodes) ? nodes.map((node) => has(member(node, "features"))) : [];
      return found.includes(true) && (fact.onAnyNode === true || !found.includes(false));
    }
    case "known-issue":
      return (await feature(fact.feature)) && !(await feature(fact.fixedBy));
    case "os": {
      const nodes = member(await ask("/_nodes/os"), "nodes");
      return isMap(nodes) && [...nodes.values()].some((node) => member(node, "os", "pretty_name") === fact.name);
    }
    case "capability": {
      const query = new URLSearchParams(fact.query.map(([name, value]): [string, string] => [name, value]));
      return member(await ask(`/_capabilities?${query}`), "supported") === true;
    }
  }
}
