import { lint } from "../../../src/lint/lint.js";
import type { Problem } from "../../../src/text/problem.js";
import { scratch } from "../../support/scratch.js";

/** Its content starts on its third line. */
export function block(language: string, content: string, ...directives: string[]): string {
  return [`[source,${language}]`, "----", content, "----", ...directives.map((text) => `// ${text}`), "", ""].join(
    "\n",
  );
}

export function placesOf(problems: readonly Problem[]): string[] {
  return problems.map(({ page, line, rule }) => `${page}:${line} ${rule ?? "error"}`);
}

/** Every error and warning, as `page:line rule`. */
export async function findings(files: Record<string, string>, paths?: string[]): Promise<string[]> {
  const { errors, warnings } = await lint({ cwd: scratch(files), paths });
  return placesOf([...errors, ...warnings]);
}
