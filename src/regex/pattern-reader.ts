import { type CharSet, codeOf } from "./char-set.js";
import { PatternError, PatternLimitError } from "./pattern-error.js";
import type { Flags } from "./syntax.js";

/** A class such as \p{L} has some 700 ranges, so a short pattern can stand for very many. */
const MAX_RANGES = 20_000;

/** A cursor over a pattern's code points. The end of the pattern reads as "". */
export class PatternReader {
  flags: Flags;
  ranges = 0;
  private readonly text: string;
  private readonly lastSurrogate: number;
  private position = 0;

  constructor(source: string, flags: Flags) {
    this.text = expandQuotes(source);
    this.lastSurrogate = this.text.search(/[\ud800-\udfff][^\ud800-\udfff]*$/);
    this.flags = flags;
  }

  /** The next character, even if comments mode would pass over it. */
  peekRaw(): string {
    const code = this.text.codePointAt(this.position);
    return code === undefined ? "" : String.fromCodePoint(code);
  }

  takeRaw(): string {
    const char = this.peekRaw();
    this.position += char.length;
    return char;
  }

  /** In comments mode Java passes over white space nearly everywhere: in classes, counts and escapes too. */
  peek(): string {
    while (this.atIgnored()) {
      if (this.takeRaw() !== "#") continue;
      const ends = this.flags.has("d") ? "\n\0" : "\n\r\x85\u2028\u2029\0";
      while (this.position < this.text.length && !ends.includes(this.peekRaw())) this.takeRaw();
    }
    return this.peekRaw();
  }

  take(): string {
    this.peek();
    return this.takeRaw();
  }

  accept(char: string): boolean {
    const found = this.peek() === char;
    if (found) this.takeRaw();
    return found;
  }

  takeWhile(allowed: RegExp, limit: number = Number.POSITIVE_INFINITY): string {
    let taken = "";
    while (taken.length < limit && allowed.test(this.peek())) taken += this.takeRaw();
    return taken;
  }

  /** Reads ahead, and goes back if `read` finds nothing. */
  attempt<T>(read: () => T | undefined): T | undefined {
    const start = this.position;
    const result = read();
    if (result === undefined) this.position = start;
    return result;
  }

  atIgnored(): boolean {
    return this.flags.has("x") && /[ \t-\r#]/.test(this.peekRaw());
  }

  hasSurrogateAhead(): boolean {
    return this.position <= this.lastSurrogate;
  }

  /** Counts a named class against what one pattern may hold. */
  counted(set: CharSet): CharSet {
    // Small ones are bounded by the pattern's length.
    if (set.length > 10) this.ranges += set.length;
    if (this.ranges <= MAX_RANGES) return set;
    throw new PatternLimitError(`the pattern is too large: its Unicode classes pass the limit of ${MAX_RANGES} ranges`);
  }

  error(problem: string): PatternError {
    const before = this.text.slice(Math.max(0, this.position - 20), this.position).replace(/\s+/g, " ");
    return new PatternError(`${problem} (at "${before}")`);
  }
}

/** Java turns `\Q..\E` into escapes before it parses, so quotes work in classes and comments alike. */
function expandQuotes(source: string): string {
  return source.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole: string, quoted: string | undefined) => {
    if (quoted === undefined) return whole;
    // A leading digit must not lengthen a backreference before the quote.
    return quoted.replace(/^\d|[^a-zA-Z\d\x80-\uffff]/g, (char) =>
      /\d/.test(char) ? `\\x${codeOf(char).toString(16)}` : `\\${char}`,
    );
  });
}
