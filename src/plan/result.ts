import { JsonError, tripleQuoted } from "../json/json-scanner.js";
import type { Tree } from "../json/node.js";
import { JsonParser, type JsonSyntax } from "../json/parse-json.js";
import { parseYaml } from "../json/parse-yaml.js";
import type { MappedText } from "../text/mapped-text.js";
import { ProblemError } from "../text/problem.js";
import { checkPattern, slashedPattern } from "./patterns.js";
import { tripleQuoteDifferences } from "./sent-differently.js";
import type { Doubt } from "./test.js";

const MARKED: JsonSyntax = { bareReferences: true, trailingCommas: true };
const INFERRED: JsonSyntax = {
  comments: true,
  hashComments: true,
  trailingCommas: true,
  cutShort: true,
  rawTripleQuotes: true,
};

/** What a result block expects, or undefined for an empty one. Adds to `doubts`. Throws a ProblemError. */
export function parseResult(text: MappedText, inferred: boolean, doubts: Doubt[] = []): Tree | undefined {
  const trimmed = text.text.trim();
  if (trimmed === "" || trimmed === "/") return undefined;
  const start = text.text.indexOf(trimmed);
  const pattern = slashedPattern(trimmed);
  if (pattern !== undefined) {
    if (!pattern.includes("${")) checkPattern(text.locate(start), pattern, true);
    return { root: { kind: "value", value: trimmed, start, end: start + trimmed.length }, text };
  }
  try {
    const tree = { root: new JsonParser(text.text, inferred ? INFERRED : MARKED).document(), text };
    if (!inferred) doubts.push(...tripleQuoteDifferences(tree));
    return tree;
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    // Curly quotes would be read as unquoted words, and then differ from the response in ways that are hard to see.
    const lenient = !inferred && error.kind !== "final" && error.kind !== "pasted";
    const tree = lenient ? asYaml(text) : undefined;
    if (tree) {
      const message = `this result is not JSON, and passes only because it is read as YAML: ${error.message} No server answers so, and newer Gradle plugins refuse it.`;
      doubts.push({ at: text.locate(error.offset), code: "lenient-result", message });
      return tree;
    }
    const advice = inferred || /^[{["]/.test(trimmed) ? "" : " For a text response, add TESTRESPONSE[non_json].";
    const at = text.locate(error.kind === "unfinished" ? start : error.offset);
    throw new ProblemError(
      at,
      "invalid-result",
      `this result ${error.kind === "final" ? "cannot be compared" : "is not JSON"}: ${error.message}${advice}`,
    );
  }
}

/** The reference reads a result as YAML, so pages get away with unquoted words and single quotes. */
function asYaml(text: MappedText): Tree | undefined {
  const strings = Array.from(text.text.matchAll(/"""([\s\S]*?)"""/g), ({ 0: whole, 1: raw = "", index }) => ({
    start: index,
    end: index + whole.length,
    parts: [JSON.stringify(tripleQuoted(raw))],
  }));
  try {
    const trees = parseYaml(text.replace(strings), { ellipsis: true });
    // YAML takes a `...` or `---` at the start of a line for the end of its document.
    return trees.length === 1 && !/^(\.\.\.|---)(\s|$)/m.test(text.text) ? trees[0] : undefined;
  } catch (error) {
    if (error instanceof ProblemError && error.code !== "over-limit") return undefined;
    throw error;
  }
}
