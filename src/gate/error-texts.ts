import path from "node:path";
import type { Page } from "../project/project.js";
import { digest } from "../text/digest.js";
import { collecting, type Problem } from "../text/problem.js";
import { readDocsFile } from "../text/read-file.js";
import { lineText, type SourceFile, sourceFile } from "../text/source-file.js";
import { linesOf, savedLine } from "./digests.js";

/** What the docs say at the place of an error. With its code, that tells it from others, wherever its line moves. */
export class ErrorTexts {
  private readonly pages: ReadonlyMap<string, Page>;
  private readonly sources = new Map<string, SourceFile>();

  constructor(
    pages: readonly Page[],
    private readonly root: string,
  ) {
    this.pages = new Map(pages.map((page) => [page.file.name, page]));
  }

  line({ page, line }: Problem): string {
    return savedLine({ source: this.source(page), line }).trim();
  }

  /** A line of dashes looks like any other, so the start of its block counts too. */
  digest(error: Problem): string {
    const { code, subject, page, line } = error;
    if (subject !== undefined) return digest(`${code} ${subject}`);
    const block = this.pages.get(page)?.blocks.find(({ firstLine, lastLine }) => firstLine <= line && line <= lastLine);
    return digest(`${code} ${this.line(error)} ${block ? this.line({ ...error, line: block.line + 1 }) : ""}`);
  }

  /** All that a message may quote: the line as it is saved, and as substitutions and attributes leave it. */
  quotable(error: Problem): { lines: string[]; block: string } {
    const planned = this.pages
      .get(error.page)
      ?.snippets.find(({ snippet }) => snippet.line <= error.line && error.line <= snippet.closingLine)?.text;
    const substituted = planned
      ? linesOf(planned)
          .filter(
            ({ start, end }) => planned.locate(start).line <= error.line && error.line <= planned.locate(end).line,
          )
          .map(({ start, end }) => planned.text.slice(start, end).trim())
      : [];
    // What is wrong with YAML is said by its parser, and a message only passes that on.
    const lines = new Set([
      lineText(this.source(error.page), error.line).trim(),
      this.line(error),
      ...substituted,
      ...(error.code === "invalid-yaml" ? [error.message] : []),
    ]);
    return { lines: [...lines], block: planned?.text ?? this.source(error.page).text };
  }

  /** An error may be in a setup, an included file or the configuration. */
  private source(name: string): SourceFile {
    const source =
      this.sources.get(name) ??
      this.pages.get(name)?.source ??
      collecting([], () => readDocsFile(this.root, path.resolve(this.root, name))) ??
      sourceFile(name, "");
    this.sources.set(name, source);
    return source;
  }
}
