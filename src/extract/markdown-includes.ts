import path from "node:path";
import { LIMITS, MEGABYTE } from "../limits.js";
import { TextBuilder } from "../text/mapped-text.js";
import { ProblemError } from "../text/problem.js";
import { isInside, nameWithin, readDocsFile } from "../text/read-file.js";
import { lineCount, lineText, type Place, placeOfLine } from "../text/source-file.js";
import { counted, shortened } from "../text/wording.js";
import { CalloutFinder } from "./callouts.js";
import { appendLine, withContent } from "./content.js";
import type { JekyllPage } from "./jekyll.js";
import type { SitePage } from "./site-page.js";
import type { Snippet } from "./snippet.js";
import { untestedBlock } from "./untested-block.js";

interface IncludeForm {
  /** Its group is the file. Where that is missing, the line asks for a part of a file, or for more than docs-test knows. */
  readonly pattern: RegExp;
  /** The folder that the file is named from. */
  readonly base: (page: SitePage) => string;
}

const besidePage = (page: SitePage): string => path.dirname(page.path);
const beside =
  (names: readonly string[], folder = "") =>
  ({ files, path: page, dependencies }: SitePage): string => {
    const settings = files.nearest(page, names, dependencies);
    return path.join(settings ? path.dirname(settings) : files.root, folder);
  };

/** The lines of a code block that stand for a file: Jekyll's, MkDocs' and Hugo's. */
const FORMS: readonly IncludeForm[] = [
  { pattern: /^\{%-? *include_relative +(?:([\w./-]+) *-?%\}$)?/, base: besidePage },
  { pattern: /^\{%-? *include +(?:([\w./-]+) *-?%\}$)?/, base: beside(["_config.yml", "_config.yaml"], "_includes") },
  { pattern: /^-+8<-+(?: +["']([^"':]+)["']$)?/, base: beside(["mkdocs.yml", "mkdocs.yaml"]) },
  { pattern: /^\{\{[<%] *(?:readfile|include)\b/, base: besidePage },
];
const MAY_INCLUDE = /\{%-? *include|8<-|\{\{[<%]/;
/** With any other option, `literalinclude` shows only a part of its file. */
const WHOLE_FILE_OPTION = /^[\s>]*(:(language|caption|name|linenos|emphasize-lines|class):.*)?$/;

/** The snippet with the files that it shows. Throws a ProblemError. */
export function withIncludedFiles(snippet: Snippet, page: SitePage, jekyll: JekyllPage): Snippet {
  const { source, line, content } = snippet;
  const opening = lineText(source, line);
  const builder = new TextBuilder(content.origin(0));
  const literal = /\{literalinclude\}\s*(\S+)/.exec(opening)?.[1];
  if (literal !== undefined) {
    const options = Array.from({ length: snippet.contentLine - line - 1 }, (_, index) =>
      lineText(source, line + index + 1),
    );
    if (literal.startsWith("/") || !options.every((option) => WHOLE_FILE_OPTION.test(option)))
      return unfollowed(snippet, placeOfLine(source, line), literal);
    appendFile(builder, path.resolve(besidePage(page), literal), placeOfLine(source, line), page);
    return withContent(snippet, builder.build());
  }
  const named = content.text.trim() === "" && /\s(?:file|reference|src)=\S+/.exec(opening)?.[0];
  if (named) return unfollowed(snippet, placeOfLine(source, line), named.trim());
  if (!MAY_INCLUDE.test(content.text)) return snippet;
  let [start, count] = [0, 0];
  for (const text of content.text.split("\n").slice(0, -1)) {
    const [at, end] = [content.locate(start), start + text.length + 1];
    const isInert = /^\s*\{%/.test(text) && !jekyll.runsTagAt(content.origin(start + text.indexOf("{")).offset);
    const form = isInert ? undefined : FORMS.find(({ pattern }) => pattern.test(text.trim()));
    const name = form?.pattern.exec(text.trim())?.[1];
    if (form && ++count > LIMITS.includesPerSnippet)
      throw new ProblemError(
        at,
        "over-limit",
        `this snippet has more than the limit of ${counted(count - 1, "include")}.`,
      );
    if (!form) builder.append(content, { start, end });
    else if (name === undefined) return unfollowed(snippet, at, text.trim());
    else appendFile(builder, path.join(form.base(page), name), at, page);
    start = end;
  }
  return count === 0 ? snippet : withContent(snippet, builder.build());
}

function unfollowed(snippet: Snippet, at: Place, include: string): Snippet {
  const reason = `docs-test does not follow ${shortened(include, 60)}. Include a whole file, or write the text in the block.`;
  return { ...snippet, unfollowed: untestedBlock(at, reason, "block") };
}

function appendFile(builder: TextBuilder, file: string, at: Place, { files: { root }, dependencies }: SitePage): void {
  try {
    if (!isInside(root, file)) throw new ProblemError(at, "bad-include", "it is outside the docs root.");
    dependencies.add(file);
    const [source, finder] = [readDocsFile(root, file), new CalloutFinder()];
    if (builder.length + source.text.length > LIMITS.snippetLength)
      throw new ProblemError(
        at,
        "bad-include",
        `the snippet grows past the limit of ${LIMITS.snippetLength / MEGABYTE} MB.`,
      );
    for (let line = 1; line <= lineCount(source); line++) appendLine(builder, { source, line, indent: 0 }, finder);
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    throw new ProblemError(at, "bad-include", `cannot include ${nameWithin(root, file)}: ${error.message}`);
  }
}
