import { LosslessNumber } from "lossless-json";
import { LIMITS } from "../limits.js";
import { counted, pastedCharacterNote, shortened } from "../text/wording.js";

export class JsonError extends Error {
  constructor(
    readonly offset: number,
    message: string,
    /**
     * `unfinished`: the text ended inside a value. `pasted`: it is at a curly quote or its like.
     * `final`: no more lenient reading would accept it.
     */
    readonly kind: "syntax" | "unfinished" | "pasted" | "final" = "syntax",
  ) {
    super(message);
  }
}

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
const WORD = /(?:true|false|null)\b/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const ESCAPES = new RegExp(ESCAPE.source, "g");

/** The value of the text between triple quotes. As in the reference, JSON's escapes work there too. */
export function tripleQuoted(raw: string): string {
  return raw.replace(ESCAPES, (sequence) => JSON.parse(`"${sequence}"`));
}

/** The tokens of JSON, for the parser of pages and the parser of responses. */
export class JsonScanner {
  /** Read so far. Texts that share a limit carry it from one to the next. */
  values = 0;

  constructor(
    readonly text: string,
    public offset = 0,
  ) {}

  /** The next character that is not white space, or "" at the end. */
  peek(): string {
    let code = this.text.charCodeAt(this.offset);
    while (code === 32 || code === 10 || code === 9 || code === 13) code = this.text.charCodeAt(++this.offset);
    return this.text.charAt(this.offset);
  }

  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const token = pattern.exec(this.text)?.[0];
    if (token !== undefined) this.offset += token.length;
    return token;
  }

  /** Counts a value against the limits. */
  enter(depth: number): void {
    if (depth > LIMITS.nesting) {
      throw new JsonError(this.offset, `it is nested deeper than the limit of ${LIMITS.nesting} levels.`, "final");
    }
    if (++this.values > LIMITS.values) {
      throw new JsonError(this.offset, `it has more than the limit of ${counted(LIMITS.values, "value")}.`, "final");
    }
  }

  scalar(): string | boolean | null | LosslessNumber {
    if (this.text[this.offset] === '"') return this.string();
    const number = this.take(NUMBER);
    if (number !== undefined) return new LosslessNumber(number);
    const word = this.take(WORD);
    if (word === undefined) throw this.expected("a value");
    return word === "null" ? null : word === "true";
  }

  string(): string {
    const { text, offset: start } = this;
    if (text[start] !== '"') throw this.expected("a key in double quotes");
    let escaped = false;
    for (this.offset++; text[this.offset] !== '"'; ) {
      const code = text.charCodeAt(this.offset);
      if (code === 92) {
        escaped = true;
        if (this.take(ESCAPE)) continue;
        throw new JsonError(
          this.offset,
          `\\${text.charAt(this.offset + 1)} is not an escape. Write \\\\ for a backslash.`,
        );
      }
      if (code >= 32) this.offset++;
      else if (code === 10 || Number.isNaN(code)) {
        const note = pastedCharacterNote(text.slice(start, this.offset));
        throw new JsonError(
          start,
          `this string is not closed on its line.${note || ' Use """ for one of several lines.'}`,
          note ? "pasted" : "syntax",
        );
      } else throw new JsonError(this.offset, "a string holds a raw tab or control character. Write it as an escape.");
    }
    this.offset++;
    return escaped ? JSON.parse(text.slice(start, this.offset)) : text.slice(start + 1, this.offset - 1);
  }

  expected(what: string): JsonError {
    if (this.offset >= this.text.length)
      return new JsonError(this.offset, `it ends where ${what} should be.`, "unfinished");
    const found = this.text.slice(this.offset, this.offset + 40).split("\n")[0] ?? "";
    const note = pastedCharacterNote(found.charAt(0));
    return new JsonError(
      this.offset,
      `expected ${what}, found \`${shortened(found, 24)}\`.${note}`,
      note ? "pasted" : "syntax",
    );
  }
}
