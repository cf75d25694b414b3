import { isGeneratedId } from "../api/volatile.js";
import type { Value } from "../json/value.js";
import { type Path, splitPath } from "./difference.js";

const ANY_DEPTH = "**";
type Part = RegExp | typeof ANY_DEPTH;

/**
 * Whether the value that a response has at a path is among `patterns`, which start at the response's root. `*` is any
 * text in one key or index, and `**` any number of them. `!` makes an exception, and the last pattern that fits
 * decides. One that ends in ` if generated` fits only an id that the server made up.
 */
export function volatilePaths(patterns: readonly string[]): (path: Path, actual?: Value) => boolean {
  const rules = patterns.map((pattern) => {
    const [, not, path = "", generated] = /^(!)?(.*?)( if generated)?$/s.exec(pattern) ?? [];
    return { parts: splitPath(path).map(partOf), volatile: !not, generated };
  });
  return (path, actual) =>
    rules.findLast(
      ({ parts, generated }) =>
        (!generated || (typeof actual === "string" && isGeneratedId(actual))) && fits(parts, path),
    )?.volatile ?? false;
}

function partOf(text: string): Part {
  if (text === ANY_DEPTH) return text;
  return new RegExp(`^${text.replace(/[.+?^${}()|[\]\\]/g, "\\$&").replace(/\*+/g, ".*")}$`, "s");
}

/** From the last key to the first, since the last one rules out most patterns at once. */
function fits(parts: readonly Part[], path: Path, at = parts.length - 1, index = path.length - 1): boolean {
  const part = parts[at];
  if (part === undefined) return index < 0;
  if (part === ANY_DEPTH) return fits(parts, path, at - 1, index) || (index >= 0 && fits(parts, path, at, index - 1));
  return index >= 0 && part.test(String(path[index])) && fits(parts, path, at - 1, index - 1);
}
