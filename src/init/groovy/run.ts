import { LIMITS } from "../../limits.js";
import { ProblemError } from "../../text/problem.js";
import { counted } from "../../text/wording.js";
import type { Node, Parameter } from "./parse.js";
import {
  Builder,
  type Closure,
  callFunction,
  callMethod,
  isKnown,
  joined,
  operate,
  textOf,
  truthOf,
  Unknown,
  type Value,
} from "./values.js";

/** A statement that calls, or assigns to, something that the script does not define. */
export interface Call {
  /** With what leads to it: `buildRestTests.expectedUnconvertedCandidates`. */
  readonly name: string;
  readonly values: readonly Value[];
  readonly line: number;
  /** The names of the calls and assignments that it stands in, outermost first. */
  readonly within: readonly string[];
  /** It depends on something unknown whether it runs, or how often. */
  readonly isUncertain: boolean;
}

/** What stands in for the program that would run the script. */
export interface Host {
  readonly file: string;
  /** The value of a name, a property or a call that the script does not define, if the host knows it. */
  lookUp(target: Value | undefined, name: string, values?: readonly Value[]): Value | undefined;
  /** When a closure that is given to this call runs. Undefined if that is not known. */
  whenRuns(name: string): "now" | "last" | undefined;
  called(call: Call): void;
  /** The entry of a map has become unknown on this line. Without a key, any of them may have changed. */
  lost(map: Map<string, Value>, key: string | undefined, line: number): void;
}

type Scope = readonly Map<string, Value>[];

class Jump {
  constructor(
    readonly kind: "return" | "break" | "continue",
    readonly value: Value,
  ) {}
}

const CONSTANTS = new Map<string, Value>([
  ["true", true],
  ["false", false],
  ["null", null],
]);

/** Runs a script with no effect but what it tells `host`. Throws a ProblemError if it passes a limit. */
export function runScript(statements: readonly Node[], host: Host): void {
  new Interpreter(host).run(statements);
}

class Interpreter {
  private readonly globals = new Map<string, Value>();
  private readonly last: (() => void)[] = [];
  private within: readonly string[] = [];
  private isUncertain = false;
  /** A jump in uncertain code may have been taken, so what follows is uncertain too. */
  private mayHaveJumped = false;
  private steps = 0;
  private depth = 0;
  /** Of the outermost call of a closure in hand, since that says what the closure is to make. */
  private callLine?: number;

  constructor(private readonly host: Host) {}

  run(statements: readonly Node[]): void {
    // A method may be called above its definition.
    const methods = statements.filter((node) => node.kind === "declare" && node.isMethod);
    this.invoke([...methods, ...statements], [this.globals], true);
    for (const action of this.last) action();
  }

  private invoke(body: readonly Node[], scope: Scope, isScript = false): Value {
    const before = this.mayHaveJumped;
    try {
      const value = this.block(body, scope, isScript);
      return this.mayHaveJumped && !before ? new Unknown() : value;
    } catch (error) {
      if (!(error instanceof Jump)) throw error;
      return this.mayHaveJumped && !before ? new Unknown() : error.value;
    } finally {
      this.mayHaveJumped = before;
    }
  }

  private block(body: readonly Node[], outer: Scope, sharesScope = false): Value {
    const scope = sharesScope ? outer : [new Map<string, Value>(), ...outer];
    return body.reduce<Value>((_, node) => this.evaluate(node, scope, true), null);
  }

  private evaluate(node: Node, scope: Scope, isStatement = false): Value {
    if (++this.steps > LIMITS.buildSteps || ++this.depth > 2 * LIMITS.nesting) {
      const message = `it passes the limit of ${counted(LIMITS.buildSteps, "step")}, or is nested too deep`;
      throw new ProblemError({ file: this.host.file, line: node.line }, "unreadable-build", message);
    }
    try {
      return this.compute(node, scope, isStatement);
    } finally {
      this.depth--;
    }
  }

  private compute(node: Node, scope: Scope, isStatement: boolean): Value {
    const of = (inner: Node): Value => this.evaluate(inner, scope);
    switch (node.kind) {
      case "text":
        return joined(node.parts.map((part) => (typeof part === "string" ? part : of(part))));
      case "name":
        return this.named(node.name, scope);
      case "list":
        return node.items.map(of);
      case "map": {
        const entries = node.entries.map(([key, value]): [string, Value] => [textOf(of(key)) ?? "", of(value)]);
        return entries.some(([key]) => key === "") ? new Unknown() : new Map(entries);
      }
      case "closure":
        return this.closure(node, scope);
      case "member":
        return this.member(of(node.target), of(node.key));
      case "call":
        return this.call(node, scope, isStatement);
      case "binary":
        return this.binary(node, scope);
      case "assign": {
        const before = node.isPostfix ? of(node.target) : undefined;
        const after = this.assign(node.target, node.value, scope);
        return before ?? after;
      }
      case "declare":
        scope[0]?.set(node.name, node.value ? this.inside(node.name, () => of(node.value ?? node)) : null);
        return null;
      case "if": {
        const truth = truthOf(of(node.test));
        if (truth !== undefined) return this.block(truth ? node.yes : node.no, scope);
        for (const branch of [node.yes, node.no]) this.uncertainly(() => this.block(branch, scope));
        return new Unknown();
      }
      case "while":
      case "for":
        return this.loop(node, [new Map(), ...scope]);
      case "unread":
        return this.passOver(node, scope);
      default:
        throw new Jump(node.kind, node.value ? of(node.value) : null);
    }
  }

  private named(name: string, scope: Scope): Value {
    if (/^\d{1,15}L?$/.test(name)) return Number.parseInt(name, 10);
    const variables = [CONSTANTS, ...scope].find((each) => each.has(name));
    return variables ? (variables.get(name) ?? null) : (this.host.lookUp(undefined, name) ?? new Unknown(name));
  }

  private member(target: Value, key: Value): Value {
    if (Array.isArray(target) && typeof key === "number" && isKnown(target)) return target.at(key) ?? null;
    const name = textOf(key);
    if (name === undefined) return new Unknown();
    if (target instanceof Map) return target.get(name) ?? new Unknown();
    if (isExtension(target) && this.globals.has(name)) return this.globals.get(name) ?? null;
    return this.host.lookUp(target, name) ?? new Unknown(nameOf(target, name));
  }

  private closure({ parameters, body }: Extract<Node, { kind: "closure" }>, scope: Scope): Closure {
    const absent = ({ name, otherwise }: Parameter): Value =>
      otherwise ? this.evaluate(otherwise, scope) : new Unknown(name);
    const closure: Closure = (...values) =>
      this.invoke(body, [
        new Map(
          parameters.map((one, index) => [one.name, index < values.length ? (values[index] ?? null) : absent(one)]),
        ),
        ...scope,
      ]);
    return Object.defineProperty(closure, "length", { value: parameters.length });
  }

  private binary({ operator, left, right, line }: Extract<Node, { kind: "binary" }>, scope: Scope): Value {
    const first = this.evaluate(left, scope);
    const second = (): Value => this.evaluate(right, scope);
    const truth = truthOf(first);
    if (operator === "<<") return this.change(first, "add", [second()], line) ?? new Unknown();
    if (!["&&", "||", "?:"].includes(operator)) return operate(operator, first, second());
    if (truth === undefined) return new Unknown();
    if (operator === "?:") return truth ? first : second();
    return truth === (operator === "||") ? truth : (truthOf(second()) ?? new Unknown());
  }

  private assign(target: Node, source: Node, scope: Scope): Value {
    const owner = target.kind === "member" ? this.evaluate(target.target, scope) : undefined;
    const key = target.kind === "member" ? this.evaluate(target.key, scope) : target.kind === "name" ? target.name : "";
    const name = textOf(key) ?? "";
    const value = this.inside(name, () => this.evaluate(source, scope));
    const certain = this.isCertain ? value : new Unknown();
    const variables = owner === undefined ? scope.find((each) => each.has(name)) : undefined;
    if (variables) variables.set(name, certain);
    else if (isExtension(owner) || this.within.at(-1) === "ext") this.globals.set(name, certain);
    else if (owner instanceof Map) this.change(owner, "put", [key, value], target.line);
    else if (Array.isArray(owner)) owner.push(new Unknown());
    else this.tell(nameOf(owner, name), [value], target.line);
    return value;
  }

  /** Calls a method that changes a list, a map or a StringBuilder. Undefined if `target` is none of them. */
  private change(target: Value, name: string, values: readonly Value[], line: number): Value | undefined {
    const [first = null, second = null] = values;
    if (target instanceof Builder) {
      target.text =
        /^(add|append)$/.test(name) && values.length === 1 && this.isCertain
          ? joined([target.text, first])
          : new Unknown();
    } else if (target instanceof Map && first instanceof Map && /^(add|putAll)$/.test(name)) {
      for (const entry of [...first]) this.change(target, "put", entry, line);
    } else if (Array.isArray(target)) {
      target.push(name === "add" && values.length === 1 && this.isCertain ? first : new Unknown());
    } else if (target instanceof Map) {
      const key = name === "put" ? textOf(first) : undefined;
      const value = this.isCertain ? second : new Unknown();
      if (key !== undefined) target.set(key, value);
      if (key === undefined || !isKnown(value)) this.host.lost(target, key, this.callLine ?? line);
    } else if (target instanceof Unknown && name === "add") this.tell(nameOf(target, name), values, line);
    else return undefined;
    return target;
  }

  private call(
    { target, name, values: nodes, line }: Extract<Node, { kind: "call" }>,
    scope: Scope,
    isStatement: boolean,
  ): Value {
    const owner = target && this.evaluate(target, scope);
    const values = nodes.map((node) => this.evaluate(node, scope));
    const own = owner === undefined ? this.named(name, scope) : name === "call" ? owner : this.member(owner, name);
    if (typeof own === "function") {
      const outer = this.callLine;
      this.callLine ??= line;
      const result = own(...values);
      this.callLine = outer;
      return result;
    }
    const known = [
      this.host.lookUp(owner, name, values),
      owner === undefined || owner instanceof Unknown
        ? callFunction(nameOf(owner, name), values)
        : callMethod(owner, name, values),
    ].find((result) => result !== undefined);
    if (known !== undefined) return known;
    const changed = owner instanceof Unknown ? undefined : this.change(owner ?? null, name, values, line);
    if (changed && /^(put|putAll|add|append)$/.test(name)) return changed;
    const fullName = nameOf(owner, name === "named" ? (textOf(values[0]) ?? name) : name);
    if (isStatement) this.tell(fullName, values, line);
    for (const value of values) {
      if (value instanceof Map) this.host.lost(value, undefined, line);
      if (value instanceof Builder) value.text = new Unknown();
      if (typeof value === "function") this.runBlock(fullName, value);
    }
    return new Unknown(fullName);
  }

  /** A closure that is given to something unknown. */
  private runBlock(name: string, closure: Closure): void {
    const when = this.host.whenRuns(name);
    const run = (): Value => this.inside(name, () => closure(new Unknown(name)));
    if (when === undefined || !this.isCertain) this.uncertainly(run);
    else if (when === "last") this.last.push(run);
    else run();
  }

  private loop(node: Extract<Node, { kind: "while" | "for" }>, scope: Scope): Value {
    const goesOn = (): boolean => {
      try {
        this.block(node.body, scope);
      } catch (error) {
        if (!(error instanceof Jump) || error.kind === "return") throw error;
        return error.kind === "continue";
      }
      return true;
    };
    if (node.kind === "for") {
      const items = this.evaluate(node.items, scope);
      const visit = (item: Value): boolean => scope[0]?.set(node.name, item) !== undefined && goesOn();
      if (Array.isArray(items) && isKnown(items)) [...items].every(visit);
      else this.uncertainly(() => visit(new Unknown(node.name)));
      return null;
    }
    for (this.block(node.start, scope, true); ; this.block(node.step, scope)) {
      const truth = truthOf(this.evaluate(node.test, scope));
      if (truth === undefined) this.uncertainly(goesOn);
      if (!truth || !goesOn()) return null;
    }
  }

  /** Whatever such a statement names may have changed. */
  private passOver({ tokens, line }: Extract<Node, { kind: "unread" }>, scope: Scope): Value {
    const strings = tokens.flatMap(({ parts = [] }) => parts.filter((part) => typeof part === "string"));
    const words = tokens.filter(({ kind }) => kind === "word").map(({ text }) => text);
    for (const word of words) {
      const value = this.named(word, scope);
      const keys = value instanceof Map ? strings.filter((key) => value.has(key)) : [];
      if (!(value instanceof Map)) scope.find((each) => each.has(word))?.set(word, new Unknown(word));
      else if (keys.length === 0) this.host.lost(value, undefined, line);
      for (const key of keys) this.change(value, "put", [key, new Unknown()], line);
    }
    this.tell(words[0] ?? "", [new Unknown()], line);
    return new Unknown();
  }

  private get isCertain(): boolean {
    return !this.isUncertain && !this.mayHaveJumped;
  }

  private tell(name: string, values: readonly Value[], line: number): void {
    this.host.called({ name, values, line: this.callLine ?? line, within: this.within, isUncertain: !this.isCertain });
  }

  private uncertainly(work: () => unknown): void {
    const before = this.isUncertain;
    this.isUncertain = true;
    try {
      work();
    } catch (error) {
      if (!(error instanceof Jump)) throw error;
      this.mayHaveJumped = true;
    } finally {
      this.isUncertain = before;
    }
  }

  private inside(name: string, work: () => Value): Value {
    const before = this.within;
    this.within = [...before, name];
    try {
      return work();
    } finally {
      this.within = before;
    }
  }
}

function nameOf(owner: Value | undefined, name: string): string {
  return owner === undefined ? name : `${owner instanceof Unknown ? owner.name : ""}.${name}`;
}

/** `ext` holds a script's own properties. */
function isExtension(owner: Value | undefined): boolean {
  return owner instanceof Unknown && /^(project\.)?ext$/.test(owner.name);
}
