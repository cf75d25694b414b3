import { UsageError } from "../errors.js";
import type { Entry, Node, Tree } from "../json/node.js";
import { parseYaml } from "../json/parse-yaml.js";
import { isNumber } from "../json/value.js";
import { MappedText } from "../text/mapped-text.js";
import { ProblemError } from "../text/problem.js";
import { readFile } from "../text/read-file.js";
import { lineText } from "../text/source-file.js";
import { didYouMean, pastedCharacterNote } from "../text/wording.js";
import { type ConfigFile, configSchema, keysUnder } from "./schema.js";

export interface ReadConfig {
  readonly values: ConfigFile;
  /** An error that points at the line of a key. */
  problem(path: readonly PropertyKey[], message: string): UsageError;
}

export const NO_CONFIG: ReadConfig = { values: {}, problem: (_, message) => new UsageError(message) };

/** A YAML file that the user named. Throws a UsageError. */
export function readYamlFile(file: string, name: string): Tree | undefined {
  try {
    const [tree, second] = parseYaml(MappedText.of(readFile(file, name)));
    if (second)
      throw new ProblemError(
        second.text.locate(second.root.start),
        "invalid-yaml",
        "this file may hold only one YAML document.",
      );
    return tree;
  } catch (error) {
    throw error instanceof ProblemError ? new UsageError(`${name}:${error.at.line}: ${error.message}`) : error;
  }
}

/** `name` is how messages refer to the file. Throws a UsageError that lists every problem. */
export function readConfigFile(file: string, name: string): ReadConfig {
  const tree = readYamlFile(file, name);
  if (!tree) return NO_CONFIG;
  const located = (path: readonly PropertyKey[], message: string): string => {
    const { source, line } = tree.text.locate(offsetOf(tree.root, path));
    return `${name}:${line}: ${message}${pastedCharacterNote(lineText(source, line).split(" #")[0] ?? "")}`;
  };
  const pasted = pastedPaths(tree.root).map((path) =>
    located(path, `"${path.join(".")}" was probably pasted from formatted text.`),
  );
  const parsed = configSchema.safeParse(plain(tree.root, 0));
  if (parsed.success && pasted.length === 0) {
    return { values: parsed.data, problem: (path, message) => new UsageError(located(path, message)) };
  }
  const messages = (parsed.error?.issues ?? []).flatMap((issue) => {
    if (issue.code === "unrecognized_keys")
      return issue.keys.map((key) => located([...issue.path, key], unknownKey(issue.path, key)));
    const subject = issue.path.length > 0 ? `"${issue.path.join(".")}"` : "the configuration";
    if (issue.code === "invalid_value")
      return [located(issue.path, `${subject} must be one of ${issue.values.join(", ")}.`)];
    const wanted =
      issue.code === "invalid_type" && issue.message.startsWith("Invalid") ? TYPES[issue.expected] : undefined;
    const complaint = wanted
      ? `must be ${wanted}`
      : issue.message.replace(/^Too \w+: expected number to be/, "must be");
    return [located(issue.path, `${subject} ${complaint}.`)];
  });
  throw new UsageError((messages.length > 0 ? messages : pasted).join("\n"));
}

const TYPES: Readonly<Record<string, string>> = {
  array: 'a list, such as ["a", "b"]',
  object: "keys with values",
  record: "keys with values",
  string: "text",
  boolean: "true or false",
  number: "a whole number",
  int: "a whole number",
};

function unknownKey(path: readonly PropertyKey[], key: string): string {
  const home = [[], ["cluster"], ["service"], ["lint"]].find((other) => keysUnder(other).includes(key));
  const moved = home && (home.length === 0 ? " It belongs at the top level." : ` It belongs under "${home[0]}".`);
  const advice = moved ?? (didYouMean(key, keysUnder(path)) || ` The keys are ${keysUnder(path).join(", ")}.`);
  return `unknown key "${[...path, key].join(".")}".${advice}`;
}

/** YAML takes curly quotes around a value for part of it, and a glob with those would quietly match nothing. */
function pastedPaths(node: Node, path: readonly PropertyKey[] = []): (readonly PropertyKey[])[] {
  if (node.kind === "map") return node.entries.flatMap(({ key, value }) => pastedPaths(value, [...path, key]));
  if (node.kind === "list") return node.items.flatMap((item, index) => pastedPaths(item, [...path, index]));
  return node.kind === "value" && typeof node.value === "string" && /^[“‘„].*[”’“]$|^\u00a0|\u00a0$/.test(node.value)
    ? [path]
    : [];
}

/** A key of the configuration with nothing after it counts as absent. A number such as 7.10 keeps its spelling. */
function plain(node: Node, depth: number): unknown {
  if (node.kind === "list") return node.items.map((item) => plain(item, depth + 1));
  if (node.kind === "map") {
    const entries = node.entries.map(({ key, value }) => [key, plain(value, depth + 1)] as const);
    return Object.fromEntries(entries.filter(([key, value]) => value !== null || !isKnownKey(key, depth)));
  }
  if (node.kind === "any" || !isNumber(node.value)) return node.kind === "value" ? node.value : undefined;
  const { value } = node.value;
  return String(Number(value)) === value ? Number(value) : value;
}

function isKnownKey(key: string, depth: number): boolean {
  return (
    depth === 0
      ? keysUnder([])
      : depth === 1
        ? ["cluster", "service", "lint"].flatMap((section) => keysUnder([section]))
        : []
  ).includes(key);
}

function offsetOf(root: Node, path: readonly PropertyKey[]): number {
  let [node, offset]: [Node | undefined, number] = [root, root.start];
  for (const part of path) {
    const entry: Entry | undefined = node?.kind === "map" ? node.entries.find(({ key }) => key === part) : undefined;
    node = node?.kind === "list" ? node.items[Number(part)] : entry?.value;
    offset = entry?.keySpan.start ?? node?.start ?? offset;
  }
  return offset;
}
