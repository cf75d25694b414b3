import { ProblemError } from "../../text/problem.js";

export interface Token {
  readonly kind: "string" | "word" | "mark";
  /** Of a string, what stands between its quotes. */
  readonly text: string;
  /** Of a string in which nothing is interpolated. */
  readonly value?: string;
  readonly line: number;
}

const SKIPPED = /[ \t\f]+|\\\n|\/\/[^\n]*|\/\*[\s\S]*?\*\//y;
/** In Groovy, `getSetups()` is the property `setups`. */
const GETTER = /get[A-Z]\w*\(\)/y;
const WORD = /[\w$]+/y;
const MARK = /[-+*=!<>]=|<<|->|[\s\S]/y;
const QUOTE = /'''|"""|['"]/y;
const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", s: " ", "\n": "" };

/** The tokens of a Groovy script whose lines end in `\n`, which is a mark too. Throws a ProblemError. */
export function tokensOf(script: string, file: string): Token[] {
  const tokens: Token[] = [];
  let offset = 0;
  let line = 1;
  const at = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = offset;
    return pattern.exec(script)?.[0];
  };
  const next = (): string => {
    const skipped = at(SKIPPED);
    if (skipped) return skipped;
    const last = tokens.at(-1);
    const isSlashy = script[offset] === "/" && last?.kind === "mark" && "(,=~[:".includes(last.text);
    const quote = isSlashy ? "/" : at(QUOTE);
    if (quote) {
      const text = stringAt(script, offset + quote.length, quote);
      if (text === undefined) throw new ProblemError({ file, line }, "unreadable-build", "this string is never closed");
      tokens.push({ kind: "string", text, value: stringValue(text, quote), line });
      return quote + text + quote;
    }
    const getter = at(GETTER);
    if (getter) {
      tokens.push({ kind: "word", text: getter.charAt(3).toLowerCase() + getter.slice(4, -2), line });
      return getter;
    }
    const word = at(WORD);
    const text = word ?? at(MARK) ?? "";
    tokens.push({ kind: word ? "word" : "mark", text, line });
    return text;
  };
  while (offset < script.length) {
    const read = next();
    offset += read.length;
    line += read.split("\n").length - 1;
  }
  return tokens;
}

function stringAt(script: string, start: number, quote: string): string | undefined {
  let depth = 0;
  for (let offset = start; offset < script.length; offset++) {
    const character = script[offset];
    if (character === "\\") offset++;
    else if (depth === 0 && script.startsWith(quote, offset)) return script.slice(start, offset);
    else if (depth === 0 && character === "\n" && quote.length === 1) return undefined;
    else if (character === "{" && (depth > 0 || (quote[0] === '"' && opensCode(script, offset)))) depth++;
    else if (character === "}" && depth > 0) depth--;
  }
  return undefined;
}

function opensCode(script: string, brace: number): boolean {
  return script[brace - 1] === "$" && script[brace - 2] !== "\\";
}

function stringValue(text: string, quote: string): string | undefined {
  if (quote === "/" || (quote[0] === '"' && text.replace(/\\[\s\S]/g, "").includes("$"))) return undefined;
  return text.replace(
    /\\(?:u([\da-fA-F]{4})|([0-3]?[0-7]{1,2})|([\s\S]))/g,
    (_, hex?: string, octal?: string, other = "") => {
      if (hex ?? octal) return String.fromCharCode(hex ? Number.parseInt(hex, 16) : Number.parseInt(octal ?? "", 8));
      return ESCAPES[other] ?? other;
    },
  );
}
