import { JsonError, JsonScanner } from "./json-scanner.js";
import type { Value } from "./value.js";

/** Strict JSON, as a server sends it. Throws a JsonError. */
export function parseValue(text: string): Value {
  const scanner = new JsonScanner(text);
  const value = readValue(scanner, 0);
  if (scanner.peek() !== "") throw scanner.expected("the end");
  return value;
}

/** The values that a text starts with, one after the other, and whether they are all of it. */
export function leadingValues(text: string): { values: Value[]; isWhole: boolean } {
  const scanner = new JsonScanner(text);
  const values: Value[] = [];
  try {
    while (scanner.peek() !== "") values.push(readValue(scanner, 0));
    return { values, isWhole: true };
  } catch (error) {
    if (error instanceof JsonError) return { values, isWhole: false };
    throw error;
  }
}

function readValue(scanner: JsonScanner, depth: number): Value {
  scanner.enter(depth);
  switch (scanner.peek()) {
    case "[": {
      const items: Value[] = [];
      readMembers(scanner, "]", () => items.push(readValue(scanner, depth + 1)));
      return items;
    }
    case "{": {
      const entries = new Map<string, Value>();
      readMembers(scanner, "}", () => {
        const key = scanner.string();
        if (scanner.peek() !== ":") throw scanner.expected("a colon");
        scanner.offset++;
        entries.set(key, readValue(scanner, depth + 1));
      });
      return entries;
    }
    default:
      return scanner.scalar();
  }
}

function readMembers(scanner: JsonScanner, closer: string, readMember: () => void): void {
  scanner.offset++;
  for (let first = true; scanner.peek() !== closer; first = false) {
    if (!first) {
      if (scanner.peek() !== ",") throw scanner.expected(`a comma or ${closer}`);
      scanner.offset++;
      scanner.peek();
    }
    readMember();
  }
  scanner.offset++;
}
