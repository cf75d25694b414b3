import type { Node } from "../../json/node.js";
import { type Path, splitPath } from "../../match/difference.js";
import { slashedPattern } from "../../plan/patterns.js";
import type { ResultStep } from "../../plan/test.js";
import { compileJavaPattern, PatternError } from "../../regex/java-pattern.js";
import { noticeAt } from "../../text/problem.js";
import { eachPage } from "../rule.js";

/** A pattern that finds something in each of these is not about any response. */
const UNRELATED_TEXTS = ["\u{10FFFD}", "x", "7 ?\n"];

export const rule = eachPage(({ snippets }) =>
  snippets
    .flatMap(({ steps }) => steps)
    .flatMap((step) => {
      const problem = step.kind === "result" ? whyUnchecked(step) : undefined;
      return problem === undefined ? [] : [noticeAt(step.at, problem)];
    }),
);

function whyUnchecked({ expected, references, substitutions }: ResultStep): string | undefined {
  if (!expected || substitutions.length === 0) return undefined;
  const { root } = expected;
  const pattern = root.kind === "value" && typeof root.value === "string" ? slashedPattern(root.value) : undefined;
  if (pattern === undefined ? checksValue(root, [], references) : !matchesAnything(pattern)) return undefined;
  const left = root.kind === "map" && root.entries.length > 0 ? "only its keys are compared" : "any response passes";
  return `after its substitutions this result has no value left to check: ${left}. Narrow them, or skip it with a reason.`;
}

function checksValue(node: Node, path: Path, references: boolean): boolean {
  switch (node.kind) {
    case "any":
      return false;
    case "list":
      return (
        node.items.length === 0 || node.items.some((item, index) => checksValue(item, [...path, index], references))
      );
    case "map":
      if (node.entries.length === 0) return !node.open;
      return node.entries.some(({ key, value }) => checksValue(value, [...path, key], references));
    case "value":
      return !references || typeof node.value !== "string" || !refersToItself(node.value, path);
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
