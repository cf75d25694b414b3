import type { ApiTable } from "../api/api-table.js";
import type { Entry, Node, Tree } from "../json/node.js";
import { parseYaml } from "../json/parse-yaml.js";
import { isNumber } from "../json/value.js";
import type { MappedText } from "../text/mapped-text.js";
import { collecting, type Problem } from "../text/problem.js";
import { didYouMean } from "../text/wording.js";
import { checkPattern, slashedPattern } from "./patterns.js";
import { leadingPrerequisites } from "./prerequisites.js";
import type { Assertion, Stage, Step, StoreStep } from "./test.js";
import { readCall } from "./yaml-call.js";
import { YamlReader } from "./yaml-reader.js";

type StepReader = (yaml: YamlReader, step: Entry, apis: () => ApiTable) => Step | Step[];

const unary =
  (name: "is_true" | "is_false" | "exists" | "not_exists"): StepReader =>
  (yaml, { keySpan, value }) => {
    const path = yaml.text(value, `the path of ${name}`);
    yaml.checkPath(value);
    return { kind: "assertion", at: yaml.at(keySpan), path, assertion: { name } };
  };

const binary =
  (assertion: (expected: Tree, yaml: YamlReader) => Assertion): StepReader =>
  (yaml, { key, keySpan, value }) => {
    const { key: path, keySpan: pathSpan, value: expected } = yaml.onlyEntry(value, key);
    yaml.checkPath(pathSpan);
    return { kind: "assertion", at: yaml.at(keySpan), path, assertion: assertion(yaml.tree(expected), yaml) };
  };

const STEPS = new Map<string, StepReader>([
  ["do", readCall],
  ["set", (yaml, step) => stores(yaml, step, (path, name) => ({ name, from: { path } }))],
  ["transform_and_set", (yaml, step) => stores(yaml, step, (name, text) => ({ name, from: transformation(text) }))],
  ["match", binary(match)],
  ["matches_in_any_order", binary((expected) => ({ name: "matches_in_any_order", expected }))],
  ["close_to", binary(closeTo)],
  ...(["contains", "length", "gt", "gte", "lt", "lte", "is_after"] as const).map(
    (name) => [name, binary((expected) => ({ name, expected }))] as const,
  ),
  ...(["is_true", "is_false", "exists", "not_exists"] as const).map((name) => [name, unary(name)] as const),
  ["compare_analyzers", analyzers],
]);

/** A `startyaml` block: one list of steps. */
export function parseSteps(text: MappedText, apis: () => ApiTable, problems: Problem[]): Step[] {
  return stepLists(text, problems).flatMap(([yaml, nodes]) => readSteps(yaml, nodes, apis, problems));
}

/** A named setup. The Gradle plugin pastes it at the top of a test, so it may open with `skip` or `requires`. */
export function parseSetup(
  text: MappedText,
  apis: () => ApiTable,
  problems: Problem[],
): Pick<Stage, "steps" | "prerequisites"> {
  const lists = stepLists(text, problems).map(([yaml, nodes]) => {
    const prerequisites = leadingPrerequisites(yaml, nodes, problems);
    return { prerequisites, steps: readSteps(yaml, nodes.slice(prerequisites.length), apis, problems) };
  });
  return {
    steps: lists.flatMap(({ steps }) => steps),
    prerequisites: lists.flatMap(({ prerequisites }) => prerequisites),
  };
}

function stepLists(text: MappedText, problems: Problem[]): (readonly [YamlReader, readonly Node[]])[] {
  return (collecting(problems, () => parseYaml(text)) ?? []).map(({ root, text: parsed }) => {
    const yaml = new YamlReader(parsed);
    return [yaml, collecting(problems, () => stepNodes(yaml, root)) ?? []];
  });
}

export function stepNodes(yaml: YamlReader, list: Node): readonly Node[] {
  if (list.kind !== "list") throw yaml.problem(list, 'expected a list of steps, each starting with "- ".');
  return list.items;
}

export function readSteps(yaml: YamlReader, nodes: readonly Node[], apis: () => ApiTable, problems: Problem[]): Step[] {
  return nodes.flatMap((node) => collecting(problems, () => readStep(yaml, node, apis)) ?? []);
}

function readStep(yaml: YamlReader, node: Node, apis: () => ApiTable): Step | Step[] {
  const step = yaml.onlyEntry(node, "a step");
  const read = STEPS.get(step.key);
  if (read) return read(yaml, step, apis);
  if (step.key === "skip" || step.key === "requires") {
    throw yaml.problem(
      step.keySpan,
      `${step.key} can only be among the first steps of a named setup, or of a section in a suite.`,
    );
  }
  throw yaml.problem(step.keySpan, `unknown step "${step.key}".${didYouMean(step.key, STEPS.keys())}`);
}

function stores(
  yaml: YamlReader,
  step: Entry,
  read: (key: string, value: string) => Pick<StoreStep, "name" | "from">,
): Step[] {
  const pairs = yaml.pairs(step.value, step.key);
  if (pairs.length === 0) throw yaml.problem(step.keySpan, `${step.key} is empty.`);
  return pairs.map(([key, value]) => ({ kind: "store", at: yaml.at(step.keySpan), ...read(key, value) }));
}

function transformation(text: string): StoreStep["from"] {
  const [, user, password] = /^#base64EncodeCredentials\(([^,]+),([^,]+)\)$/.exec(text) ?? [];
  return user && password ? { credentials: [user.trim(), password.trim()] } : { text };
}

function match(expected: Tree, yaml: YamlReader): Assertion {
  const { root } = expected;
  const pattern = root.kind === "value" && typeof root.value === "string" ? slashedPattern(root.value) : undefined;
  if (pattern !== undefined && !pattern.includes("${")) checkPattern(yaml.at(root), pattern, true);
  return { name: "match", expected };
}

function closeTo({ root }: Tree, yaml: YamlReader): Assertion {
  const { value, error } = yaml.fields(root, "close_to", ["value", "error"]);
  if (!value || error?.kind !== "value" || !isNumber(error.value))
    throw yaml.problem(root, "close_to needs a value and an error, both numbers.");
  return { name: "close_to", expected: yaml.tree(value), error: error.value };
}

function analyzers(yaml: YamlReader, step: Entry): Step {
  const fields = yaml.fields(step.value, step.key, ["index", "first", "second"]);
  const field = (name: keyof typeof fields): string =>
    yaml.text(yaml.required(fields[name], step.keySpan, `compare_analyzers needs "${name}".`), name);
  return {
    kind: "analyzers",
    at: yaml.at(step.keySpan),
    index: field("index"),
    first: field("first"),
    second: field("second"),
  };
}
