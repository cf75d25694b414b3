import fs from "node:fs";
import path from "node:path";
import { LIMITS, MEGABYTE } from "../limits.js";
import { type MappedText, TextBuilder } from "../text/mapped-text.js";
import { ProblemError } from "../text/problem.js";
import { isInside, readDocsFile } from "../text/read-file.js";
import { lineText, type Place, placeOfLine, type SourceFile } from "../text/source-file.js";
import { counted } from "../text/wording.js";
import { includedFile } from "./antora.js";
import { type AttributeScope, includedLines } from "./asciidoctor.js";
import { CalloutFinder } from "./callouts.js";
import { appendLine } from "./content.js";
import { INCLUDE } from "./outline.js";
import type { SiteFiles } from "./site-files.js";

const LONGEST_DIRECTIVE = 1000;

/** Puts the lines of other files in the place of `include::` lines. Throws a ProblemError. */
export class Includer {
  private count = 0;
  private bytesRead = 0;

  constructor(
    private readonly files: SiteFiles,
    private readonly scope: AttributeScope,
    /** Collects the absolute path of each file that is asked for, missing ones too. */
    private readonly dependencies: Set<string>,
    private readonly spendTime: (at: Place) => void,
  ) {}

  async expand(content: MappedText): Promise<MappedText> {
    const builder = new TextBuilder(content.origin(0));
    let start = 0;
    for (const text of content.text.split("\n").slice(0, -1)) {
      const end = start + text.length + 1;
      if (INCLUDE.test(text)) await this.include(builder, text, [content.locate(start)]);
      else builder.append(content, { start: text.startsWith("\\include::") ? start + 1 : start, end });
      start = end;
    }
    return builder.build();
  }

  /** `chain` holds the include lines that led here, the page's own first. A problem is reported there. */
  private async include(builder: TextBuilder, directive: string, chain: readonly [Place, ...Place[]]): Promise<void> {
    const [at] = chain;
    const [, written = "", list = ""] = INCLUDE.exec(directive) ?? [];
    const refuse = (reason: string): ProblemError =>
      new ProblemError(at, "bad-include", `cannot include ${written}: ${reason}`);
    if (directive.length > LONGEST_DIRECTIVE)
      throw refuse(`its line is over the limit of ${LONGEST_DIRECTIVE} characters.`);
    if (chain.length > LIMITS.includeDepth) {
      const cause = chain.slice(1).some(({ file }) => file === at.file) ? "the page includes itself, so " : "";
      throw refuse(`${cause}includes are nested deeper than the limit of ${LIMITS.includeDepth}.`);
    }
    if (++this.count > LIMITS.includesPerSnippet) {
      throw refuse(`the snippet has more than the limit of ${counted(LIMITS.includesPerSnippet, "include")}.`);
    }
    this.spendTime(at);
    const attributes = this.scope.resolve(list);
    const source = this.read(this.scope.resolve(written), chain.at(-1) ?? at, /\boptional\b/.test(attributes), refuse);
    if (!source) return;
    const lines = await includedLines(source, attributes, at);
    const indent = /\bindent\s*=/.test(attributes) ? sharedIndent(source, lines) : 0;
    const callouts = new CalloutFinder();
    for (const line of lines) {
      const text = lineText(source, line).trimEnd();
      const nested = /\.(asciidoc|adoc|asc|ad|txt)$/i.test(source.name) && INCLUDE.test(text);
      if (nested) await this.include(builder, text, [...chain, placeOfLine(source, line)]);
      else appendLine(builder, { source, line, indent }, callouts);
      if (builder.length > LIMITS.snippetLength) {
        throw refuse(`the snippet grows past the limit of ${LIMITS.snippetLength / MEGABYTE} MB.`);
      }
    }
  }

  private read(
    target: string,
    from: Place,
    optional: boolean,
    refuse: (reason: string) => ProblemError,
  ): SourceFile | undefined {
    if (/^[a-z][a-z\d+.-]+:\/\//i.test(target)) throw refuse("docs-test does not fetch URLs.");
    const unknown = /\{([\w-]+)\}/.exec(target)?.[1];
    if (unknown)
      throw refuse(`the attribute "${unknown}" has no value. Give it one under "attributes" in the configuration.`);
    const { root } = this.files;
    const file = includedFile(target, path.resolve(root, from.file), this.files, this.dependencies);
    if (file === undefined) throw refuse("its Antora component is in no folder beside this one.");
    if (!isInside(root, file)) throw refuse("it is outside the docs root.");
    this.dependencies.add(file);
    if (optional && !fs.existsSync(file)) return undefined;
    try {
      const source = readDocsFile(root, file);
      this.bytesRead += source.text.length;
      if (this.bytesRead <= 4 * LIMITS.fileBytes) return source;
    } catch (error) {
      throw error instanceof ProblemError ? refuse(error.message) : error;
    }
    throw refuse(`the snippet's includes read more than the limit of ${(4 * LIMITS.fileBytes) / MEGABYTE} MB.`);
  }
}

function sharedIndent(source: SourceFile, lines: readonly number[]): number {
  const indents = lines.map((line) => lineText(source, line).search(/\S/)).filter((indent) => indent >= 0);
  return indents.reduce((least, indent) => Math.min(least, indent), indents[0] ?? 0);
}
