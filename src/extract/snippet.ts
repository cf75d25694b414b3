import type { MappedText } from "../text/mapped-text.js";
import type { Problem } from "../text/problem.js";
import type { Place, SourceFile } from "../text/source-file.js";

export const DIRECTIVE_NAMES = ["TEST", "TESTRESPONSE", "TESTSETUP", "TEARDOWN", "CONSOLE", "NOTCONSOLE"] as const;
export type DirectiveName = (typeof DIRECTIVE_NAMES)[number];

export interface Directive {
  readonly name: DirectiveName;
  /** The text between its brackets. */
  readonly argument?: string;
  readonly at: Place;
}

/** A code block of a page, of any language, with the directives that follow it. */
export interface Snippet {
  readonly source: SourceFile;
  /** The line of its opening dashes or fence. */
  readonly line: number;
  readonly closingLine: number;
  /** From its attribute line to its last directive. */
  readonly firstLine: number;
  readonly lastLine: number;
  /** Lower case. */
  readonly language?: string;
  readonly id?: string;
  /** Without callouts and trailing white space. Every line ends in `\n`. */
  readonly content: MappedText;
  readonly directives: readonly Directive[];
  /** The nearest heading above it. */
  readonly section?: Section;
  /** The licence level of a `[testenv]` above it. */
  readonly testEnv?: string;
  /** It stands in a comment, so no reader sees it. */
  readonly hidden: boolean;
  /** It asks for AsciiDoc attributes to be replaced. */
  readonly wantsAttributes: boolean;
  /** Why its content is incomplete: it is not closed, or an include failed. The page's errors hold it too. */
  readonly problem?: Problem;
}

export interface Section {
  readonly title: string;
  readonly line: number;
}

export type Markup = "asciidoc" | "markdown" | "mdx";

export interface Extraction {
  readonly snippets: readonly Snippet[];
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
}

export function hasDirective(snippet: Snippet, name: DirectiveName): boolean {
  return snippet.directives.some((directive) => directive.name === name);
}

export function markupOf(file: string): Markup {
  if (/\.mdx$/i.test(file)) return "mdx";
  return /\.(md|markdown)$/i.test(file) ? "markdown" : "asciidoc";
}

/** A directive as it is written in that file. */
export function formatDirective(file: string, directive: string): string {
  const spellings: Record<Markup, string> = {
    asciidoc: `// ${directive}`,
    markdown: `<!-- ${directive} -->`,
    mdx: `{/* ${directive} */}`,
  };
  return spellings[markupOf(file)];
}
