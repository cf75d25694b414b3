import { modifiersOf } from "../../plan/modifiers.js";
import type { Page } from "../../project/project.js";
import { nameWithin } from "../../text/read-file.js";
import { type Rule, unseen } from "../rule.js";

export const rule: Rule = (pages, project) => {
  if (unseen(pages, project).length > 0 || pages.some(mayHideUses)) return [];
  const modifiers = pages.flatMap(({ snippets }) => snippets.flatMap((snippet) => snippet.modifiers));
  return (["setup", "teardown"] as const).flatMap((role) => {
    const used = new Set(modifiersOf(modifiers, role).flatMap(({ names }) => names.map((name) => name.normalize())));
    if (role === "setup") for (const { setup } of project.config.attach) used.add(setup.normalize());
    return [...project.setups.files(role)]
      .filter(([name]) => !used.has(name))
      .flatMap(([name, files]) =>
        files.map((file) => ({
          page: nameWithin(project.config.root, file),
          line: 1,
          message: `no page uses the ${role} "${name}". Remove it, or name it in TEST[${role}:${name}].`,
        })),
      );
  });
};

/** It could not be read, or a directive of it could not. */
function mayHideUses({ source, errors, snippets }: Page): boolean {
  return (source.text === "" && errors.length > 0) || snippets.some((snippet) => snippet.errors.length > 0);
}
