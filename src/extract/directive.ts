import { distance } from "fastest-levenshtein";
import { type Problem, problemAt } from "../text/problem.js";
import type { Place } from "../text/source-file.js";
import { isAnagram, pastedCharacterNote } from "../text/wording.js";
import { DIRECTIVE_NAMES, type Directive, type DirectiveName, formatDirective } from "./snippet.js";

/** `comment` is a comment line's trimmed text, without its markers. */
export function readDirective(comment: string, at: Place): Directive | undefined {
  const bracket = comment.indexOf("[");
  const word = bracket < 0 ? comment : comment.slice(0, bracket);
  const name = DIRECTIVE_NAMES.find((known) => known === word);
  if (name === undefined) return undefined;
  if (bracket < 0) return { name, at };
  const argument = comment.slice(bracket + 1, -1);
  return takesModifiers(name) && comment.endsWith("]") && argument !== "" ? { name, argument, at } : undefined;
}

export function strayDirective(directive: Directive): Problem {
  return problemAt(
    directive.at,
    "stray-directive",
    `this ${directive.name} belongs to no snippet. A directive must come straight after its block, or after another directive.`,
  );
}

/** A warning for a comment that was probably meant as a directive. Prose counts only straight after a snippet. */
export function nearDirective(comment: string, at: Place, followsSnippet: boolean): Problem | undefined {
  const word = /^[A-Za-z][A-Za-z_-]{2,15}(?: (?:setup|response|console)\b)?/i.exec(
    comment.replace(/^[\u200b-\u200d\u2060]+/, ""),
  )?.[0];
  if (word === undefined) return undefined;
  const rest = comment.slice(comment.indexOf(word) + word.length).trim();
  const bracketed = /^[[(]/.test(rest);
  const letters = word.replace(/[^A-Za-z]/g, "").toUpperCase();
  const name = letters === "AUTOSENSE" ? "CONSOLE" : closestName(letters);
  if (name === undefined) return undefined;
  const shouted = word === word.toUpperCase();
  const likely = bracketed
    ? followsSnippet || shouted || letters === name
    : followsSnippet && (rest === "" || (shouted && letters === name));
  if (!likely) return undefined;
  const message = `this looks like a ${name} directive, but is an ordinary comment: ${flaw(word, name, rest)}`;
  return problemAt(at, "near-directive", message + pastedCharacterNote(comment));
}

/** A warning for a line that has a directive with no comment marker, or with one that its markup lacks. */
export function unmarkedDirective(line: string, at: Place): Problem | undefined {
  const name = /^[\s/#%{*<!-]{0,12}(TEST(?:RESPONSE)?(?=\[)|(?:TEST(?:RESPONSE|SETUP)?|TEARDOWN)(?=[\s*/}>-]*$))/.exec(
    line,
  )?.[1];
  if (name === undefined) return undefined;
  const message = `this is not a directive here. Write it on one line, as ${formatDirective(at.file, name)}`;
  return problemAt(at, "near-directive", message);
}

function closestName(letters: string): DirectiveName | undefined {
  return (
    DIRECTIVE_NAMES.find((name) => name === letters) ??
    DIRECTIVE_NAMES.find((name) => distance(name, letters) <= (name === "TEST" ? 1 : 2) || isAnagram(name, letters))
  );
}

function takesModifiers(name: DirectiveName): boolean {
  return name === "TEST" || name === "TESTRESPONSE";
}

function flaw(word: string, name: DirectiveName, rest: string): string {
  if (word.toUpperCase() === name && word !== name) return `directives are upper-case, so write ${name}.`;
  if (word !== name) return `write ${name}, not ${word}.`;
  if (!takesModifiers(name) || rest === "") return `${name} must stand alone on its line, at its start.`;
  if (!rest.startsWith("[")) return "its modifiers go in square brackets.";
  if (!rest.includes("]")) return "it has no closing bracket.";
  if (!rest.endsWith("]")) return "text follows its closing bracket.";
  return rest === "[]" ? "its brackets are empty." : "no space may stand before its bracket or its comment marker.";
}
