import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** Node's arguments for a script of docs-test that lies beside the module at `moduleUrl`. */
export function ownScript(name: string, moduleUrl: string): string[] {
  const extension = path.extname(fileURLToPath(moduleUrl));
  const script = fileURLToPath(new URL(`./${name}${extension}`, moduleUrl));
  // From the sources, it needs the loader that this process has.
  if (extension !== ".ts") return [script];
  return ["--import", pathToFileURL(createRequire(moduleUrl).resolve("tsx")).href, script];
}
