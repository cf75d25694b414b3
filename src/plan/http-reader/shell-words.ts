import type { HereDoc, Word as ParsedWord, WordPart } from "unbash";
import { LIMITS } from "../../limits.js";
import { shortened } from "../../text/wording.js";
import { unmasked } from "./shell-block.js";

/** Text after the shell's expansions. */
export interface Expanded {
  readonly text: string;
  /** Why only a real shell knows its value. `text` then holds the expansion as it is written. */
  readonly unknown?: string;
}

export interface Scope {
  variable(name: string): Expanded | undefined;
  /** For `$(cat NAME)`. */
  fileText(name: string): string | undefined;
}

/** As one text, as in an assignment. */
export function expandWord(word: ParsedWord, scope: Scope): Expanded {
  return word.parts ? expandParts(word.parts, scope) : { text: unmasked(word.value) };
}

/** As arguments: a variable outside quotes is split at its spaces. */
export function expandArguments(word: ParsedWord, scope: Scope): Expanded[] {
  if (!word.parts) return [expandWord(word, scope)];
  const fields: Expanded[][] = [[]];
  for (const part of word.parts) {
    const value = expandPart(part, scope);
    const isSplit = part.type.endsWith("Expansion") && !value.unknown;
    for (const [index, text] of (isSplit ? value.text.split(/[ \t\n]+/) : [value.text]).entries()) {
      if (index > 0) fields.push([]);
      if (text !== "" || !isSplit) fields.at(-1)?.push({ ...value, text });
    }
  }
  return fields.filter((field) => field.length > 0).map(joined);
}

export function expandHeredoc({ body, operator }: HereDoc, scope: Scope): Expanded {
  const value = body.parts ? expandParts(body.parts, scope) : { text: unmasked(body.text) };
  return operator === "<<-" ? { ...value, text: value.text.replace(/^\t+/gm, "") } : value;
}

function expandParts(parts: readonly WordPart[], scope: Scope): Expanded {
  return joined(parts.map((part) => expandPart(part, scope)));
}

export function joined(values: readonly Expanded[]): Expanded {
  // Each assignment can double a value.
  if (values.reduce((length, { text }) => length + text.length, 0) > LIMITS.shellLength)
    return { text: "", unknown: "with its variables, it grows past the size limit of a command." };
  return { text: values.map(({ text }) => text).join(""), unknown: values.find(({ unknown }) => unknown)?.unknown };
}

function expandPart(part: WordPart, scope: Scope): Expanded {
  const written = unmasked(part.text);
  const needsShell = { text: written, unknown: `only a shell can work out ${shortened(written, 40)}.` };
  switch (part.type) {
    case "Literal":
    case "SingleQuoted":
    case "AnsiCQuoted":
      return { text: unmasked(part.value) };
    // No file has a name like a URL, and bash keeps a pattern that matches nothing.
    case "Glob":
      return part.parts ? joined([{ text: "[" }, expandParts(part.parts, scope), { text: "]" }]) : { text: written };
    case "DoubleQuoted":
    case "LocaleString":
      return expandParts(part.parts, scope);
    case "SimpleExpansion":
      return scope.variable(written.slice(1)) ?? unset(written);
    case "ParameterExpansion": {
      const { parameter, operation, prefix, index } = part;
      const value = scope.variable(parameter);
      if (prefix || index) return needsShell;
      if (!operation) return value ?? unset(written);
      if (operation.type !== "Default" || !/^:?-$/.test(operation.operator)) return needsShell;
      return value && (value.text !== "" || operation.operator === "-") ? value : expandWord(operation.operand, scope);
    }
    case "CommandExpansion": {
      const name = /^\$\((?:cat +|< *)([\w./-]+)\)$/.exec(written)?.[1];
      const text = name === undefined ? undefined : scope.fileText(name);
      return text === undefined ? needsShell : { text: text.replace(/(?<!\n)\n+$/, "") };
    }
    default:
      return needsShell;
  }
}

function unset(written: string): Expanded {
  const advice = 'Assign it on the page, or under "substitutions" in the configuration.';
  return { text: written, unknown: `the variable ${shortened(written, 40)} has no value. ${advice}` };
}
