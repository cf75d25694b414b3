import path from "node:path";
import type { Tree } from "../json/node.js";
import { parseYaml } from "../json/parse-yaml.js";
import { Budget } from "../text/budget.js";
import { MappedText } from "../text/mapped-text.js";
import { type Problem, ProblemError, problemAt } from "../text/problem.js";
import { placeOfLine, type SourceFile } from "../text/source-file.js";
import { withPageVariables } from "./elastic-subs.js";
import { JekyllPage } from "./jekyll.js";
import { frontMatterOf } from "./markdown.js";
import { withIncludedFiles } from "./markdown-includes.js";
import type { Resolution, Site, SitePage } from "./site-page.js";
import type { Snippet } from "./snippet.js";

/** Gives those snippets of a Markdown page that are `wanted` the text that the site's build shows. */
export function resolveMarkdown(
  source: SourceFile,
  all: readonly Snippet[],
  isWanted: (snippet: Snippet) => boolean,
  site: Site,
): Resolution {
  const written = frontMatterOf(source.text);
  let frontMatter: Tree[] | undefined;
  const page: SitePage = {
    source,
    path: path.resolve(site.config.root, source.name),
    ...site,
    hasFrontMatter: written !== "",
    frontMatter: () => {
      frontMatter ??= parseYaml(MappedText.of({ ...source, text: written.replace(/---\s*$/, "") }));
      return frontMatter[0];
    },
  };
  const jekyll = new JekyllPage(page);
  const budget = new Budget();
  const errors: Problem[] = [];
  const snippets = all.map((snippet) => {
    if (snippet.problem || !isWanted(snippet)) return snippet;
    try {
      const shown = snippet.wantsAttributes ? withPageVariables(snippet, page) : jekyll.render(snippet);
      const whole = withIncludedFiles(shown, page, jekyll);
      budget.spend(placeOfLine(source, snippet.line), "characters", whole.content.text.length);
      return whole;
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      const problem = problemAt(error.at, error.code, error.message);
      errors.push(problem);
      return { ...snippet, problem };
    }
  });
  return { snippets, errors };
}
