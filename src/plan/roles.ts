import { type Extraction, hasDirective, type Snippet } from "../extract/snippet.js";
import { showsStatusLine } from "./http/detect.js";
import type { HttpExample, HttpExamples } from "./http-example.js";
import { mayBeOutput } from "./http-steps.js";
import { modifiersOf, readModifiers } from "./modifiers.js";
import { isRequestLine } from "./request-line.js";
import { mayAnswer } from "./responses.js";
import { examplesOf, isShellSession, openingLine, opensWithJson } from "./shown-requests.js";

export type Role = "setup" | "teardown" | "result" | "test";

export interface ClassifiedSnippet {
  readonly snippet: Snippet;
  readonly role: Role;
  /** Nothing marks it: `infer: true` found it. */
  readonly inferred: boolean;
  /** What its `curl` commands or its raw HTTP come to. */
  readonly example?: HttpExample;
}

/** The first row that fits decides. */
export function markedRole(snippet: Snippet): Role | undefined {
  if (hasDirective(snippet, "TESTSETUP")) return "setup";
  if (hasDirective(snippet, "TEARDOWN")) return "teardown";
  if (snippet.language === "console-result" || hasDirective(snippet, "TESTRESPONSE")) return "result";
  if (hasDirective(snippet, "TEST") || hasDirective(snippet, "CONSOLE")) return "test";
  return snippet.language === "console" && !isShellSession(snippet) ? "test" : undefined;
}

const INFERRED_LANGUAGE = /^(?:json[c5l]?|ndjson|js|)$/;

export function mayBeInferred(snippet: Snippet): boolean {
  return INFERRED_LANGUAGE.test(snippet.language ?? "") && !hasDirective(snippet, "NOTCONSOLE");
}

/** The snippets of a page that take part in its tests. */
export function classifySnippets(page: Extraction, infer: boolean, http: HttpExamples): ClassifiedSnippet[] {
  const classified: ClassifiedSnippet[] = [];
  /** The latest request that a reader has seen is no test, so a result cannot belong to an earlier one. */
  let isCutOff = false;
  let above: Snippet | undefined;
  for (const { snippet, request } of examplesOf(page)) {
    const marked = snippet && markedRole(snippet);
    const example = snippet && http.byBlock.get(snippet);
    const mayInfer = infer && snippet && !hasDirective(snippet, "NOTCONSOLE") && !http.payloads.has(snippet);
    const found = marked ?? (example ? "test" : mayInfer ? inferredRole(snippet, classified.at(-1), above) : undefined);
    above = snippet ?? above;
    const isLost = (found === "result" && isCutOff && !snippet?.hidden) || snippet?.unfollowed !== undefined;
    const role = isLost && !(snippet && isSkipped(snippet)) ? undefined : found;
    if (snippet && role) classified.push({ snippet, role, inferred: marked === undefined, example });
    if (role && role !== "result") isCutOff = false;
    else if (!role && request && !snippet?.hidden)
      isCutOff = classified.length > 0 || snippet?.unfollowed !== undefined;
  }
  return classified;
}

function isSkipped({ directives }: Snippet): boolean {
  return modifiersOf(readModifiers(directives, []), "skip").length > 0;
}

function inferredRole(snippet: Snippet, previous?: ClassifiedSnippet, above?: Snippet): Role | undefined {
  if (mayBeInferred(snippet) && opensWithRequest(snippet)) return "test";
  if (previous?.role !== "test" || !mayAnswer(previous.snippet, snippet)) return undefined;
  const { example } = previous;
  if (example) return example.awaitsResponse && mayBeOutput(snippet, above) ? "result" : undefined;
  return showsStatusLine(snippet) || (mayBeInferred(snippet) && opensWithJson(snippet)) ? "result" : undefined;
}

export function opensWithRequest(snippet: Snippet): boolean {
  const first = openingLine(snippet);
  // "Get the document" is prose; "get /index" is a request.
  return isRequestLine(first) && (/^[A-Z]{3}/.test(first) || /^\w+\s+\S*[/_]\S*$/.test(first));
}

/** The reference's term for a block that could be a console test and has not said whether it is. */
export function isUnconverted(snippet: Snippet): boolean {
  if (hasDirective(snippet, "CONSOLE") || hasDirective(snippet, "NOTCONSOLE") || hasDirective(snippet, "TESTRESPONSE"))
    return false;
  const isShell = snippet.language === "sh" || snippet.language === "shell";
  return snippet.language === "js" || (isShell && snippet.content.text.includes("curl"));
}
