import { nameWithin } from "../../text/read-file.js";
import { type Rule, unseen } from "../rule.js";

export const rule: Rule = (_, project) => {
  const outlines = [...project.outlines.values()];
  if (unseen(project).length > 0 || outlines.some(({ mayUseMore }) => mayUseMore)) return [];
  return (["setup", "teardown"] as const).flatMap((role) => {
    const used = new Set(outlines.flatMap(({ uses }) => uses[role].map((name) => name.normalize())));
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
