import fs from "node:fs";
import { didYouMean } from "../text/wording.js";
import type { Attachment } from "./config.js";
import type { ReadConfig } from "./config-file.js";

/** `folder` holds the setups. A name is checked here, since no page may ever ask for it. Throws a UsageError. */
export function attachments({ values, problem }: ReadConfig, folder: string): Attachment[] {
  return Object.entries(values.attach ?? {}).map(([setup, { pages = [], indices = [] }]) => {
    const at = ["attach", setup];
    const files = fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder) : [];
    const names = files.flatMap((file) => /^(.*)\.(?:ya?ml|console)$/i.exec(file)?.[1]?.normalize() ?? []);
    if (!names.includes(setup.normalize())) {
      const advice =
        didYouMean(setup, names) || ` It would be a .yml or .console file in ${values.setups ?? "setups"}/.`;
      throw problem(at, `no setup named "${setup}".${advice}`);
    }
    if (pages.length + indices.length === 0) throw problem(at, `"attach.${setup}" needs pages, indices or both.`);
    if (values.service && indices.length > 0)
      throw problem([...at, "indices"], "a service has no indices. Attach the setup by pages.");
    const negated = pages.findIndex((glob) => glob.startsWith("!"));
    if (negated >= 0)
      throw problem([...at, "pages", negated], "a glob here cannot start with !. List the pages that get the setup.");
    // A folder stands for all that is in it.
    const globs = pages.map((glob) => glob.replace(/^\.\/|\/$/g, "")).flatMap((glob) => [glob, `${glob}/**`]);
    return { setup, pages: globs, indices };
  });
}
