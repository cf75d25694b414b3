import { LIMITS } from "../limits.js";
import type { Code } from "../text/codes.js";
import { type Problem, problemAt } from "../text/problem.js";
import { lineCount, lineText, placeOfLine, type SourceFile } from "../text/source-file.js";
import { contentOf } from "./content.js";
import { nearDirective, readDirective, strayDirective, unmarkedDirective } from "./directive.js";
import { type Block, blocksOf } from "./markdown-blocks.js";
import type { Directive, Extraction, Section, Snippet } from "./snippet.js";
import { NOT_A_FENCE, untestedBlock } from "./untested-block.js";

type Fence = Extract<Block, { kind: "fence" }>;

const COMMENTS = [
  ["%", ""],
  ["<!--", "-->"],
  ["{/*", "*/}"],
] as const;

/** Liquid tags, such as a button to copy the block, may stand between a fence and its directives. */
const SEPARATOR = /^(\{%.*%\})?$/;

export function extractMarkdown(source: SourceFile): Extraction {
  return new Reader(source).read();
}

class Reader {
  private readonly snippets: Snippet[] = [];
  private readonly errors: Problem[] = [];
  private readonly warnings: Problem[] = [];
  private section?: Section;
  private hidden = false;

  constructor(private readonly source: SourceFile) {}

  read(): Extraction {
    const markdown = this.source.text.replace(/\r\n?/g, "\n");
    const frontMatter = /^---[ \t]*\n(?=[\w#"'])(?:(?!```|~~~)[^\n]*\n){1,1000}?---[ \t]*\n/.exec(markdown)?.[0] ?? "";
    let line = frontMatter.split("\n").length;
    const blocks = new Map(blocksOf(markdown.slice(frontMatter.length), line).map((block) => [block.line, block]));
    for (const last = lineCount(this.source); line <= last; line++) {
      const block = blocks.get(line);
      if (block?.kind === "fence") line = this.fence(block);
      else if (block?.kind === "heading") this.section = { title: block.title, line };
      else if (block)
        this.problem(line, "over-limit", `this is nested deeper than the limit of ${LIMITS.nesting} levels.`);
      else this.prose(line);
    }
    return { snippets: this.snippets, errors: this.errors, warnings: this.warnings };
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

  private prose(line: number): void {
    const text = this.text(line);
    const at = placeOfLine(this.source, line);
    const directive = this.directive(line);
    const follows = line - (this.snippets.at(-1)?.lastLine ?? -2) <= 2;
    const comment = this.comment(line);
    const near = comment === undefined ? unmarkedDirective(text, at) : nearDirective(comment, at, follows);
    if (directive) this.errors.push(strayDirective(directive));
    else if (near) this.warnings.push(near);
    else if (/^(%\s*`{3,}|[`'‘’´]{2,})\s*console(-result)?$/i.test(text))
      this.warnings.push(untestedBlock(at, NOT_A_FENCE));
    if (/^(=+|-+)$/.test(text) && line > 1 && /^[\p{L}\d]/u.test(this.text(line - 1))) {
      this.section = { title: this.text(line - 1), line: line - 1 };
    }
    if (/^(<!--|\{\s*\/\*)/.test(text)) this.hidden = true;
    if (/-->|\*\/\s*\}/.test(text)) this.hidden = false;
  }

  /** Gives the last line that it used. */
  private fence({ line, marker, info, lines, closed }: Fence): number {
    const { source, section, hidden } = this;
    const closingLine = line + lines.length + 1;
    const directives: Directive[] = [];
    let lastLine = closed ? closingLine : closingLine - 1;
    for (let next = lastLine + 1; closed && next <= lineCount(source); next++) {
      const directive = this.directive(next);
      if (directive) directives.push(directive);
      else if (!SEPARATOR.test(this.text(next))) break;
      if (directive) lastLine = next;
    }
    // A fence with a language cannot close a block, so the one before it lost its own closing fence.
    const swallowed = lines.findIndex((text) => text.startsWith(marker) && /^[`~]+\s*\w/.test(text));
    const before = swallowed < 0 ? "" : ` before the fence on line ${line + swallowed + 1}`;
    const problem =
      closed && swallowed < 0
        ? undefined
        : this.problem(line, "unclosed-block", `this block is never closed${before}.`);
    const contentLines = lines.map((text, index) => {
      const saved = lineText(source, line + index + 1);
      const indent = saved.length - (saved.endsWith(text) ? text : text.trimStart()).length;
      return { source, line: line + index + 1, indent };
    });
    this.snippets.push({
      source,
      line,
      closingLine,
      firstLine: line,
      lastLine,
      language: /^(?:\{code[\w-]*\}\s*|\{\s*\.|\{(?=console))?([-\w+#]+)/.exec(info)?.[1]?.toLowerCase(),
      id: /\sid=["']?([-\w]+)/.exec(info)?.[1],
      content: contentOf(source, line, contentLines),
      directives,
      section,
      hidden,
      wantsAttributes: false,
      problem,
    });
    return lastLine;
  }

  private problem(line: number, code: Code, message: string): Problem {
    const problem = problemAt(placeOfLine(this.source, line), code, message);
    this.errors.push(problem);
    return problem;
  }
}
