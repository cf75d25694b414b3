import type { Span } from "../text/mapped-text.js";
import { problemAt } from "../text/problem.js";
import { shortened } from "../text/wording.js";
import { withContent } from "./content.js";
import { type LiquidTag, liquidTags } from "./liquid.js";
import { textUnder } from "./site-files.js";
import { type Filling, type SitePage, withValues } from "./site-page.js";
import type { Snippet } from "./snippet.js";
import { untestedBlock } from "./untested-block.js";

/** The names that Jekyll itself gives a value. */
const GLOBALS = ["site", "page", "layout", "include", "content", "jekyll", "paginator", "forloop"];
const DEFINING_TAGS = ["assign", "capture", "for", "increment", "decrement"];

/** Does to the snippets of one page what Liquid does before a reader sees them. */
export class JekyllPage {
  private known?: { readonly tags: ReadonlyMap<number, LiquidTag>; readonly defined: ReadonlySet<string> };

  constructor(private readonly page: SitePage) {}

  /** Throws a ProblemError. */
  render(snippet: Snippet): Snippet {
    const { content } = snippet;
    const values: Filling[] = [];
    const eaten: Span[] = [];
    for (const tag of this.tagsIn(snippet)) {
      const isMark = tag.name === "raw" || tag.name === "endraw";
      if (isMark) values.push({ ...withItsLine(content.text, tag), text: "" });
      if (isMark || tag.name.startsWith("include") || !this.configFile()) continue;
      const isUndefined = tag.name === "" && this.isUndefined(tag.argument);
      const text = isUndefined ? "" : this.lookUp(tag);
      if (text === undefined) {
        const reason = `its text depends on ${shortened(content.text.slice(tag.start, tag.end), 40)}, which only Jekyll can work out.`;
        return { ...snippet, unfollowed: untestedBlock(content.locate(tag.start), reason, "block") };
      }
      if (isUndefined) eaten.push(tag);
      values.push({ start: tag.start, end: tag.end, text });
    }
    const warnings = eaten.slice(0, 1).map(({ start, end }) => {
      const message = `Jekyll replaces ${shortened(content.text.slice(start, end), 40)} with nothing, so neither the reader nor the test gets it. Put {% raw %} and {% endraw %} around the block.`;
      return problemAt(content.locate(start), "unknown-variable", message);
    });
    return { ...withContent(snippet, withValues(content, values)), warnings };
  }

  /** Whether Jekyll acts on a tag that starts at this offset of the page. */
  runsTagAt(offset: number): boolean {
    return this.liquid.tags.has(offset) && this.configFile() !== undefined;
  }

  private get liquid(): NonNullable<typeof this.known> {
    if (this.known) return this.known;
    const tags = liquidTags(this.page.source.text);
    const defined = tags.filter(({ name }) => DEFINING_TAGS.includes(name)).map(({ argument }) => rootOf(argument));
    this.known = { tags: new Map(tags.map((tag) => [tag.start, tag])), defined: new Set([...GLOBALS, ...defined]) };
    return this.known;
  }

  /** With their spans in the snippet's content. Whether a tag counts depends on the raw tags of the whole page. */
  private *tagsIn({ content }: Snippet): Generator<LiquidTag> {
    for (const { index } of content.text.matchAll(/\{(?=[{%])/g)) {
      const tag = this.liquid.tags.get(content.origin(index).offset);
      if (!tag) continue;
      const closer = tag.name === "" ? "}}" : "%}";
      const close = content.text.indexOf(closer, index + 2);
      if (close < 0) return;
      yield { ...tag, start: index, end: close + closer.length };
    }
  }

  /** The site's configuration, if Jekyll runs Liquid on this page. Elsewhere, braces are text. */
  private configFile(): string | undefined {
    const { page } = this;
    if (!page.hasFrontMatter) return undefined;
    const file = page.files.nearest(page.path, ["_config.yml", "_config.yaml"], page.dependencies);
    return file && textUnder(page.frontMatter(), "render_with_liquid") !== "false" ? file : undefined;
  }

  private isUndefined(expression: string): boolean {
    return !/^["'\d]|\|\s*default\b/.test(expression) && !this.liquid.defined.has(rootOf(expression));
  }

  private lookUp({ name, argument }: LiquidTag): string | undefined {
    if (name !== "") return undefined;
    const literal = /^"([^"]*)"$|^'([^']*)'$/.exec(argument);
    if (literal) return literal[1] ?? literal[2];
    const [root, ...keys] = argument.split(".");
    if (root === "page") return textUnder(this.page.frontMatter(), ...keys);
    const config = root === "site" && this.configFile();
    return config ? textUnder(this.page.files.yaml(config), ...keys) : undefined;
  }
}

function rootOf(expression: string): string {
  return /[\w-]+/.exec(expression)?.[0] ?? "";
}

/** A tag that stands alone takes its line with it. */
function withItsLine(text: string, { start, end }: Span): Span {
  if (text[end] !== "\n") return { start, end };
  const lineStart = text.lastIndexOf("\n", start) + 1;
  return text.slice(lineStart, start).trim() === "" ? { start: lineStart, end: end + 1 } : { start, end };
}
