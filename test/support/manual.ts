import fs from "node:fs";
import path from "node:path";
import MarkdownIt from "markdown-it";
import { repository, scratch } from "./scratch.js";

const markdown = new MarkdownIt({ html: true });
const EXTENSIONS = { asciidoc: "adoc", markdown: "md" };

export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...fs
    .readdirSync(path.join(repository, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name.replaceAll(path.sep, "/")}`)
    .sort(),
];

export const textOf = (page) => fs.readFileSync(path.join(repository, page), "utf8");
export const tokensOf = (page) => markdown.parse(textOf(page), {});

/**
 * The code blocks that a reader sees. `lead` is the paragraph straight above one, and `file` the last file that it
 * names. A block `isFolded` inside `<details>`.
 */
export function blocksOf(page) {
  const tokens = tokensOf(page);
  let [heading, isFolded] = ["", false];
  return tokens.flatMap(({ type, info, content }, index) => {
    if (type === "heading_open") heading = tokens[index + 1].content;
    if (type === "html_block" && content.includes("details>")) isFolded = content.includes("<details>");
    if (type !== "fence") return [];
    const lead = tokens[index - 1]?.type === "paragraph_close" ? tokens[index - 2].content : "";
    const file = [...lead.matchAll(/`([\w/-]+\.(?:adoc|md|yml|console))`/g)].at(-1)?.[1];
    return [{ page, heading, isFolded, lead, file, language: info, text: content }];
  });
}

/** The pages that the manual shows, with the files of one section together. Two guides have tests of their own. */
export function samples() {
  const sections = new Map();
  const pages = PAGES.filter((page) => !/(tutorial|services)\.md$/.test(page));
  for (const { page, heading, lead, file, language, text } of pages.flatMap(blocksOf)) {
    const title = `${page}, ${heading}`;
    const files = sections.get(title)?.files ?? {};
    const extension = EXTENSIONS[language];
    const name = lead.endsWith(`\`${file}\`:`) ? file : extension && `${Object.keys(files).length}.${extension}`;
    if (name) sections.set(title, { title, page, heading, files: { ...files, [name]: text } });
  }
  return [...sections.values()];
}

export function folderOf({ files }) {
  return scratch({ "docs-test.yml": "suites: [suites/*.yml]", "prose.md": "No examples.", ...files });
}

/** What a terminal shows as a pattern: ports and times may differ, and a line `...` stands for any lines. */
export function outputPattern(shown) {
  const source = shown
    .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
    .replace(/^\\\.\\\.\\\.\n/gm, "(?:.*\n)*")
    .replace(/(?<=127\\\.0\\\.0\\\.1:)\d+/g, "\\d+")
    .replace(/\d+ ms(?=\\\))/g, "[\\d.]+ m?s");
  return new RegExp(`^${source}$`);
}
