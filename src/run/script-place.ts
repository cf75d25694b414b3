import type { ScriptPosition } from "../api/server-error.js";
import { childrenOf, type Node, type Tree } from "../json/node.js";
import type { Place } from "../text/source-file.js";

/** The place in the page of a position inside a script, if a string of the request's body holds that script. */
export function placeInScript(body: readonly Tree[], { excerpt, column, offset }: ScriptPosition): Place | undefined {
  if (excerpt.trim() === "") return undefined;
  for (const { root, text } of body) {
    for (const { node, script } of stringsIn(root)) {
      const at =
        offset !== undefined && script.startsWith(excerpt, offset - column) ? offset - column : script.indexOf(excerpt);
      if (at < 0) continue;
      // Only a string in triple quotes has more than one line, and it is written with no escapes.
      const written = text.text.slice(node.start, node.end);
      const start = written.indexOf(script);
      return text.locate(start < 0 ? node.start : node.start + start + Math.min(at + column, script.trimEnd().length));
    }
  }
  return undefined;
}

function* stringsIn(node: Node): Generator<{ readonly node: Node; readonly script: string }> {
  if (node.kind === "value" && typeof node.value === "string") yield { node, script: node.value };
  for (const child of childrenOf(node)) yield* stringsIn(child);
}
