import { LIMITS } from "../../limits.js";
import { compileJavaPattern, PatternError } from "../../regex/java-pattern.js";
import { MappedText } from "../../text/mapped-text.js";
import { sourceFile } from "../../text/source-file.js";

/** Whatever only Gradle could tell. Anything that is made from it is unknown too. */
export class Unknown {
  /** `name` is how the script got to it, as in `testClusters.matching`. */
  constructor(readonly name = "") {}

  /** Keeps the type apart from a function, which has a name too. */
  readonly isUnknown = true;
}

/** A file, by its absolute path. */
export class File {
  constructor(readonly path: string) {}
}

/** A `StringBuilder`. */
export class Builder {
  constructor(public text: Value) {}
}

export type Closure = (...values: Value[]) => Value;

/** Numbers are whole: Groovy's decimals print in ways of their own. */
export type Value =
  string | number | boolean | null | Value[] | Map<string, Value> | Closure | File | Builder | Unknown;

const MOST_ITEMS = 100_000;

export function isKnown(value: Value): boolean {
  return !(value instanceof Unknown) && (!Array.isArray(value) || value.every((item) => !(item instanceof Unknown)));
}

/** As a string shows it, or undefined. */
export function textOf(value: Value | undefined): string | undefined {
  if (value instanceof File) return value.path;
  if (value instanceof Builder) return textOf(value.text);
  return value === null || ["string", "number", "boolean"].includes(typeof value) ? String(value) : undefined;
}

/** Undefined if it is unknown. */
export function truthOf(value: Value): boolean | undefined {
  if (value instanceof Builder) return truthOf(value.text);
  if (!isKnown(value)) return undefined;
  return Array.isArray(value) ? value.length > 0 : value instanceof Map ? value.size > 0 : Boolean(value);
}

export function joined(values: readonly Value[], separator = ""): Value {
  const texts = values.flatMap((value) => textOf(value) ?? []);
  const length = texts.reduce((sum, text) => sum + text.length + separator.length, 0);
  if (texts.length < values.length || length > LIMITS.fileBytes) return new Unknown();
  // Unlike `join`, `+` does not copy a long text that a loop adds to.
  return texts.reduce((whole, text, index) => whole + (index > 0 ? separator : "") + text, "");
}

function range(from: number, to: number): Value {
  const length = Math.abs(to - from) + 1;
  return length > MOST_ITEMS
    ? new Unknown()
    : Array.from({ length }, (_, index) => from + Math.sign(to - from) * index);
}

const ON_NUMBERS: Readonly<Record<string, (a: number, b: number) => Value>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "..": range,
  "..<": (a, b) => (a === b ? [] : range(a, b - Math.sign(b - a))),
};

export function operate(operator: string, left: Value, right: Value): Value {
  if (!isKnown(left) || !isKnown(right)) return new Unknown();
  if (operator === "!") return !truthOf(right);
  if (operator === "in" && Array.isArray(right)) return right.includes(left);
  if (/^[=!]=$/.test(operator) && textOf(left) !== undefined) return (left === right) === (operator === "==");
  if (typeof left === "number" && typeof right === "number") {
    const result = ON_NUMBERS[operator]?.(left, right) ?? new Unknown();
    return typeof result === "number" && !Number.isSafeInteger(result) ? new Unknown() : result;
  }
  if (operator === "+" && Array.isArray(left)) return left.length > MOST_ITEMS ? new Unknown() : left.concat(right);
  if (operator === "*" && typeof left === "string" && typeof right === "number" && right >= 0)
    return left.length * right > LIMITS.fileBytes ? new Unknown() : left.repeat(right);
  return operator === "+" && (typeof left === "string" || typeof right === "string")
    ? joined([left, right])
    : new Unknown();
}

/** The result of a method that changes nothing. Undefined for one that is not known here. */
export function callMethod(target: Value, name: string, values: readonly Value[]): Value | undefined {
  const [first, second] = values;
  if (name === "toString") return textOf(target);
  if (typeof target === "string") return onString(target, name, values);
  if (typeof target === "number") {
    if (name === "intdiv" && typeof first === "number" && first !== 0) return Math.trunc(target / first);
    if (name === "times") return callMethod(operate("..<", 0, target), "each", values);
    return name === "upto" && second ? callMethod(operate("..", target, first ?? null), "each", [second]) : undefined;
  }
  if (target instanceof Map) {
    if (name === "get" && typeof first === "string") return target.get(first) ?? null;
    // A closure with one parameter gets an entry, and could change the map through it.
    if (name !== "each" || typeof first !== "function" || first.length !== 2) return undefined;
    for (const [key, value] of [...target]) first(key, value);
    return target;
  }
  if (!Array.isArray(target) || !isKnown(target)) return undefined;
  if (name === "size") return target.length;
  if (name === "join") return joined(target, textOf(first ?? ""));
  if (name === "contains") return operate("in", first ?? null, target);
  if (name === "inject" && typeof second === "function")
    return target.reduce<Value>((sum, item) => second(sum, item), first ?? null);
  if (typeof first !== "function" || !/^(each|forEach|eachWithIndex|collect)$/.test(name)) return undefined;
  const results = [...target].map((item, index) => first(item, index));
  return name === "collect" ? results : target;
}

function onString(text: string, name: string, values: readonly Value[]): Value | undefined {
  const [a, b] = values.map(textOf);
  if (!values.every(isKnown)) return new Unknown();
  if (name === "replace" && a && b !== undefined) return joined(text.split(a), b);
  if (name === "replaceAll" && a !== undefined && b !== undefined) return replaceAll(text, a, b);
  if (name === "padLeft" && Number(a) < MOST_ITEMS) return text.padStart(Number(a), b);
  if (name === "eachLine") return callMethod(onString(text, "readLines", []) ?? [], "each", values);
  const results: Readonly<Record<string, () => Value>> = {
    trim: () => text.trim(),
    capitalize: () => text.charAt(0).toUpperCase() + text.slice(1),
    stripMargin: () => (a === undefined ? text.replace(/^[ \t]*\|/gm, "") : new Unknown()),
    stripIndent: () => (a === undefined ? withoutIndent(text) : new Unknown()),
    toUpperCase: () => text.toUpperCase(),
    toLowerCase: () => text.toLowerCase(),
    size: () => text.length,
    length: () => text.length,
    readLines: () => text.replace(/\r?\n$/, "").split(/\r?\n/),
    equals: () => text === a,
    contains: () => text.includes(a ?? ""),
    startsWith: () => text.startsWith(a ?? ""),
    endsWith: () => text.endsWith(a ?? ""),
  };
  return Object.hasOwn(results, name) ? results[name]?.() : undefined;
}

function withoutIndent(text: string): string {
  const least = (text.match(/^[ \t]*(?=\S)/gm) ?? []).reduce((most, { length }) => Math.min(most, length), text.length);
  return text.replace(/^[ \t]+/gm, (indent) => indent.slice(least));
}

/** The result of a function of Java or Groovy itself. Undefined for one that is not known here. */
export function callFunction(name: string, values: readonly Value[]): Value | undefined {
  const [first = "", ...rest] = values;
  if (/^String(Builder|Buffer)$/.test(name)) return new Builder(typeof first === "number" ? "" : joined([first]));
  return /^(String\.format|sprintf)$/.test(name) && typeof first === "string"
    ? formatted(first, rest.flat())
    : undefined;
}

/** Only `%s`, `%d` and `%03d` and their like. */
function formatted(pattern: string, values: Value[]): Value {
  const parts = pattern.split(/(%\d{0,2}.?)/s).map((part, index): Value => {
    if (index % 2 === 0 || part === "%%") return index % 2 === 0 ? part : "%";
    const [, zero, width] = /^%(0?)(\d*)[sd]$/.exec(part) ?? [];
    const text = textOf(values.shift());
    const isPlain = text !== undefined && width !== undefined && !(zero && text.startsWith("-"));
    return isPlain ? text.padStart(Number(width), zero || " ") : new Unknown();
  });
  return joined(parts);
}

function replaceAll(text: string, pattern: string, replacement: string): Value {
  try {
    const mapped = MappedText.of(sourceFile("", text));
    return mapped.replace(compileJavaPattern(pattern).replacements(mapped.text, replacement)).text;
  } catch (error) {
    if (error instanceof PatternError) return new Unknown();
    throw error;
  }
}
