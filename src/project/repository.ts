import fs from "node:fs";
import path from "node:path";
import { nameWithin } from "../text/read-file.js";

/** The path of `folder` in its repository, or in the CI workspace of a checkout that has no `.git`. */
export function pathInRepository(folder: string): string | undefined {
  for (let above = folder; ; above = path.dirname(above)) {
    if (fs.existsSync(path.join(above, ".git")) || above === process.env.GITHUB_WORKSPACE)
      return nameWithin(above, folder);
    if (path.dirname(above) === above) return undefined;
  }
}
