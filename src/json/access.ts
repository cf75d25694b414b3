import { LosslessNumber } from "lossless-json";
import { JsonError } from "./json-scanner.js";
import { parseValue } from "./parse-value.js";
import { isList, isMap, isNumber, member, type Value } from "./value.js";

/** A string, number or boolean, as text. */
export function textAt(value: Value | undefined, ...keys: readonly string[]): string | undefined {
  const found = member(value, ...keys);
  if (isNumber(found)) return found.value;
  return typeof found === "string" || typeof found === "boolean" ? String(found) : undefined;
}

export function entriesAt(value: Value | undefined, ...keys: readonly string[]): [string, Value][] {
  const found = member(value, ...keys);
  return isMap(found) ? [...found] : [];
}

export function itemsAt(value: Value | undefined, ...keys: readonly string[]): readonly Value[] {
  const found = member(value, ...keys);
  return isList(found) ? found : [];
}

/** A map, less these keys. */
export function without(value: Value | undefined, keys: readonly string[]): ReadonlyMap<string, Value> {
  return new Map(entriesAt(value).filter(([key]) => !keys.includes(key)));
}

/** JSON as source code writes it, with values anywhere inside. A property that is undefined is left out. */
export type Literal = Value | number | readonly Literal[] | { readonly [key: string]: Literal | undefined };

export function toValue(literal: Literal): Value {
  if (typeof literal === "number") return new LosslessNumber(String(literal));
  if (typeof literal !== "object" || literal === null) return literal;
  if (literal instanceof LosslessNumber || literal instanceof Map) return literal;
  if (Array.isArray(literal)) return literal.map(toValue);
  return new Map(Object.entries(literal).flatMap(([key, item]) => (item === undefined ? [] : [[key, toValue(item)]])));
}

/** Undefined for text that is not JSON. */
export function parseIfJson(text: string): Value | undefined {
  try {
    return parseValue(text);
  } catch (error) {
    if (error instanceof JsonError) return undefined;
    throw error;
  }
}
