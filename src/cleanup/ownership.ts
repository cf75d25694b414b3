import { isServerDefinition, isServerIndex } from "../api/server-state.js";
import { textAt } from "../json/access.js";
import type { Value } from "../json/value.js";
import { generatesIndexNames, namesIndex, namesInPath } from "./journal.js";
import type { Cleanup } from "./kind.js";

/** Whether an index or data stream that was not there at the start is the work of a test. */
export function testMadeIndex({ journal, shared }: Cleanup, name: string): boolean {
  if (namesIndex(journal, name)) return true;
  if (isServerIndex(name)) return false;
  return !shared || (!name.startsWith(".") && generatesIndexNames(journal));
}

/** The same for anything else with a name. It takes a request that names it, or a restored snapshot. */
export function testMadeDefinition({ journal, shared }: Cleanup, name: string, definition: Value): boolean {
  if (namesInPath(journal, name)) return true;
  const managed = [textAt(definition, "_meta", "managed"), textAt(definition, "policy", "_meta", "managed")];
  if (isServerDefinition(name) || managed.includes("true")) return false;
  return !shared || journal.some(({ route }) => route.api.endsWith("/_restore"));
}
