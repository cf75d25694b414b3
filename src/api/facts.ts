import { isList, isMap, member, type Value } from "../json/value.js";
import type { ClusterInfo } from "./identity.js";
import { inRanges, type VersionRange, versionNumbers } from "./version.js";

/** Something that may be true of a cluster, which a `skip` or `requires` step asks about. */
export type Fact =
  | { readonly kind: "xpack" }
  | { readonly kind: "version"; readonly ranges: readonly VersionRange[] }
  /** Every node has it or, with `onAnyNode`, one does. */
  | { readonly kind: "feature"; readonly name: string; readonly onAnyNode?: boolean }
  | { readonly kind: "known-issue"; readonly feature: string; readonly fixedBy: string }
  | { readonly kind: "os"; readonly name: string }
  /** The query of `GET /_capabilities`. */
  | { readonly kind: "capability"; readonly query: readonly (readonly [string, string])[] };

/** `ask` gives the answer to a GET, or null if the server lacks that API. */
export async function holds(fact: Fact, info: ClusterInfo, ask: (target: string) => Promise<Value>): Promise<boolean> {
  const { xpack, version, product } = info;
  const feature = (name: string): Promise<boolean> => holds({ kind: "feature", name }, info, ask);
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
