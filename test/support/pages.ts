import { list } from "../../src/index.js";
import { Selection } from "../../src/project/selection.js";
import { scratch } from "./scratch.js";

/** An AsciiDoc block. At the top of a page its dashes are on line 2, and its content starts on line 3. */
export function block(language, content, ...directives) {
  return [`[source,${language}]`, "----", content, "----", ...directives.map((text) => `// ${text}`), "", ""].join(
    "\n",
  );
}

export const request = (content, ...directives) => block("console", content, ...directives);
export const result = (content, ...directives) => block("console-result", content, ...directives);

/** A Markdown block. */
export function fence(language, content, ...after) {
  return [`\`\`\`${language}`, content, "```", ...after, "", ""].join("\n");
}

/** A text stands for a folder with that one AsciiDoc page. */
export function docs(files) {
  return scratch(typeof files === "string" ? { "page.adoc": files } : files);
}

export function listed(files, options = {}) {
  return list({ cwd: docs(files), ...options });
}

/** The first page of the docs, planned. */
export async function planned(files) {
  const [{ page }] = await new Selection({ cwd: docs(files) }).all();
  return page;
}

export function spelled(problems) {
  return problems.map(({ page, line, message }) => `${page}:${line}: ${message}`);
}
