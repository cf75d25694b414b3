import { type Problem, problemAt } from "../text/problem.js";
import { withContent } from "./content.js";
import { textUnder } from "./site-files.js";
import { type Filling, type SitePage, withValues } from "./site-page.js";
import type { Snippet } from "./snippet.js";

const VARIABLE = /\{\{ ?([\w.-]+)((?: ?\| ?[\w+.-]+)*) ?\}\}/g;
const OPERATORS = new Map<string, (value: string) => string>([
  ["lc", (value) => value.toLowerCase()],
  ["uc", (value) => value.toUpperCase()],
  ["M", (value) => value.split(".", 1).join(".")],
  ["M.M", (value) => value.split(".", 2).join(".")],
  ["M.x", (value) => `${value.split(".", 1)}.x`],
]);

/** In Elastic's Markdown, a block with `subs=true` takes `{{name}}` from the front matter or from docset.yml. */
export function withPageVariables(snippet: Snippet, page: SitePage): Snippet {
  const { content } = snippet;
  const configured = page.config.attributes;
  const values: Filling[] = [];
  const warnings: Problem[] = [];
  for (const { 0: written, 1: name = "", 2: operators = "", index } of content.text.matchAll(VARIABLE)) {
    const value = Object.hasOwn(configured, name) ? configured[name] : lookUp(name, page);
    const text = operators
      .split("|")
      .slice(1)
      .reduce((input, operator) => (input === undefined ? input : OPERATORS.get(operator.trim())?.(input)), value);
    if (text !== undefined) values.push({ start: index, end: index + written.length, text });
    else warnings.push(problemAt(content.locate(index), "unknown-variable", unknown(written)));
  }
  return { ...withContent(snippet, withValues(content, values)), warnings };
}

function lookUp(name: string, page: SitePage): string | undefined {
  const own = textUnder(page.frontMatter(), "sub", name);
  if (own !== undefined) return own;
  const docset = page.files.nearest(page.path, ["docset.yml", "_docset.yml"], page.dependencies);
  return docset && textUnder(page.files.yaml(docset), "subs", name);
}

function unknown(written: string): string {
  return `docs-test has no value for ${written}, so it stays as it is written. Give it one in the front matter, in docset.yml, or under "attributes" in the configuration.`;
}
