import { LIMITS } from "../../limits.js";
import { ProblemError } from "../../text/problem.js";

export interface Token {
  readonly kind: "string" | "word" | "mark";
  /** "" for a string. */
  readonly text: string;
  /** Of a string: its text, and the tokens of each value that is put into it. */
  readonly parts?: readonly (string | readonly Token[])[];
  readonly line: number;
}

const SKIPPED = /[ \t\f]+|\\\n|\/\/[^\n]*|\/\*[\s\S]*?\*\//y;
const WORD = /[\w$]+/y;
const MARK = /\.\.<?|\+\+|--|&&|\|\||[-+*/%=!<>]=|<<|->|\?[:.]|[\s\S]/y;
const QUOTE = /'''|"""|['"]/y;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|([0-3]?[0-7]{1,2})|([\s\S]))/y;
const REFERENCE = /\$([A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*)/y;
const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", s: " ", "\n": "" };
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** The tokens of a Groovy script. A line's end is a mark too, and brackets are in pairs. Throws a ProblemError. */
export function tokensOf(script: string, file: string): Token[] {
  return new Scanner(script.replace(/\r\n?/g, "\n"), file).tokens(0);
}

class Scanner {
  private offset = 0;
  private line = 1;

  constructor(
    private readonly script: string,
    private readonly file: string,
  ) {}

  /** Inside a string, at a `depth` above 0, they end at the `}` that closes the value. */
  tokens(depth: number): Token[] {
    const tokens: Token[] = [];
    const open: Token[] = [];
    while (this.offset < this.script.length) {
      if (this.take(SKIPPED)) continue;
      const token = this.token(tokens.at(-1), depth + open.length);
      if (token.text in CLOSERS && token.kind === "mark") open.push(token);
      else if (Object.values(CLOSERS).includes(token.text)) {
        if (open.length === 0 && depth > 0 && token.text === "}") return tokens;
        if (CLOSERS[open.pop()?.text ?? ""] !== token.text)
          throw this.error(token.line, `this ${token.text} closes nothing`);
      }
      tokens.push(token);
    }
    if (open[0]) throw this.error(open[0].line, `this ${open[0].text} is never closed`);
    return tokens;
  }

  private token(last: Token | undefined, depth: number): Token {
    const { line } = this;
    if (depth > LIMITS.nesting)
      throw this.error(line, `it is nested deeper than the limit of ${LIMITS.nesting} levels`);
    const mayBeSlashy = last?.kind === "mark" && "(,=~[:".includes(last.text);
    const quote = (this.take(QUOTE) ?? (mayBeSlashy ? this.take(/\//y) : undefined))?.[0];
    if (quote) return { kind: "string", text: "", parts: this.parts(quote, depth), line };
    const word = this.take(WORD)?.[0];
    return word ? { kind: "word", text: word, line } : { kind: "mark", text: this.take(MARK)?.[0] ?? "", line };
  }

  private parts(quote: string, depth: number): (string | Token[])[] {
    const { line } = this;
    const parts: (string | Token[])[] = [];
    let text = "";
    while (!this.script.startsWith(quote, this.offset)) {
      if (this.offset >= this.script.length || (quote.length === 1 && this.script[this.offset] === "\n"))
        throw this.error(line, "this string is never closed");
      const value = quote[0] === "'" ? undefined : this.value(depth);
      if (value) parts.push(text, value);
      text = value ? "" : text + this.characters(quote);
    }
    this.offset += quote.length;
    return [...parts, text];
  }

  private value(depth: number): Token[] | undefined {
    if (this.take(/\$\{/y)) return this.tokens(depth + 1);
    const { line } = this;
    const words = this.take(REFERENCE)?.[1]?.split(/(\.)/);
    return words?.map((text) => ({ kind: text === "." ? "mark" : "word", text, line }));
  }

  private characters(quote: string): string {
    if (quote === "/" && this.take(/\\\//y)) return "/";
    const [, hex, octal, other] = (quote === "/" ? undefined : this.take(ESCAPE)) ?? [];
    if (hex ?? octal) return String.fromCharCode(hex ? Number.parseInt(hex, 16) : Number.parseInt(octal ?? "", 8));
    return other === undefined ? (this.take(/[^\\$'"/\n]+|[\s\S]/y)?.[0] ?? "") : (ESCAPES[other] ?? other);
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.script) ?? undefined;
    this.offset += match?.[0].length ?? 0;
    this.line += (match?.[0].split("\n").length ?? 1) - 1;
    return match;
  }

  private error(line: number, message: string): ProblemError {
    return new ProblemError({ file: this.file, line }, "unreadable-build", message);
  }
}
