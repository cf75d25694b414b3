import type { Config } from "../config/config.js";
import type { Tree } from "../json/node.js";
import { LIMITS, MEGABYTE } from "../limits.js";
import type { MappedText, Replacement, Span } from "../text/mapped-text.js";
import { type Problem, ProblemError } from "../text/problem.js";
import type { SourceFile } from "../text/source-file.js";
import type { SiteFiles } from "./site-files.js";
import type { Snippet } from "./snippet.js";

/** What lies around one page. */
export interface Site {
  readonly config: Config;
  readonly files: SiteFiles;
  /** Collects the absolute path of each file that is asked for, missing ones too. */
  readonly dependencies: Set<string>;
}

/** A Markdown page as its site's build sees it. */
export interface SitePage extends Site {
  readonly source: SourceFile;
  /** Absolute. */
  readonly path: string;
  readonly hasFrontMatter: boolean;
  /** Throws a ProblemError. */
  readonly frontMatter: () => Tree | undefined;
}

/** The snippets of a page, with the text that a reader is shown. */
export interface Resolution {
  readonly snippets: readonly Snippet[];
  readonly errors: readonly Problem[];
}

/** The text that takes the place of a variable. */
export interface Filling extends Span {
  readonly text: string;
}

/** Puts the values of variables into a snippet's text. Throws a ProblemError. */
export function withValues(content: MappedText, values: Iterable<Filling>): MappedText {
  const replacements: Replacement[] = [];
  let length = content.text.length;
  for (const { start, end, text } of values) {
    replacements.push({ start, end, parts: [text] });
    length += text.length - (end - start);
    if (length > LIMITS.snippetLength) {
      const message = `with its attributes, this snippet grows past the limit of ${LIMITS.snippetLength / MEGABYTE} MB.`;
      throw new ProblemError(content.locate(start), "over-limit", message);
    }
  }
  return content.replace(replacements);
}
