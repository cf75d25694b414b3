import { isNumber as isJsonNumber, LosslessNumber } from "lossless-json";
import * as YAML from "yaml";
import { LIMITS } from "../limits.js";
import type { Code } from "../text/codes.js";
import type { MappedText, Span } from "../text/mapped-text.js";
import { ProblemError } from "../text/problem.js";
import { lineText } from "../text/source-file.js";
import { counted, pastedCharacterNote } from "../text/wording.js";
import type { Entry, Node, Tree } from "./node.js";
import { toText, type Value } from "./value.js";
import { prepareYaml, tooDeep } from "./yaml-repair.js";

export interface YamlSyntax {
  /** An unquoted `...` is any value, or any further keys or items. */
  readonly ellipsis?: boolean;
}

/** One tree for each document that is not empty. Dates stay strings. Throws a ProblemError. */
export function parseYaml(original: MappedText, syntax: YamlSyntax = {}): Tree[] {
  const text = prepareYaml(original);
  const converter = new Converter(text, syntax);
  return documentsOf(text).flatMap((document) => {
    // The reference's parser takes `"a"# comment`.
    const error = document.errors.find(({ message }) => !message.startsWith("Comments must be separated"));
    if (error?.message.includes("call stack")) throw tooDeep(text, error.pos[0]);
    if (error) {
      const at = text.locate(error.pos[0]);
      const line = lineText(at.source, at.line);
      const note = line.startsWith("```") ? " Remove the Markdown fence around it." : pastedCharacterNote(line);
      throw new ProblemError(at, "invalid-yaml", `this is not valid YAML: ${error.message}.${note}`);
    }
    const root = converter.node(document.contents, 0, { start: 0, end: 0 });
    return root.kind === "value" && root.start === root.end ? [] : [{ root, text }];
  });
}

function documentsOf(yaml: MappedText): YAML.Document.Parsed[] {
  try {
    // The library's check for doubled keys takes quadratic time, so the Converter makes it.
    return YAML.parseAllDocuments(yaml.text, {
      schema: "core",
      intAsBigInt: true,
      uniqueKeys: false,
      prettyErrors: false,
    });
  } catch (error) {
    throw error instanceof RangeError ? tooDeep(yaml, 0) : error;
  }
}

class Converter {
  private readonly anchors = new Map<string, { node: Node; values: number; height: number }>();
  private values = 0;
  private aliases = 0;
  private deepest = 0;

  constructor(
    private readonly yaml: MappedText,
    private readonly syntax: YamlSyntax,
  ) {}

  /** `absent` is where a value that was left out would stand. */
  node(parsed: unknown, depth: number, absent: Span): Node {
    if (!YAML.isNode(parsed)) return { kind: "value", value: null, ...absent };
    const span = parsed.range ? { start: parsed.range[0], end: parsed.range[1] } : absent;
    if (YAML.isAlias(parsed)) return this.alias(parsed.source, depth, span);
    const [values, deepest] = [this.values, this.deepest];
    this.deepest = 0;
    this.count(1, depth, span);
    const node = this.content(parsed, depth, span);
    if (parsed.anchor)
      this.anchors.set(parsed.anchor, { node, values: this.values - values, height: this.deepest - depth });
    this.deepest = Math.max(this.deepest, deepest);
    return node;
  }

  private content(parsed: YAML.Scalar | YAML.YAMLMap | YAML.YAMLSeq, depth: number, span: Span): Node {
    if (YAML.isSeq(parsed)) {
      return { kind: "list", items: parsed.items.map((item) => this.node(item, depth + 1, span)), ...span };
    }
    if (YAML.isMap(parsed)) return this.map(parsed, depth, span);
    if (this.syntax.ellipsis && parsed.type === "PLAIN" && parsed.value === "...") return { kind: "any", ...span };
    return { kind: "value", value: scalarValue(parsed), ...span };
  }

  private map(parsed: YAML.YAMLMap, depth: number, span: Span): Node {
    const entries = new Map<string, Entry>();
    let open = false;
    for (const pair of parsed.items) {
      const name = this.node(pair.key, depth + 1, span);
      if (name.kind === "any") {
        open = true;
        continue;
      }
      if (name.kind !== "value") throw this.problem(name, "a key must be text, not a list or an object.");
      const key = YAML.isScalar(pair.key) ? (pair.key.source ?? "") : toText(name.value);
      if (entries.has(key)) throw this.problem(name, `the key "${key}" stands twice in one object.`);
      const keySpan = { start: name.start, end: name.end };
      entries.set(key, { key, keySpan, value: this.node(pair.value, depth + 1, { start: name.end, end: name.end }) });
    }
    return { kind: "map", entries: [...entries.values()], open, ...span };
  }

  private alias(name: string, depth: number, span: Span): Node {
    const anchor = this.anchors.get(name);
    if (!anchor)
      throw this.problem(span, `the alias *${name} has no anchor before it. Put text that starts with * in quotes.`);
    if (++this.aliases > LIMITS.yamlAliases) {
      throw this.problem(
        span,
        `this YAML has more than the limit of ${counted(LIMITS.yamlAliases, "alias", "aliases")}.`,
        "over-limit",
      );
    }
    // A long string weighs more than one value each time it is repeated.
    const weight = anchor.values + Math.floor((anchor.node.end - anchor.node.start) / 16);
    this.count(weight, depth + anchor.height, span);
    return anchor.node;
  }

  private count(values: number, depth: number, span: Span): void {
    this.values += values;
    this.deepest = Math.max(this.deepest, depth);
    if (depth > LIMITS.nesting) throw tooDeep(this.yaml, span.start);
    if (this.values > LIMITS.values) {
      throw this.problem(
        span,
        `with its aliases, this YAML grows past the limit of ${counted(LIMITS.values, "value")}.`,
        "over-limit",
      );
    }
  }

  private problem(span: Span, message: string, code: Code = "invalid-yaml"): ProblemError {
    return new ProblemError(this.yaml.locate(span.start), code, message);
  }
}

function scalarValue({ value, source = "" }: YAML.Scalar): Value {
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value !== "number" && typeof value !== "bigint") return source;
  if (isJsonNumber(source)) return new LosslessNumber(source);
  if (typeof value === "bigint") return new LosslessNumber(String(value));
  if (!Number.isFinite(value)) return source;
  return new LosslessNumber(/[.e]/.test(String(value)) ? String(value) : `${value}.0`);
}
