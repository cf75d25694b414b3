import fs from "node:fs";
import path from "node:path";
import type { Config } from "../../../src/config/config.js";
import { loadConfig } from "../../../src/config/load-config.js";
import { init } from "../../../src/init/init.js";
import { summaryOf } from "../../../src/init/summary.js";
import { scratch } from "../../support/scratch.js";

export interface Outcome {
  readonly cwd: string;
  /** What `init` wrote, as `check` reads it. */
  readonly config: Config;
  readonly printed: string;
  read(name: string): string | undefined;
}

export async function initIn(files: Record<string, string>, folder = "."): Promise<Outcome> {
  const cwd = path.join(scratch(files), folder);
  const printed = summaryOf(await init({ cwd })).join("\n");
  const read = (name: string): string | undefined =>
    fs.existsSync(path.join(cwd, name)) ? fs.readFileSync(path.join(cwd, name), "utf8") : undefined;
  return { cwd, config: loadConfig({ cwd }), printed, read };
}
