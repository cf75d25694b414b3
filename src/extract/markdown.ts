import { LIMITS } from "../limits.js";
import type { Code } from "../text/codes.js";
import { type Problem, problemAt } from "../text/problem.js";
import { lineCount, lineText, placeOfLine, type SourceFile } from "../text/source-file.js";
import { contentOf, digestedText } from "./content.js";
import { nearDirective, readDirective, strayDirective, unmarkedDirective } from "./directive.js";
import { type Block, blocksOf, type CodeBlock } from "./markdown-blocks.js";
import { looseRequestsIn, requestSyntaxOf } from "./request-like.js";
import type { Directive, Extraction, Section, Snippet } from "./snippet.js";
import { NOT_A_FENCE, untestedBlock } from "./untested-block.js";

const COMMENTS = [
  ["%", ""],
  ["<!--", "-->"],
  ["{/*", "*/}"],
] as const;

/** Liquid tags, such as a button to copy the block, and kramdown's attributes may stand before a block's directives. */
const SEPARATOR = /^(\{%.*%\}|\{:.*\})?$/;
const CALLOUT_ITEM = /^(\d+\.|<\d+>|\[\^\d+\]:)\s/;
const OPENS_COMMENT = /^(<!--|\{\s*\/\*|\{%-?\s*comment\b)/;
const CLOSES_COMMENT = /-->|\*\/\s*\}|\{%-?\s*endcomment\b/;
/** What shares its line with a fence and is gone before the fence is read: a raw tag, the colon of a definition. */
const RAW_TAG_BY_FENCE =
  /\{%-? ?(?:end)?raw ?-?%\}(?=```|~~~)|(?<=(?:```|~~~)[-\w]{0,20} ?)\{%-? ?(?:end)?raw ?-?%\}$/gm;
const DEFINITION = /^( {0,3}):(?=[ \t]+(?:```|~~~))/gm;

export function extractMarkdown(source: SourceFile): Extraction {
  return new Reader(source).read();
}

/** The page's front matter with the lines of dashes around it, or "". */
export function frontMatterOf(text: string): string {
  return /^---[ \t]*\r?\n(?:(?=[\w#"'])(?:(?!```|~~~)[^\n]*\n){1,1000}?)??---[ \t]*\r?\n/.exec(text)?.[0] ?? "";
}

class Reader {
  private readonly snippets: Snippet[] = [];
  private readonly errors: Problem[] = [];
  private readonly warnings: Problem[] = [];
  private readonly shownProse = new Set<number>();
  private blocks: ReadonlyMap<number, Block> = new Map();
  private section?: Section;
  private hidden = false;

  constructor(private readonly source: SourceFile) {}

  read(): Extraction {
    const { source, snippets, errors, warnings } = this;
    const markdown = source.text.replace(/\r\n?/g, "\n");
    const frontMatter = frontMatterOf(markdown);
    const body = markdown.slice(frontMatter.length).replace(RAW_TAG_BY_FENCE, "").replace(DEFINITION, "$1 ");
    let line = frontMatter.split("\n").length;
    this.blocks = new Map(blocksOf(body, line).map((block) => [block.line, block]));
    for (const last = lineCount(source); line <= last; line++) {
      const block = this.blocks.get(line);
      if (block?.kind === "code") line = isOtherCapture(block) ? this.otherCapture(block) : this.code(block);
      else if (block?.kind === "too-deep")
        this.problem(line, "over-limit", `this is nested deeper than the limit of ${LIMITS.nesting} levels.`);
      else if (block) this.heading(block.title, line);
      else this.prose(line);
    }
    return { snippets, errors, warnings, looseRequests: looseRequestsIn(source, (at) => this.shownProse.has(at)) };
  }

  /** Without the indentation and quote marks of the blocks around it. */
  private text(line: number): string {
    return lineText(this.source, line)
      .replace(/^[\s>]+/, "")
      .trimEnd();
  }

  private comment(line: number): string | undefined {
    const text = this.text(line);
    const markers = COMMENTS.find(([open, close]) => text.startsWith(open) && text.endsWith(close));
    return markers && text.slice(markers[0].length, text.length - markers[1].length).trim();
  }

  private directive(line: number): Directive | undefined {
    const comment = this.comment(line);
    return comment === undefined ? undefined : readDirective(comment, placeOfLine(this.source, line));
  }

  private heading(title: string, line: number): void {
    if (!this.hidden) this.section = { title, line, previous: this.section };
  }

  private prose(line: number): void {
    const text = this.text(line);
    if (text === "") return;
    const at = placeOfLine(this.source, line);
    const directive = this.directive(line);
    const follows = line - (this.snippets.at(-1)?.lastLine ?? -2) <= 2;
    const comment = this.comment(line);
    const near = comment === undefined ? unmarkedDirective(text, at) : nearDirective(comment, at, follows);
    if (directive) this.errors.push(strayDirective(directive));
    else if (near) this.warnings.push(near);
    else if (/^(%\s*`{3,}|[`'‘’´]{2,})\s*console(-result)?$/i.test(text))
      this.warnings.push(untestedBlock(at, NOT_A_FENCE));
    if (/^(=+|-+)$/.test(text) && line > 1 && /^[\p{L}\d]/u.test(this.text(line - 1)))
      this.heading(this.text(line - 1), line - 1);
    if (OPENS_COMMENT.test(text)) this.hidden = true;
    if (!this.hidden) this.shownProse.add(line);
    if (CLOSES_COMMENT.test(text)) this.hidden = false;
  }

  /** Its lines are no Markdown: a `#` in it starts no heading. Gives its last line. */
  private otherCapture({ line, lines }: CodeBlock): number {
    for (let index = 1; index <= lines.length && !this.hidden; index++) this.shownProse.add(line + index);
    return line + lines.length + 1;
  }

  /** Gives the last line that it used. */
  private code(block: CodeBlock): number {
    const { source, section, hidden } = this;
    const { line, info, lines, closed } = block;
    const closingLine = line + lines.length + 1;
    const { options, length } = optionsOf(block);
    const contentLines = lines.map((text, index) => {
      const saved = lineText(source, line + index + 1);
      const indent = saved.length - (saved.endsWith(text) ? text : text.trimStart()).length;
      return { source, line: line + index + 1, indent };
    });
    const content = contentOf(source, line, contentLines.slice(length));
    const directives = closed ? this.directivesAfter(block, content.callouts.length > 0) : [];
    const lastLine = directives.at(-1)?.at.line ?? (closed ? closingLine : closingLine - 1);
    this.snippets.push({
      source,
      line,
      contentLine: line + length + 1,
      closingLine,
      firstLine: line,
      lastLine,
      language: block.language ?? options.get("language")?.toLowerCase(),
      id: /\sid=["']?([-\w]+)/.exec(` ${info}`)?.[1],
      ...content,
      ...(length > 0 && { digested: digestedText(contentLines) }),
      margin: /^.*?(?=[`~{]|:::)/.exec(lineText(source, line))?.[0].replace(/[^\s>]/g, " ") ?? "",
      directives,
      section,
      hidden,
      wantsAttributes: /\bsubs=["']?true/.test(info) || options.get("subs") === "true",
      problem: this.unclosed(block),
    });
    return lastLine;
  }

  private directivesAfter({ line, lines, marker }: CodeBlock, hasCallouts: boolean): Directive[] {
    const directives: Directive[] = [];
    let [inCalloutItem, inTag] = [false, false];
    for (let next = line + lines.length + 2; next <= lineCount(this.source); next++) {
      const [text, directive, block] = [this.text(next), this.directive(next), this.blocks.get(next)];
      const wasInTag: boolean = inTag;
      inTag = (inTag || text.startsWith("{%")) && !text.includes("%}");
      inCalloutItem = hasCallouts && (CALLOUT_ITEM.test(text) || (inCalloutItem && /^[^<%{]/.test(text)));
      // The page shows a capture further down, often with its twins in other languages and in a generated stretch.
      if (marker === "capture" && block?.kind === "code" && isOtherCapture(block)) next += block.lines.length + 1;
      else if (block) break;
      else if (directive) directives.push(directive);
      else if (marker === "capture" && (inTag || wasInTag || this.isPlainComment(next))) continue;
      else if (!inCalloutItem && !SEPARATOR.test(text)) break;
    }
    return directives;
  }

  private isPlainComment(line: number): boolean {
    const comment = this.comment(line);
    return comment !== undefined && !nearDirective(comment, placeOfLine(this.source, line), true);
  }

  private unclosed({ line, marker, lines, closed, isFence }: CodeBlock): Problem | undefined {
    // A fence with a language cannot close a block, so the one before it lost its own closing fence.
    // An indented one may be text, so it counts only where an example is at stake.
    const opensBlock = lines.some((text) => /\b(?:GET|PUT|POST|DELETE|HEAD|curl) /.test(text))
      ? /^[ *+\d.)-]{0,3}(?:`+|~+)\s*[\w{]/
      : /^(?:(?:`+|~+)\s*[\w{]| {1,3}(?:`+|~+)\s*(?:console|json|http)\b)/;
    const swallowed = lines.findIndex((text) => isFence && opensBlock.test(text) && text.includes(marker));
    if (closed && swallowed < 0) return undefined;
    const before = swallowed < 0 ? "" : ` before the fence on line ${line + swallowed + 1}`;
    return this.problem(line, "unclosed-block", `this block is never closed${before}.`);
  }

  private problem(line: number, code: Code, message: string): Problem {
    const problem = problemAt(placeOfLine(this.source, line), code, message);
    this.errors.push(problem);
    return problem;
  }
}

/** A capture has no language. It is a snippet if it starts with a request or with JSON. */
function isOtherCapture({ marker, lines }: CodeBlock): boolean {
  if (marker !== "capture") return false;
  const [first = "", second = ""] = lines.filter((line) => !/^\s*(\{%.*%\}\s*$|#|\/\/|$)/.test(line));
  return !requestSyntaxOf(first, second) && !/^[A-Z]{3,7} \S+$|^\s*[{[]\s*("|\{\s*"|$)/.test(first);
}

/** The options of a MyST directive, as `:name: value` or between lines of dashes, and how many lines they take. */
function optionsOf({ directive, lines }: CodeBlock): { options: ReadonlyMap<string, string>; length: number } {
  const isYaml = lines[0] === "---";
  const end =
    directive === undefined
      ? 0
      : isYaml
        ? lines.indexOf("---", 1) + 1
        : lines.findIndex((line) => !/^:[\w-]+:/.test(line));
  const length = end < 0 ? lines.length : end;
  const entries = lines.slice(0, length).map((line) => /^:?([\w-]+):(.*)/.exec(line) ?? []);
  return {
    options: new Map(entries.map(([, name = "", value = ""]) => [name, value.trim()])),
    length: length + Number(length > 0 && lines[length]?.trim() === ""),
  };
}
