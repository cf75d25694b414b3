import type { Node, Tree } from "../json/node.js";
import { type Path, splitPath } from "../match/difference.js";
import type { MatchRules } from "../match/match.js";
import { compileJavaPattern, PatternError } from "../regex/java-pattern.js";
import { slashedPattern } from "./patterns.js";
import type { Step, Test } from "./test.js";

/** From the most that a test can compare to the least. */
const PROOFS = ["values", "shape", "status"] as const;
export type Proof = (typeof PROOFS)[number];

/** A pattern that finds something in each of these is not about any response. */
const UNRELATED_TEXTS = ["\u{10FFFD}", "x", "7 ?\n"];

/** The most that the test's own examples compare. */
export function proofOf({ stages }: Test, rules: MatchRules): Proof {
  const found = stages
    .flatMap(({ role, steps }) => (role === "example" ? steps : []))
    .map((step) => proofOfStep(step, rules));
  return PROOFS.find((proof) => found.includes(proof)) ?? "status";
}

function proofOfStep(step: Step, rules: MatchRules): Proof {
  if (step.kind === "assertion" || step.kind === "analyzers") return "values";
  return step.kind === "result" && step.expected ? proofOfResult(step.expected, step.references, rules) : "status";
}

export function proofOfResult({ root }: Tree, references: boolean, { volatile, shape }: MatchRules = {}): Proof {
  const pattern = root.kind === "value" && typeof root.value === "string" ? slashedPattern(root.value) : undefined;
  if (pattern !== undefined) return matchesAnything(pattern) ? "status" : "values";
  const isFree = (node: Node, path: Path): boolean =>
    (path.length > 0 && volatile?.(path) === true) ||
    (references && node.kind === "value" && typeof node.value === "string" && refersToItself(node.value, path));
  if (checksValue(root, [], isFree)) return shape ? "shape" : "values";
  return root.kind === "map" && root.entries.length > 0 ? "shape" : "status";
}

function checksValue(node: Node, path: Path, isFree: (node: Node, path: Path) => boolean): boolean {
  if (isFree(node, path)) return false;
  switch (node.kind) {
    case "any":
      return false;
    case "list":
      return node.items.length === 0 || node.items.some((item, index) => checksValue(item, [...path, index], isFree));
    case "map":
      if (node.entries.length === 0) return !node.open;
      return node.entries.some(({ key, value }) => checksValue(value, [...path, key], isFree));
    case "value":
      return true;
  }
}

function refersToItself(text: string, path: Path): boolean {
  const reference = /^\$\{(.*)\}$/s.exec(text)?.[1] ?? (text.startsWith("$") ? text.slice(1) : "");
  const [name, ...parts] = splitPath(reference);
  if (name !== "body") return false;
  if (parts.length === 1 && parts[0] === "$_path") return true;
  return parts.length === path.length && parts.every((part, index) => part === String(path[index]));
}

function matchesAnything(source: string): boolean {
  try {
    const pattern = compileJavaPattern(source, { comments: true });
    return UNRELATED_TEXTS.every((text) => pattern.find(text));
  } catch (error) {
    // One that holds references is a pattern only once a run has replaced them.
    if (error instanceof PatternError) return false;
    throw error;
  }
}
