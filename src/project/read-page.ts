import path from "node:path";
import type { Config } from "../config/config.js";
import { type AsciidocExtraction, extractAsciidoc, type LanguageResolver } from "../extract/asciidoc.js";
import { Books, type Surroundings } from "../extract/book.js";
import { type OutlineLine, PlainAttributes } from "../extract/outline.js";
import { SiteFiles } from "../extract/site-files.js";
import { type Extraction, markupOf, type Snippet } from "../extract/snippet.js";
import { isHttpExample } from "../plan/http/detect.js";
import { markedRole, mayBeInferred, opensWithRequest } from "../plan/roles.js";
import { hasPlaceholder } from "../plan/substitute.js";
import { collecting, type Problem } from "../text/problem.js";
import { lineText, type SourceFile } from "../text/source-file.js";
import type { FileFinder } from "./find-files.js";

/** A page's snippets, with the text that its site's build shows a reader. */
export interface ReadPage extends Extraction {
  /** Empty for Markdown. */
  readonly outline: readonly OutlineLine[];
}

/** Reads pages in any markup. It loads a parser, and looks at other files, only for a page that needs it. */
export class PageReader {
  readonly books: Books;
  private readonly files: SiteFiles;

  constructor(
    private readonly config: Config,
    finder: FileFinder,
    private readonly comesFromCluster: (name: string) => boolean,
  ) {
    this.files = new SiteFiles(config.root);
    this.books = new Books(config, this.files, () =>
      finder
        .under()
        .flatMap(({ kind, name, path: file }) => (kind === "page" && markupOf(name) === "asciidoc" ? [file] : [])),
    );
  }

  /** `dependencies` collects the absolute path of each other file that bears on the page. */
  read(source: SourceFile, dependencies: Set<string>): Promise<ReadPage> {
    return markupOf(source.name) === "asciidoc"
      ? this.asciidoc(source, dependencies)
      : this.markdown(source, dependencies);
  }

  private async markdown(source: SourceFile, dependencies: Set<string>): Promise<ReadPage> {
    const [{ extractMarkdown }, { resolveMarkdown }] = await Promise.all([
      import("../extract/markdown.js"),
      import("../extract/markdown-site.js"),
    ]);
    const page = extractMarkdown(source);
    const { snippets, errors } = resolveMarkdown(source, page.snippets, (snippet) => this.mayTakePart(snippet), {
      config: this.config,
      files: this.files,
      dependencies,
    });
    return { ...page, snippets, errors: page.errors.concat(errors), outline: [] };
  }

  private async asciidoc(source: SourceFile, dependencies: Set<string>): Promise<ReadPage> {
    const { config, files, books } = this;
    const scanned = extractAsciidoc(source);
    const around = (withBook: boolean): Surroundings =>
      books.around(path.resolve(config.root, source.name), scanned.outline, dependencies, withBook);
    const problems: Problem[] = [];
    const need = languageNeed(scanned);
    const surroundings = need && collecting(problems, () => around(need === "book"));
    const page = surroundings ? extractAsciidoc(source, languageResolver(surroundings)) : scanned;
    const wanted = page.snippets.filter((snippet) => this.needsAsciidoctor(snippet));
    if (wanted.length === 0) return { ...page, errors: page.errors.concat(problems) };
    const usesAttributes = wanted.some(
      ({ wantsAttributes, content }) => wantsAttributes || /^include::.*\{/m.test(content.text),
    );
    const { resolveSnippets } = await import("../extract/resolve.js");
    const { snippets, errors } = await resolveSnippets(page.snippets, new Set(wanted), () => around(usesAttributes), {
      config,
      files,
      dependencies,
    });
    return { ...page, snippets, errors: page.errors.concat(problems, errors) };
  }

  private mayTakePart(snippet: Snippet): boolean {
    const { infer } = this.config;
    return (
      !snippet.problem &&
      (markedRole(snippet) !== undefined || (infer && mayBeInferred(snippet)) || isHttpExample(snippet, infer))
    );
  }

  /** Asciidoctor is slow to load, and most docs ask it for nothing but the default placeholders. */
  private needsAsciidoctor(snippet: Snippet): boolean {
    const { attributes, attributeFiles } = this.config;
    if (!this.mayTakePart(snippet)) return false;
    if (/^\\?include::/m.test(snippet.content.text)) return true;
    if (!snippet.wantsAttributes) return false;
    const mayBeAttribute = (name: string): boolean =>
      !this.comesFromCluster(name) ||
      attributeFiles.length > 0 ||
      Object.hasOwn(attributes, name) ||
      snippet.source.text.includes(`:${name}:`);
    return /\\\{|\\\}/.test(snippet.content.text) || hasPlaceholder(snippet.content.text, mayBeAttribute);
  }
}

/** How far to look for the attributes that name the languages of a page's blocks. Only a request is worth its book. */
function languageNeed({ snippets, openLanguages, outline }: AsciidocExtraction): "page" | "book" | undefined {
  if (openLanguages.size === 0) return undefined;
  const open = snippets.filter(({ line }) => openLanguages.has(line));
  const mayBeExample = (snippet: Snippet): boolean =>
    opensWithRequest(snippet) ||
    snippet.content.text.startsWith("include::") ||
    /\{[\w-]+\}/.test(lineText(snippet.source, snippet.firstLine));
  if (open.length < openLanguages.size || open.some(mayBeExample)) return "book";
  return outline.some(({ text }) => text.includes(":source-language:")) ? "page" : undefined;
}

function languageResolver({ locked, entries }: Surroundings): LanguageResolver {
  const attributes = new PlainAttributes(locked);
  let next = 0;
  return (written, line) => {
    for (let entry = entries[next]; entry && entry.line < line; entry = entries[++next]) attributes.define(entry.text);
    return attributes.resolve(written);
  };
}
