import path from "node:path";
import type { Config } from "../config/config.js";
import { LIMITS, MEGABYTE } from "../limits.js";
import { Budget } from "../text/budget.js";
import type { MappedText, Replacement } from "../text/mapped-text.js";
import { type Problem, ProblemError, problemAt } from "../text/problem.js";
import { readDocsFile } from "../text/read-file.js";
import { lineCount, lineText, placeOfLine, type SourceFile } from "../text/source-file.js";
import { ATTRIBUTE_REFERENCE, AttributeScope } from "./asciidoctor.js";
import { Includer } from "./includes.js";
import type { Snippet } from "./snippet.js";

export interface Resolution {
  readonly snippets: readonly Snippet[];
  readonly errors: readonly Problem[];
  /** Absolute paths. */
  readonly dependencies: readonly string[];
}

/** Resolves includes and attributes in those snippets of one AsciiDoc page that are `wanted`. */
export async function resolveSnippets(
  all: readonly Snippet[],
  wanted: ReadonlySet<Snippet>,
  config: Config,
): Promise<Resolution> {
  const snippets: Snippet[] = [];
  const errors: Problem[] = [];
  const dependencies = new Set(config.attributeFiles);
  let scope: AttributeScope | undefined;
  const prose: string[][] = [];
  const budget = new Budget();
  const spendTime = budget.stopwatch();
  for (const [index, snippet] of all.entries()) {
    const { source, line } = snippet;
    prose.push(linesBetween(source, all[index - 1]?.closingLine ?? 0, line));
    spendTime(placeOfLine(source, line));
    try {
      if (!wanted.has(snippet)) {
        snippets.push(snippet);
        continue;
      }
      scope ??= await pageScope(source, config);
      await scope.define(outsideComments(prose.splice(0).flat()), placeOfLine(source, line));
      const included = await new Includer(config.root, scope, dependencies, spendTime).expand(snippet.content);
      const content = snippet.wantsAttributes ? withAttributes(included, scope, config) : included;
      budget.spend(placeOfLine(source, line), "characters", content.text.length);
      snippets.push({ ...snippet, content });
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      const problem = problemAt(error.at, error.code, error.message);
      errors.push(problem);
      snippets.push({ ...snippet, problem });
    }
  }
  return { snippets, errors, dependencies: [...dependencies] };
}

async function pageScope(page: SourceFile, config: Config): Promise<AttributeScope> {
  const docdir = path.dirname(path.resolve(config.root, page.name));
  const scope = await AttributeScope.create(config.attributes);
  await scope.define([`:docdir: ${docdir}`], placeOfLine(page, 1));
  for (const file of config.attributeFiles) {
    const source = readDocsFile(config.root, file);
    await scope.define(outsideComments(linesBetween(source, 0, lineCount(source) + 1)), placeOfLine(source, 1));
  }
  return scope;
}

function linesBetween(source: SourceFile, after: number, before: number): string[] {
  return Array.from({ length: Math.max(0, before - after - 1) }, (_, index) =>
    lineText(source, after + index + 1).trimEnd(),
  );
}

function outsideComments(lines: readonly string[]): string[] {
  let hidden = false;
  const visible = lines.filter((line) => {
    if (/^\/{4,}$/.test(line)) hidden = !hidden;
    return !hidden;
  });
  // With an odd number of markers there is no telling which side is the comment.
  return hidden ? [...lines] : visible;
}

function withAttributes(content: MappedText, scope: AttributeScope, config: Config): MappedText {
  const replacements: Replacement[] = [];
  let length = content.text.length;
  for (const { 0: reference, index } of content.text.matchAll(ATTRIBUTE_REFERENCE)) {
    const value = Object.hasOwn(config.substitutions, reference.slice(1, -1)) ? reference : scope.resolve(reference);
    if (value !== reference) replacements.push({ start: index, end: index + reference.length, parts: [value] });
    length += value.length - reference.length;
    if (length > LIMITS.snippetLength) {
      const message = `with its attributes, this snippet grows past the limit of ${LIMITS.snippetLength / MEGABYTE} MB.`;
      throw new ProblemError(content.locate(index), "over-limit", message);
    }
  }
  return content.replace(replacements);
}
