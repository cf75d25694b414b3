import type { Config } from "../config/config.js";
import { markupOf, type Snippet } from "../extract/snippet.js";
import type { Page, Project } from "../project/project.js";
import type { Notice } from "../text/problem.js";

/** `pages` may be only a part of the docs. The table gives the problems their rule's name and severity. */
export type Rule = (pages: readonly Page[], project: Project) => readonly Notice[] | Promise<readonly Notice[]>;

export function eachPage(find: (page: Page, config: Config) => readonly Notice[]): Rule {
  return (pages, { config }) => pages.flatMap((page) => find(page, config));
}

/** A rule on the blocks of AsciiDoc pages. `problem` gives what is wrong with one, if anything. */
export function eachAsciidocBlock(problem: (block: Snippet) => string | undefined): Rule {
  return eachPage(({ file, blocks }) =>
    (markupOf(file.name) === "asciidoc" ? blocks : []).flatMap((block) => {
      const message = problem(block);
      return message === undefined ? [] : [{ page: file.name, line: block.firstLine, message }];
    }),
  );
}

/** The names of the pages and suites of the docs that have not been read. */
export function unseen({ finder, outlines }: Project): string[] {
  return finder.under().flatMap(({ name }) => (outlines.has(name) ? [] : [name]));
}
