import fs from "node:fs";
import path from "node:path";
import { codeOf, UsageError } from "../errors.js";
import type { NamedReport } from "../gate/merge.js";

/** A JSON report that the command line names. Rejects with a UsageError. */
export async function readReport(cwd: string, name: string): Promise<NamedReport> {
  const { parseReport } = await import("../gate/merge.js");
  return parseReport(name, bytesOf(cwd, name));
}

function bytesOf(cwd: string, name: string): Buffer {
  try {
    return fs.readFileSync(path.resolve(cwd, name));
  } catch (error) {
    throw new UsageError(
      codeOf(error) === "ENOENT" ? `there is no report ${name}.` : `cannot read the report ${name} (${codeOf(error)}).`,
    );
  }
}
