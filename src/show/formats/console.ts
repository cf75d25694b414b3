import { parseValue } from "../../json/parse-value.js";
import { toJson } from "../../json/value.js";
import { printableLine } from "../../text/terminal.js";
import { counted } from "../../text/wording.js";
import type { Format } from "../format.js";
import type { Call } from "../transcript.js";

export const consoleFormat: Format = { hasReferences: true, comment: (line) => `# ${line}`, call: consoleText };

export function consoleText({ method, target, headers = {}, body, bytes, ndjson, isVerbatim }: Call): string {
  const shown = Object.entries(headers).filter(
    ([name, value]) => name !== "content-type" || value !== "application/json",
  );
  const text = bytes ? `# ${counted(bytes.length, "byte")} that are not text` : body;
  const json = text === undefined ? [] : [ndjson || isVerbatim ? text.trimEnd() : toJson(parseValue(text), "  ")];
  return [
    ...shown.map(([name, value]) => printableLine(`# With the header ${name}: ${value}`)),
    printableLine(`${method} ${target}`),
    // Left to `printable`, a CI runner's `##[` would get an escape that JSON lacks.
    ...json.map((value) => value.replace(/#(?=#(?:vso)?\[)/gi, "\\u0023")),
  ].join("\n");
}
