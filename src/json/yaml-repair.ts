import { CST, Lexer } from "yaml";
import { LIMITS } from "../limits.js";
import type { MappedText, Replacement } from "../text/mapped-text.js";
import { ProblemError } from "../text/problem.js";
import { counted } from "../text/wording.js";

/** Each repair reads the text again. */
const MOST_REPAIRED_CHARACTERS = 8_000_000;

/**
 * Holds YAML against the limits before the parser sees it, and indents the lines of a `{...}`, `[...]` or quoted
 * string that strict YAML finds indented too little: the reference's parser accepts those.
 */
export function prepareYaml(original: MappedText): MappedText {
  let yaml = original;
  let last = -1;
  for (let read = 0; ; read += yaml.text.length) {
    const start = firstCutOff(yaml);
    if (start === undefined || start <= last || read > MOST_REPAIRED_CHARACTERS) return yaml;
    yaml = yaml.replace(indentation(yaml.text, start));
    last = start;
  }
}

/** The start of the first collection or string that the lexer ended early. */
function firstCutOff(yaml: MappedText): number | undefined {
  let offset = 0;
  let tokens = 0;
  let depth = 0;
  let outermost = 0;
  let cutOff: number | undefined;
  let plain = false;
  for (const token of new Lexer().lex(yaml.text)) {
    const type: CST.TokenType | null = plain ? null : CST.tokenType(token);
    plain = type === "scalar";
    if (type === "flow-map-start" || type === "flow-seq-start") {
      if (depth++ === 0) outermost = offset;
    } else if (type === "flow-map-end" || type === "flow-seq-end") {
      depth = Math.max(0, depth - 1);
    } else if (type === "flow-error-end") {
      cutOff ??= outermost;
      depth = 0;
    } else if (type?.endsWith("quoted-scalar") && (token.length < 2 || token.at(-1) !== token[0])) {
      cutOff ??= depth > 0 ? outermost : offset;
    }
    if (depth > LIMITS.nesting) throw tooDeep(yaml, offset);
    // The parser builds a quoted string a character at a time.
    tokens += type?.endsWith("quoted-scalar") ? Math.ceil(token.length / 12) : 1;
    if (tokens > LIMITS.yamlTokens) {
      throw new ProblemError(
        yaml.locate(offset),
        "over-limit",
        `this YAML has more than the limit of ${counted(LIMITS.yamlTokens, "token")}.`,
      );
    }
    if (type !== "scalar" && type !== "doc-mode" && type !== "flow-error-end") offset += token.length;
  }
  return cutOff;
}

export function tooDeep(yaml: MappedText, offset: number): ProblemError {
  return new ProblemError(
    yaml.locate(offset),
    "over-limit",
    `this is nested deeper than the limit of ${LIMITS.nesting} levels.`,
  );
}

/** Moves the further lines of the collection or string at `start` to the right of it. */
function indentation(text: string, start: number): Replacement[] {
  const margin = " ".repeat(Math.min(start - text.lastIndexOf("\n", start), 200));
  const breaks: Replacement[] = [];
  let depth = 0;
  let quote = "";
  for (let at = start; at < text.length; at++) {
    const char = text.charAt(at);
    const before = text.charAt(at - 1);
    if (char === "\n") breaks.push({ start: at + 1, end: at + 1, parts: [margin] });
    if (quote) {
      if (char === "\\" && quote === '"' && text[at + 1] !== "\n") at++;
      else if (char === quote && quote === "'" && text[at + 1] === "'") at++;
      else if (char === quote) quote = "";
    } else if ((char === '"' || char === "'") && (at === start || /[\s,:[{]/.test(before))) quote = char;
    else if (char === "#" && /\s/.test(before)) at = Math.max(at, text.indexOf("\n", at) - 1);
    else if (char === "{" || char === "[") depth++;
    else if (char === "}" || char === "]") depth--;
    if (depth === 0 && !quote) return breaks;
    if (breaks.length * margin.length > MOST_REPAIRED_CHARACTERS) break;
  }
  return [];
}
