import { JsonError, JsonScanner, tripleQuoted } from "./json-scanner.js";
import type { Entry, Node } from "./node.js";

/** What a page may write beyond JSON. Triple quotes and a bare `...` are always read. */
export interface JsonSyntax {
  readonly comments?: boolean;
  /** `# comment`, inside an object or a list. Outside one, such a line ends a body. */
  readonly hashComments?: boolean;
  /** Between triple quotes a backslash is itself, as in Console. For the Gradle plugin it starts an escape. */
  readonly rawTripleQuotes?: boolean;
  /** `"took": $body.took` */
  readonly bareReferences?: boolean;
  readonly trailingCommas?: boolean;
  /** A text that ends in `...` need not close its brackets. */
  readonly cutShort?: boolean;
}

const COMMENT = /\/\/[^\n]*|\/\*[\s\S]*?\*\//y;
const HASH_COMMENT = /#[^\n]*/y;
const ELLIPSIS = /\.{3,}|…/y;
const REFERENCE = /\$(?:\{[^}\n]*\}|[^\s,:{}[\]"]|:(?![\s"{[]))+/y;

/** JSON as pages write it, into nodes that know their place. Throws a JsonError. */
export class JsonParser extends JsonScanner {
  private endedInEllipsis = false;
  private brackets = 0;

  constructor(
    text: string,
    private readonly syntax: JsonSyntax,
    offset = 0,
  ) {
    super(text, offset);
  }

  /** The only value of the text. */
  document(): Node {
    const node = this.node();
    if (this.syntax.cutShort) this.ellipsis();
    if (this.peek() !== "") throw this.expected("the end");
    return node;
  }

  override peek(): string {
    let next = super.peek();
    while (this.comment(next)) next = super.peek();
    return next;
  }

  private comment(next: string): string | undefined {
    if (next === "/" && this.syntax.comments) return this.take(COMMENT);
    return next === "#" && this.syntax.hashComments && this.brackets > 0 ? this.take(HASH_COMMENT) : undefined;
  }

  node(depth = 0): Node {
    this.enter(depth);
    const next = this.peek();
    const start = this.offset;
    if (next === "{") return this.map(depth);
    if (next === "[") return this.list(depth);
    if (this.ellipsis()) return { kind: "any", start, end: this.offset };
    const value = this.spelledString() ?? this.scalar();
    const node = { kind: "value", value, start, end: this.offset } as const;
    const hasPlainDollar =
      typeof value === "string" && value.includes("$") && !this.text.slice(start, this.offset).includes("$");
    return hasPlainDollar ? { ...node, literal: true } : node;
  }

  private ellipsis(): boolean {
    const next = this.peek();
    if ((next !== "." && next !== "…") || this.take(ELLIPSIS) === undefined) return false;
    const end = this.offset;
    this.endedInEllipsis = this.peek() === "";
    this.offset = end;
    return true;
  }

  /** A string in one of the spellings that JSON lacks. */
  private spelledString(): string | undefined {
    if (this.text[this.offset] === "$" && this.syntax.bareReferences) return this.take(REFERENCE);
    if (!this.text.startsWith('"""', this.offset)) return undefined;
    const end = this.text.indexOf('"""', this.offset + 3);
    if (end < 0) throw new JsonError(this.offset, 'this """ string is never closed.', "final");
    const raw = this.text.slice(this.offset + 3, end);
    this.offset = end + 3;
    return this.syntax.rawTripleQuotes ? raw : tripleQuoted(raw);
  }

  private list(depth: number): Node {
    const start = this.offset;
    const items: Node[] = [];
    const gap = (at: number): number => items.push({ kind: "any", start: at, end: this.offset });
    this.members("]", gap, () => items.push(this.node(depth + 1)));
    return { kind: "list", items, start, end: this.offset };
  }

  private map(depth: number): Node {
    const start = this.offset;
    const entries = new Map<string, Entry>();
    let open = false;
    const gap = (): void => {
      open = true;
    };
    this.members("}", gap, () => {
      const keyStart = this.offset;
      const key = this.spelledString() ?? this.string();
      const keySpan = { start: keyStart, end: this.offset };
      if (entries.has(key)) throw new JsonError(keyStart, `the key "${key}" stands twice in one object.`, "final");
      if (this.peek() !== ":") throw this.expected("a colon");
      this.offset++;
      entries.set(key, { key, keySpan, value: this.node(depth + 1) });
    });
    return { kind: "map", entries: [...entries.values()], open, start, end: this.offset };
  }

  /** Writers put a comma on either side of `...`, on both or on neither. */
  private members(closer: string, gap: (start: number) => void, member: () => void): void {
    this.offset++;
    this.brackets++;
    let after: "opener" | "member" | "comma" | "gap" = "opener";
    let comma = 0;
    for (let next = this.peek(); next !== closer; next = this.peek()) {
      const start = this.offset;
      if (next === "" && this.endedInEllipsis && this.syntax.cutShort) {
        if (after !== "gap") gap(start);
        return;
      }
      if (this.ellipsis()) {
        gap(start);
        after = "gap";
      } else if (next === "," && (after === "member" || after === "gap")) {
        comma = this.offset++;
        after = "comma";
      } else if (after === "member") {
        throw this.expected(`a comma or ${closer}`);
      } else {
        member();
        after = "member";
      }
    }
    if (after === "comma" && !this.syntax.trailingCommas)
      throw new JsonError(comma, `a comma stands before ${closer}.`);
    this.offset++;
    this.brackets--;
  }
}
