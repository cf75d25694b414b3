import { distance } from "fastest-levenshtein";
import { formatDirective, hasDirective, type Snippet } from "../extract/snippet.js";
import { type Problem, problemAt } from "../text/problem.js";
import { placeOfLine } from "../text/source-file.js";
import { isAnagram } from "../text/wording.js";
import { isRequestLine } from "./request-line.js";

export type Role = "setup" | "teardown" | "result" | "test";

export interface ClassifiedSnippet {
  readonly snippet: Snippet;
  readonly role: Role;
  /** Nothing marks it: `infer: true` found it. */
  readonly inferred: boolean;
}

/** The first row that fits decides. */
export function markedRole(snippet: Snippet): Role | undefined {
  if (hasDirective(snippet, "TESTSETUP")) return "setup";
  if (hasDirective(snippet, "TEARDOWN")) return "teardown";
  if (snippet.language === "console-result" || hasDirective(snippet, "TESTRESPONSE")) return "result";
  if (snippet.language === "console" || hasDirective(snippet, "TEST") || hasDirective(snippet, "CONSOLE"))
    return "test";
  return undefined;
}

/** A warning for a block that takes no part in the tests, though its language is nearly one that would. */
export function nearLanguage(snippet: Snippet): Problem[] {
  const { language = "", source, firstLine } = snippet;
  if (markedRole(snippet) || hasDirective(snippet, "NOTCONSOLE") || language.length > 20) return [];
  const isResult = /^console[-_]?res/.test(language) || distance(language, "console-result") <= 2;
  if (!isResult && distance(language, "console") > 1 && !isAnagram(language, "console")) return [];
  const advice = `Write ${isResult ? "console-result" : "console"}, or add ${formatDirective(source.name, "NOTCONSOLE")}`;
  const problem = problemAt(
    placeOfLine(source, firstLine),
    "untested-block",
    `a ${language} block is not tested. ${advice}`,
  );
  return [problem];
}

export function mayBeInferred(snippet: Snippet): boolean {
  return [undefined, "json", "js"].includes(snippet.language) && !hasDirective(snippet, "NOTCONSOLE");
}

/** The snippets of a page that take part in its tests. */
export function classifySnippets(snippets: readonly Snippet[], infer: boolean): ClassifiedSnippet[] {
  const classified: ClassifiedSnippet[] = [];
  for (const snippet of snippets) {
    const marked = markedRole(snippet);
    const role = marked ?? (infer && mayBeInferred(snippet) ? inferredRole(snippet, classified.at(-1)) : undefined);
    if (role) classified.push({ snippet, role, inferred: marked === undefined });
  }
  return classified;
}

function inferredRole(snippet: Snippet, previous: ClassifiedSnippet | undefined): Role | undefined {
  const first = openingLine(snippet);
  if (opensWithRequest(snippet)) return "test";
  const awaited = previous?.role === "test" && previous.snippet.section === snippet.section;
  return awaited && /^([{["]|\.\.\.)/.test(first) ? "result" : undefined;
}

export function opensWithRequest(snippet: Snippet): boolean {
  const first = openingLine(snippet);
  // "Get the document" is prose; "get /index" is a request.
  return isRequestLine(first) && (/^[A-Z]{3}/.test(first) || /^\w+\s+\S*[/_]\S*$/.test(first));
}

/** The first line that is not blank or a comment. */
function openingLine(snippet: Snippet): string {
  return /^[^\S\n]*(?!#|\/\/)(\S.*)/m.exec(snippet.content.text)?.[1] ?? "";
}

/** The reference's term for a block that could be a console test and has not said whether it is. */
export function isUnconverted(snippet: Snippet): boolean {
  if (hasDirective(snippet, "CONSOLE") || hasDirective(snippet, "NOTCONSOLE") || hasDirective(snippet, "TESTRESPONSE"))
    return false;
  const isShell = snippet.language === "sh" || snippet.language === "shell";
  return snippet.language === "js" || (isShell && snippet.content.text.includes("curl"));
}
