import type { Token } from "./tokens.js";

/** A statement or an expression. A list of statements has the value of its last. */
export type Node = { readonly line: number } & (
  | { readonly kind: "text"; readonly parts: readonly (string | Node)[] }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly Node[] }
  | { readonly kind: "map"; readonly entries: readonly (readonly [Node, Node])[] }
  | { readonly kind: "closure"; readonly parameters: readonly Parameter[]; readonly body: readonly Node[] }
  | { readonly kind: "member"; readonly target: Node; readonly key: Node }
  | { readonly kind: "call"; readonly target?: Node; readonly name: string; readonly values: readonly Node[] }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Node; readonly right: Node }
  | { readonly kind: "assign"; readonly target: Node; readonly value: Node; readonly isPostfix?: boolean }
  | { readonly kind: "declare"; readonly name: string; readonly value?: Node; readonly isMethod?: boolean }
  | { readonly kind: "if"; readonly test: Node; readonly yes: readonly Node[]; readonly no: readonly Node[] }
  | {
      readonly kind: "while";
      readonly start: readonly Node[];
      readonly test: Node;
      readonly step: readonly Node[];
      readonly body: readonly Node[];
    }
  | { readonly kind: "for"; readonly name: string; readonly items: Node; readonly body: readonly Node[] }
  | { readonly kind: "return" | "break" | "continue"; readonly value?: Node }
  /** A statement in a syntax that is not known here. */
  | { readonly kind: "unread"; readonly tokens: readonly Token[] }
);

export interface Parameter {
  readonly name: string;
  /** Its default. */
  readonly otherwise?: Node;
}

/** From the loosest to the tightest. */
const OPERATORS = [
  ["?:"],
  ["||"],
  ["&&"],
  ["==", "!="],
  ["<", "<=", ">", ">=", "as", "in"],
  ["<<", "..", "..<"],
  ["+", "-"],
  ["*", "/", "%"],
];
const TYPE = /^(?:def|var|void|final|static|private|int|long|boolean|double|float|char|[A-Z]\w*)$/;

class UnknownSyntax extends Error {}

/** The statements of as much of Groovy as build scripts use to make text. */
export function parseScript(tokens: readonly Token[]): Node[] {
  return new Parser(tokens).statements();
}

class Parser {
  private at = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  statements(): Node[] {
    const statements: Node[] = [];
    for (;;) {
      while (this.take("\n", ";"));
      if (this.endsStatement()) return statements;
      const start = this.at;
      try {
        const nodes = this.statement();
        if (!this.endsStatement()) throw new UnknownSyntax();
        statements.push(...nodes);
      } catch (error) {
        // A chain of thousands of operators overflows the stack.
        if (!(error instanceof UnknownSyntax || error instanceof RangeError)) throw error;
        statements.push(this.unread(start));
      }
    }
  }

  private unread(start: number): Node {
    this.at = start;
    const { line } = this;
    for (let depth = 0; depth > 0 || !this.endsStatement(); this.at++)
      depth += Number(this.sees("(", "[", "{")) - Number(this.sees(")", "]", "}"));
    return { kind: "unread", tokens: this.tokens.slice(start, this.at), line };
  }

  private statement(): Node[] {
    const { line } = this;
    const jump = (["return", "break", "continue"] as const).find((word) => this.take(word));
    if (jump) return [{ kind: jump, value: this.endsStatement() ? undefined : this.expression(), line }];
    if (this.take("if")) {
      const [test, yes] = [this.primary(), this.body()];
      return [{ kind: "if", test, yes, no: this.takeOnAnyLine("else") ? this.body() : [], line }];
    }
    if (this.take("while"))
      return [{ kind: "while", start: [], test: this.primary(), step: [], body: this.body(), line }];
    if (this.take("for")) return [this.loop()];
    if (this.takeType()) return this.declarations();
    const node = this.expression();
    // A call needs no parentheses: `setting 'a', 'b'`.
    return [this.tokens[this.at]?.kind === "mark" || this.endsStatement() ? node : callOf(node, this.values())];
  }

  private loop(): Node {
    const { line } = this;
    this.expect("(");
    const isDeclared = this.takeType();
    if (["in", ":"].includes(this.tokens[this.at + 1]?.text ?? "")) {
      const name = this.word();
      this.at++;
      return { kind: "for", name, items: this.closedBy(")", this.expression()), body: this.body(), line };
    }
    const start = this.closedBy(";", isDeclared ? this.declarations() : this.values(";"));
    const test = this.closedBy(";", this.expression());
    return { kind: "while", start, test, step: this.closedBy(")", this.values(")")), body: this.body(), line };
  }

  private body(): Node[] {
    return this.takeOnAnyLine("{") ? this.closedBy("}", this.statements()) : this.afterLineEnds(() => this.statement());
  }

  private declarations(): Node[] {
    const { line } = this;
    const name = this.word();
    if (this.take("(")) {
      const parameters = this.closedBy(")", this.parameters());
      return [
        {
          kind: "declare",
          name,
          value: { kind: "closure", parameters, body: this.body(), line },
          isMethod: true,
          line,
        },
      ];
    }
    const declaration: Node = { kind: "declare", name, value: this.take("=") ? this.expression() : undefined, line };
    return [declaration, ...(this.take(",") ? this.afterLineEnds(() => this.declarations()) : [])];
  }

  /** Passes over a type, such as `final Map<String, String>`, if a name follows it. */
  private takeType(): boolean {
    const start = this.at;
    if (!TYPE.test(this.tokens[start]?.text ?? "")) return false;
    this.at++;
    for (let depth = Number(Boolean(this.take("<"))); depth > 0 && !this.endsStatement(); this.at++)
      depth += Number(this.sees("<")) - Number(this.sees(">"));
    if (this.take("[") && !this.take("]")) this.at = this.tokens.length;
    if (this.takeType() || (this.tokens[this.at]?.kind === "word" && !this.sees("in"))) return true;
    this.at = start;
    return false;
  }

  private parameters(): Parameter[] {
    const names: Parameter[] = [];
    do {
      this.takeType();
      if (this.tokens[this.at]?.kind === "word") names.push({ name: this.word(), otherwise: this.takeDefault() });
    } while (this.take(","));
    return names;
  }

  /** Only a word or a string: a closure with no parameters may open with an assignment, which must not be read twice. */
  private takeDefault(): Node | undefined {
    const isDefault = this.sees("=") && [",", "->", ")"].includes(this.tokens[this.at + 2]?.text ?? "");
    return isDefault && this.take("=") ? this.primary() : undefined;
  }

  private expression(): Node {
    const target = this.afterLineEnds(() => this.binary(0));
    const { line } = target;
    if (this.takeOnAnyLine("?")) {
      const yes = [this.expression()];
      if (!this.takeOnAnyLine(":")) throw new UnknownSyntax();
      return { kind: "if", test: target, yes, no: [this.expression()], line };
    }
    const operator = this.take("=", "+=", "-=", "*=", "/=", "%=")?.slice(0, -1);
    if (operator === undefined) return target;
    const right = this.expression();
    return {
      kind: "assign",
      target,
      value: operator ? { kind: "binary", operator, left: target, right, line } : right,
      line,
    };
  }

  private binary(level: number): Node {
    const operators = OPERATORS[level];
    if (!operators) return this.unary();
    let left = this.binary(level + 1);
    for (let operator = this.take(...operators); operator; operator = this.take(...operators))
      left = {
        kind: "binary",
        operator,
        left,
        right: this.afterLineEnds(() => this.binary(level + 1)),
        line: left.line,
      };
    return left;
  }

  private unary(): Node {
    const { line } = this;
    const operator = this.take("!", "-", "++", "--");
    if (operator === "++" || operator === "--") return stepped(this.unary(), operator);
    if (operator)
      return { kind: "binary", operator, left: { kind: "name", name: "0", line }, right: this.unary(), line };
    for (let node = this.primary(); ; ) {
      if (this.takeOnAnyLine(".") || this.take("?.")) {
        const key = this.tokens[this.at]?.kind === "string" ? this.primary() : textOf(this.word(), line);
        node = { kind: "member", target: node, key, line };
      } else if (this.take("["))
        node = { kind: "member", target: node, key: this.closedBy("]", this.expression()), line };
      else if (this.take("(")) node = callOf(node, this.closedBy(")", this.values(")")));
      else if (this.sees("{"))
        node =
          node.kind === "call" ? { ...node, values: [...node.values, this.primary()] } : callOf(node, [this.primary()]);
      else if (this.sees("++", "--")) node = stepped(node, this.take("++", "--") ?? "", true);
      else return node;
    }
  }

  private primary(): Node {
    const { line } = this;
    const parts = this.tokens[this.at]?.parts;
    if (parts) {
      this.at++;
      const codeOf = (tokens: readonly Token[]): Node => parseScript(tokens).at(-1) ?? textOf("", line);
      return { kind: "text", parts: parts.map((part) => (typeof part === "string" ? part : codeOf(part))), line };
    }
    if (this.take("(")) return this.closedBy(")", this.expression());
    if (this.take("[")) {
      if (this.take(":")) return this.closedBy("]", { kind: "map", entries: [], line });
      const isMap = this.afterLineEnds(() => this.tokens[this.at + 1]?.text === ":");
      const items = this.closedBy("]", this.values("]"));
      return isMap && items[0] ? items[0] : { kind: "list", items, line };
    }
    if (this.take("{")) {
      const start = this.at;
      const named = this.afterLineEnds(() => this.parameters());
      const hasArrow = this.take("->");
      if (!hasArrow) this.at = start;
      return {
        kind: "closure",
        parameters: hasArrow ? named : [{ name: "it" }],
        body: this.closedBy("}", this.statements()),
        line,
      };
    }
    this.take("new");
    return { kind: "name", name: this.word(), line };
  }

  /** Separated by commas. Those with a `key:` are one map, which comes first. */
  private values(closer?: string): Node[] {
    const { line } = this;
    const [values, entries]: [Node[], [Node, Node][]] = [[], []];
    do {
      if (closer && this.afterLineEnds(() => this.sees(closer))) break;
      const value = this.expression();
      if (this.take(":")) entries.push([value.kind === "name" ? textOf(value.name, line) : value, this.expression()]);
      else values.push(value);
    } while (this.take(","));
    return entries.length > 0 ? [{ kind: "map", entries, line }, ...values] : values;
  }

  private get line(): number {
    return this.tokens[this.at]?.line ?? 1;
  }

  private sees(...texts: readonly string[]): boolean {
    return texts.includes(this.tokens[this.at]?.text ?? "");
  }

  private endsStatement(): boolean {
    return this.at >= this.tokens.length || this.sees("\n", ";", "}");
  }

  private take(...texts: readonly string[]): string | undefined {
    return this.sees(...texts) ? this.tokens[this.at++]?.text : undefined;
  }

  private takeOnAnyLine(text: string): boolean {
    const start = this.at;
    if (this.afterLineEnds(() => this.take(text))) return true;
    this.at = start;
    return false;
  }

  private afterLineEnds<T>(read: () => T): T {
    while (this.take("\n"));
    return read();
  }

  private expect(text: string): void {
    if (!this.takeOnAnyLine(text)) throw new UnknownSyntax();
  }

  private closedBy<T>(closer: string, read: T): T {
    this.expect(closer);
    return read;
  }

  private word(): string {
    const token = this.tokens[this.at++];
    if (token?.kind !== "word") throw new UnknownSyntax();
    return token.text;
  }
}

function textOf(text: string, line: number): Node {
  return { kind: "text", parts: [text], line };
}

function stepped(target: Node, operator: string, isPostfix = false): Node {
  const { line } = target;
  const value: Node = {
    kind: "binary",
    operator: operator.charAt(0),
    left: target,
    right: { kind: "name", name: "1", line },
    line,
  };
  return { kind: "assign", target, value, isPostfix, line };
}

/** In Groovy, `getSetups()` is the property `setups`. */
function callOf(callee: Node, values: readonly Node[]): Node {
  const { line } = callee;
  const target = callee.kind === "member" ? callee.target : undefined;
  const [name] =
    callee.kind === "name"
      ? [callee.name]
      : callee.kind === "member" && callee.key.kind === "text"
        ? callee.key.parts
        : [];
  if (typeof name !== "string") throw new UnknownSyntax();
  if (values.length > 0 || !/^get[A-Z]/.test(name)) return { kind: "call", target, name, values, line };
  const property = name.charAt(3).toLowerCase() + name.slice(4);
  return target
    ? { kind: "member", target, key: textOf(property, line), line }
    : { kind: "name", name: property, line };
}
