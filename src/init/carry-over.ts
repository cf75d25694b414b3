import fs from "node:fs";
import path from "node:path";
import { codeOf, messageOf, UsageError } from "../errors.js";
import type { Project } from "../project/project.js";
import { nameWithin } from "../text/read-file.js";
import type { DocsBuild } from "./gradle/build.js";
import { BUILD_SCRIPT, type LeftOut } from "./gradle/stand-in.js";

export const CONFIG_DIR = "config";

/** Names are relative to the docs root. */
export interface CarriedOver {
  readonly written: string[];
  /** They were there already, and are as they were. */
  readonly kept: string[];
  readonly leftOut: LeftOut[];
}

/** Writes the setups, teardowns and server files of a build. Throws a UsageError. */
export function carryOver(build: DocsBuild, { config: { root, setups: folder }, setups }: Project): CarriedOver {
  const result: CarriedOver = { written: [], kept: [], leftOut: [...build.leftOut] };
  const add = (file: string, content: string | Buffer): void => {
    (createFile(file, content) ? result.written : result.kept).push(nameWithin(root, file));
  };
  for (const role of ["setup", "teardown"] as const) {
    for (const [name, text] of build.steps[role]) {
      const [existing] = setups.files(role).get(name) ?? [];
      const file = existing ?? path.join(folder, role === "setup" ? "" : "teardowns", `${name}.yml`);
      add(file, `# Carried over from ${BUILD_SCRIPT}.\n${outdented(text)}`);
    }
  }
  for (const { name, from } of build.cluster.configFiles) add(path.join(root, CONFIG_DIR, name), fs.readFileSync(from));
  result.leftOut.sort((a, b) => a.line - b.line);
  return result;
}

/** False if something has that name already. Throws a UsageError. */
export function createFile(file: string, content: string | Buffer): boolean {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (fs.lstatSync(file, { throwIfNoEntry: false })) return false;
    fs.writeFileSync(file, content, { flag: "wx" });
    return true;
  } catch (error) {
    throw new UsageError(
      `cannot write ${file}: ${codeOf(error) === "EEXIST" ? "a file is in the way" : messageOf(error)}.`,
    );
  }
}

function outdented(text: string): string {
  const margin = /^ *(?=-)/m.exec(text)?.[0] ?? "";
  return `${text
    .replace(new RegExp(`^${margin}`, "gm"), "")
    .replace(/^\n+/, "")
    .trimEnd()}\n`;
}
