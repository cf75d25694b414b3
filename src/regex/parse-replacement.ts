import { PatternError, PatternLimitError } from "./pattern-error.js";
import type { Syntax } from "./syntax.js";

/** Literal text, and the numbers of groups. */
export type Template = readonly (string | number)[];

const MAX_REPLACEMENT = 1_000_000;

export function parseReplacement(replacement: string, syntax: Syntax): Template {
  if (replacement.length > MAX_REPLACEMENT) {
    throw new PatternLimitError(`the replacement passes the limit of ${MAX_REPLACEMENT} characters`);
  }
  const template: (string | number)[] = [];
  const addText = (text: string): void => {
    if (typeof template.at(-1) === "string") template.push(template.pop() + text);
    else if (text !== "") template.push(text);
  };
  const tokens = /\\(.)|\$(\d+)|\$\{([a-zA-Z][a-zA-Z\d]*)\}|[^\\$]+|./gs;
  for (const [token, escaped, digits, name] of replacement.matchAll(tokens)) {
    if (digits !== undefined) {
      const length = numberLength(digits, syntax.groupCount);
      template.push(Number(digits.slice(0, length)));
      addText(digits.slice(length));
    } else if (name !== undefined) {
      const group = syntax.groupNames.get(name);
      if (group === undefined) throw noSuchGroup(token);
      template.push(group);
    } else if (token === "$") {
      throw new PatternError("a $ in a replacement must start a group, such as $1 or ${name}; write \\$ for a dollar");
    } else if (token === "\\") {
      throw new PatternError("a backslash ends the replacement; write \\\\ for a backslash");
    } else {
      addText(escaped ?? token);
    }
  }
  return template;
}

/** Digits belong to a group's number as long as the pattern has that group. */
function numberLength(digits: string, groupCount: number): number {
  let number = 0;
  let length = 0;
  for (const digit of digits) {
    number = number * 10 + Number(digit);
    if (number > groupCount) break;
    length++;
  }
  if (length === 0) throw noSuchGroup(`$${number}`);
  return length;
}

function noSuchGroup(reference: string): PatternError {
  return new PatternError(
    `the replacement uses ${reference}, but the pattern has no such group; write \\$ for a dollar`,
  );
}
