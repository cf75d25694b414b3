import type { MappedText, Span } from "../text/mapped-text.js";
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
  /** The line of its opening dashes or fence. For a paragraph, the line above its text. */
  readonly line: number;
  /** The first line of its content. Options may stand above that. */
  readonly contentLine: number;
  /** The line after its content. */
  readonly closingLine: number;
  /** From its attribute line to its last directive. */
  readonly firstLine: number;
  readonly lastLine: number;
  /** Lower case. */
  readonly language?: string;
  readonly id?: string;
  /** Without callouts and trailing white space. Every line ends in `\n`. */
  readonly content: MappedText;
  /** What its digests are made from, where that is not its content. Known-failures files hold them. */
  readonly digested?: string;
  /** Where its callouts stand in the page, each with its comment mark. */
  readonly callouts: readonly Span[];
  /** What each of its lines starts with, in a Markdown list or quote. */
  readonly margin: string;
  readonly directives: readonly Directive[];
  /** The nearest heading above it. */
  readonly section?: Section;
  /** The licence level of a `[testenv]` above it. */
  readonly testEnv?: string;
  /** It stands in a comment, so no reader sees it. */
  readonly hidden: boolean;
  /** It asks for AsciiDoc attributes, or the `{{name}}` of Elastic's Markdown, to be replaced. */
  readonly wantsAttributes: boolean;
  /** Why its content is incomplete: it is not closed, or an include failed. The page's errors hold it too. */
  readonly problem?: Problem;
  /** The site's build makes its text in a way that docs-test does not follow, so it cannot be tested. */
  readonly unfollowed?: Problem;
  /** They count only if it takes part in a test. */
  readonly warnings?: readonly Problem[];
}

export interface Section {
  readonly title: string;
  readonly line: number;
  readonly previous?: Section;
}

export type Markup = "asciidoc" | "markdown" | "mdx";

export interface Extraction {
  readonly snippets: readonly Snippet[];
  /** The lines outside all snippets that a reader would take for a request. */
  readonly looseRequests: readonly Place[];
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
