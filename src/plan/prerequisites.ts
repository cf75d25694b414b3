import type { Fact } from "../api/facts.js";
import type { Entry, Node } from "../json/node.js";
import { collecting, type Problem } from "../text/problem.js";
import { type Condition, type Prerequisites, stagesOf, type Test } from "./test.js";
import { readVersionRanges } from "./versions.js";
import type { YamlReader } from "./yaml-reader.js";

const RUNNER_FEATURES: ReadonlySet<string> = new Set([
  "allowed_warnings",
  "allowed_warnings_regex",
  "arbitrary_key",
  "capabilities",
  "catch_unauthorized",
  "close_to",
  "contains",
  "default_shards",
  "embedded_stash_key",
  "headers",
  "is_after",
  "matches_in_any_order",
  "node_selector",
  "skip_os",
  "stash_in_key",
  "stash_in_path",
  "stash_path_replace",
  "transform_and_set",
  "warnings",
  "warnings_regex",
  "yaml",
]);

const SKIP_KEYS = [
  "reason",
  "version",
  "features",
  "cluster_features",
  "all_nodes",
  "awaits_fix",
  "known_issues",
  "os",
  "capabilities",
] as const;
const REQUIRES_KEYS = ["reason", "test_runner_features", "cluster_features", "capabilities"] as const;

/** Those that open a list of steps. */
export function leadingPrerequisites(yaml: YamlReader, nodes: readonly Node[], problems: Problem[]): Prerequisites[] {
  const prerequisites: Prerequisites[] = [];
  for (const node of nodes) {
    const step = node.kind === "map" && node.entries.length === 1 ? node.entries[0] : undefined;
    if (step?.key !== "skip" && step?.key !== "requires") break;
    prerequisites.push(collecting(problems, () => readPrerequisites(yaml, step)) ?? { conditions: [] });
  }
  return prerequisites;
}

/** A test with the prerequisites of all its stages. */
export function withPrerequisites(test: Test): Test {
  const all = stagesOf(test).flatMap(({ prerequisites = [] }) => prerequisites);
  if (all.length === 0) return test;
  return {
    ...test,
    skip: test.skip ?? all.find(({ skip }) => skip !== undefined)?.skip,
    conditions: [...test.conditions, ...all.flatMap(({ conditions }) => conditions)],
  };
}

function readPrerequisites(yaml: YamlReader, step: Entry): Prerequisites {
  const wanted = step.key === "requires";
  const fields: Partial<Record<(typeof SKIP_KEYS | typeof REQUIRES_KEYS)[number], Node>> = wanted
    ? yaml.fields(step.value, "requires", REQUIRES_KEYS)
    : yaml.fields(step.value, "skip", SKIP_KEYS);
  if (Object.keys(fields).every((key) => key === "reason" || key === "all_nodes")) {
    throw yaml.problem(
      step.keySpan,
      `this ${step.key} names no ground, such as ${wanted ? "cluster_features" : "version or features"}.`,
    );
  }
  const given = fields.reason && yaml.text(fields.reason, "reason").trim();
  const features = yaml.texts(fields.features ?? fields.test_runner_features, "a feature");
  const onAnyNode = !wanted && !(fields.all_nodes && yaml.text(fields.all_nodes, "all_nodes") === "true");
  const facts: Fact[] = [
    ...yaml
      .items(fields.version)
      .map((node): Fact => ({ kind: "version", ranges: readVersionRanges(yaml.text(node, "version"), yaml.at(node)) })),
    ...yaml.texts(fields.cluster_features, "a feature").map((name): Fact => ({ kind: "feature", name, onAnyNode })),
    ...yaml.texts(fields.os, "os").map((name): Fact => ({ kind: "os", name })),
    ...yaml.items(fields.known_issues).map((node) => knownIssue(yaml, node)),
    ...yaml.items(fields.capabilities).map((node) => capability(yaml, node)),
  ];
  const conditions = facts.map(
    (fact): Condition => ({ fact, wanted, reason: given || `its ${step.key} step rules out this cluster` }),
  );
  if (features.includes("xpack")) conditions.push({ fact: { kind: "xpack" }, wanted: true, reason: "needs X-Pack" });
  if (features.includes("no_xpack"))
    conditions.push({ fact: { kind: "xpack" }, wanted: false, reason: "needs a cluster without X-Pack" });
  const lacking = features.find((name) => !RUNNER_FEATURES.has(name) && name !== "xpack" && name !== "no_xpack");
  const always = facts.some((fact) => fact.kind === "version" && fact.ranges.some(({ from, to }) => !from && !to));
  if (fields.awaits_fix)
    return { skip: given || `awaits a fix: ${yaml.text(fields.awaits_fix, "awaits_fix")}`, conditions };
  if (lacking) return { skip: `needs the runner feature "${lacking}"${given ? `: ${given}` : ""}`, conditions };
  return always
    ? { skip: given || "skipped on all versions", conditions: conditions.filter(({ fact }) => fact.kind !== "version") }
    : { conditions };
}

function knownIssue(yaml: YamlReader, node: Node): Fact {
  const { cluster_feature: feature, fixed_by: fixedBy } = yaml.fields(node, "a known issue", [
    "cluster_feature",
    "fixed_by",
  ]);
  if (!feature || !fixedBy) throw yaml.problem(node, "a known issue needs cluster_feature and fixed_by.");
  return {
    kind: "known-issue",
    feature: yaml.text(feature, "cluster_feature"),
    fixedBy: yaml.text(fixedBy, "fixed_by"),
  };
}

function capability(yaml: YamlReader, node: Node): Fact {
  const fields = yaml.fields(node, "a capability", ["method", "path", "parameters", "capabilities"]);
  return {
    kind: "capability",
    query: Object.entries(fields).map(([name, value]) => [name, yaml.texts(value, name).join(",")]),
  };
}
