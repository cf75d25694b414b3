import { type ApiTable, hasMethodParameter } from "../api/api-table.js";
import { JsonError } from "../json/json-scanner.js";
import type { Entry, Node, Tree } from "../json/node.js";
import { JsonParser } from "../json/parse-json.js";
import type { MappedText } from "../text/mapped-text.js";
import { ProblemError } from "../text/problem.js";
import { didYouMean } from "../text/wording.js";
import { readCatch } from "./catch.js";
import { checkPattern } from "./patterns.js";
import { isRequestLine, type RequestLine, readTarget } from "./request-line.js";
import type { ExpectedWarning, NodeSelector, RequestStep } from "./test.js";
import { readVersionRanges } from "./versions.js";
import { isNull, type YamlReader } from "./yaml-reader.js";

const WARNING_KEYS = ["warnings", "allowed_warnings", "warnings_regex", "allowed_warnings_regex"] as const;
const OPTIONS: readonly string[] = ["catch", "headers", "node_selector", ...WARNING_KEYS];

/** A `do` step. */
export function readCall(yaml: YamlReader, step: Entry, apis: () => ApiTable): RequestStep {
  const entries = yaml.entries(step.value, "do");
  const option = (name: string): Node | undefined => entries.find(({ key }) => key === name)?.value;
  const [call, second] = entries.filter(({ key }) => !OPTIONS.includes(key));
  if (!call) throw yaml.problem(step.keySpan, "this do names no API.");
  if (second) {
    const advice = didYouMean(second.key, OPTIONS) || didYouMean(call.key, OPTIONS) || " Check the indentation.";
    throw yaml.problem(
      second.keySpan,
      `a do makes one call, and this one has "${call.key}" and "${second.key}".${advice}`,
    );
  }
  const given = new Map(yaml.entries(call.value, `the arguments of ${call.key}`).map(({ key, value }) => [key, value]));
  const body = yaml.items(given.get("body")).flatMap((item) => bodyValues(yaml, item));
  const ignore = yaml.texts(given.get("ignore"), "ignore").flatMap((statuses) => statuses.split(",").map(Number));
  if (ignore.some(Number.isNaN)) throw yaml.problem(call.keySpan, "ignore takes HTTP statuses, such as 404.");
  const values = new Map<string, string>();
  for (const [name, node] of given) {
    const absent = name === "body" || name === "ignore" || yaml.items(node).length === 0;
    if (!absent) values.set(name, yaml.texts(node, `"${name}"`).join(","));
  }
  const caught = option("catch");
  const expectedError = caught && !isNull(caught) ? readCatch(yaml.text(caught, "catch"), yaml.at(caught)) : undefined;
  const unsent: RequestLine = { method: "GET", path: [call.key], query: [] };
  const line =
    expectedError?.kind === "param"
      ? unsent
      : call.key === "raw"
        ? rawLine(yaml, call, values)
        : apiLine(yaml, call, values, apis(), body.length > 0);
  const selector = option("node_selector");
  return {
    kind: "request",
    at: yaml.at(call.keySpan),
    ...line,
    syntax: call.key === "raw" ? "console" : "api",
    headers: yaml.pairs(option("headers"), "headers"),
    body,
    references: true,
    catch: expectedError,
    ignore,
    warnings: WARNING_KEYS.flatMap((key) => warningsOf(yaml, key, option(key))),
    checkShards: false,
    nodeSelector: selector && readNodeSelector(yaml, selector),
    written: "step",
  };
}

function rawLine(yaml: YamlReader, call: Entry, values: ReadonlyMap<string, string>): RequestLine {
  const [method, target] = [values.get("method"), values.get("path")];
  if (method === undefined || !isRequestLine(method) || target === undefined) {
    throw yaml.problem(call.keySpan, "raw needs a method, such as GET, and a path.");
  }
  const { path, query } = readTarget(target, yaml.at(call.keySpan));
  const further = [...values].filter(([name]) => name !== "method" && name !== "path");
  return { method: method.toUpperCase(), path, query: [...query, ...further] };
}

function apiLine(
  yaml: YamlReader,
  call: Entry,
  given: ReadonlyMap<string, string>,
  apis: ApiTable,
  hasBody: boolean,
): RequestLine {
  const paths = apis.get(call.key);
  if (!paths) {
    const advice = didYouMean(call.key, [...apis.keys(), ...OPTIONS]) || ' Use raw, or add its spec under "apiSpec".';
    throw yaml.problem(call.keySpan, `no API named "${call.key}".${advice}`, "unknown-api");
  }
  const method = hasMethodParameter(call.key) ? undefined : given.get("method")?.toUpperCase();
  const values = new Map([...given].filter(([name]) => name !== "method" || method === undefined));
  const usable = paths.filter(({ methods }) => method === undefined || methods.includes(method));
  if (usable.length === 0) {
    const known = [...new Set(paths.flatMap(({ methods }) => methods))].join(", ");
    throw yaml.problem(call.keySpan, `${call.key} does not take the method ${method}. It takes ${known}.`);
  }
  const [best] = usable
    .map((api) => ({ ...api, parts: Array.from(api.path.matchAll(/\{(\w+)\}/g), ([, name = ""]) => name) }))
    .filter(({ parts }) => parts.every((part) => values.has(part)))
    .sort((a, b) => b.parts.length - a.parts.length);
  if (!best) {
    throw yaml.problem(
      call.keySpan,
      `${call.key} lacks an argument for each of its paths: ${paths.map(({ path }) => path).join(", ")}.`,
    );
  }
  const segments = best.path.replace(/^\//, "").split("/");
  const filled = segments.map((segment) => segment.replace(/\{(\w+)\}/g, (_, name: string) => values.get(name) ?? ""));
  return {
    method: method ?? best.methods.find((name) => (name === "GET") !== hasBody) ?? best.methods[0] ?? "GET",
    // An empty first argument would give `//_search`, which names a host.
    path: filled[0] === "" && filled.length > 1 ? filled.slice(1) : filled,
    query: [...values].filter(([name]) => !best.parts.includes(name)),
  };
}

/** By YAML file, since all the bodies in one share the limit. */
const valuesRead = new WeakMap<MappedText, number>();

/** A string stands for the JSON values in it, unless it is a reference to a whole body. */
function bodyValues(yaml: YamlReader, node: Node): Tree[] {
  if (node.kind !== "value" || typeof node.value !== "string" || node.value.startsWith("$")) return [yaml.tree(node)];
  const text = yaml.yaml.trace(node.value, node);
  const parser = new JsonParser(text.text, { comments: true });
  parser.values = valuesRead.get(yaml.yaml) ?? 0;
  const values: Tree[] = [];
  try {
    while (parser.peek() !== "") values.push({ root: parser.node(), text });
  } catch (error) {
    throw error instanceof JsonError
      ? new ProblemError(text.locate(error.offset), "invalid-body", `this body is not JSON: ${error.message}`)
      : error;
  } finally {
    valuesRead.set(yaml.yaml, parser.values);
  }
  return values;
}

function warningsOf(yaml: YamlReader, key: (typeof WARNING_KEYS)[number], node: Node | undefined): ExpectedWarning[] {
  return yaml.items(node).map((item) => {
    const warning = {
      text: yaml.text(item, "a warning"),
      isPattern: key.endsWith("_regex"),
      required: !key.startsWith("allowed"),
    };
    if (warning.isPattern) checkPattern(yaml.at(item), warning.text);
    return warning;
  });
}

function readNodeSelector(yaml: YamlReader, node: Node): NodeSelector {
  const { version, attribute } = yaml.fields(node, "node_selector", ["version", "attribute"]);
  const ranges = version ? yaml.text(version, "version") : "current";
  // Later editions name the two sides of an upgrade, and here every node is both.
  const anyVersion = !version || ranges === "current" || ranges === "original";
  return {
    versions: anyVersion ? undefined : readVersionRanges(ranges, yaml.at(version)),
    attributes: yaml.pairs(attribute, "attribute"),
  };
}
