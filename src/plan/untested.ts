import { distance } from "fastest-levenshtein";
import { type Extraction, formatDirective, hasDirective, type Snippet } from "../extract/snippet.js";
import { untestedBlock } from "../extract/untested-block.js";
import { type Problem, problemAt } from "../text/problem.js";
import { type Place, placeOfLine } from "../text/source-file.js";
import { isAnagram } from "../text/wording.js";
import type { PlanContext, PlannedSnippet } from "./plan.js";
import { isCalledResponse, lineAbove, mayAnswer } from "./responses.js";
import { markedRole, opensWithRequest, type Role } from "./roles.js";
import { type Example, examplesOf, type ShownRequest } from "./shown-requests.js";

const JSON_LANGUAGE = /^(?:json\w*|ndjson|js|javascript|)$/;
/** Not a list of bare words, which is how pages sum up tokens. */
const JSON_START =
  /^\s*(?:[1-5]\d\d [A-Za-z ]{2,30}\n\s*)?(?:\.\.\.\s*)?(?:\{\s*(?:["}]|\.\.\.)|\[\s*[{"]|"[^"\n]*"\s*:)/;
const TEXT_LANGUAGE = /^(?:te?xt|plain(?:text)?|none|output|http|(?:ba)?sh|shell)$/;
const CALLS_TABLE_API = /^(?:GET +\/?|.*\bcurl .*\/)_(?:cat|list)\b.*\n$/m;
const EXAMPLE_LANGUAGE = /^(?:console(?:-result)?|json|http)$/;
/** A warning about an attribute line or a fence covers the request this many lines below it. */
const REACH_OF_WARNING = 3;

/** What a reader has come past. */
interface Above {
  block?: Snippet;
  /** That of the latest request, whether a test or not. */
  requestLine?: number;
  /** The latest request, if it is sent. */
  sent?: Snippet;
  /** A block below that request has taken the place of its response. */
  isAnswered: boolean;
}

/**
 * A warning for each example that a reader sees and that is not tested, skipped or marked as no example. It asks what
 * the text reads like, whatever the markup is.
 */
export function untestedExamples(
  page: Extraction,
  planned: readonly PlannedSnippet[],
  context: PlanContext,
): Problem[] {
  const bySnippet = new Map(planned.map((one) => [one.snippet, one]));
  const hasTests = planned.some(({ role }) => role === "test" || role === "result");
  const warned = new Set(
    page.warnings
      .filter(({ code }) => code === "untested-block")
      .flatMap(({ line }) => Array.from({ length: REACH_OF_WARNING + 1 }, (_, below) => line + below)),
  );
  const above: Above = { isAnswered: false };
  const problemOf = ({ at, snippet, request }: Example, role?: Role): Problem | undefined => {
    if (!snippet) return warned.has(at.line) ? undefined : looseRequest(at);
    if (role === "result")
      return request?.opensBlock || opensWithRequest(snippet) ? requestAsResult(snippet) : undefined;
    if (role) return hasTests ? undefined : idleFixture(snippet, role);
    if (markedRole(snippet)) return snippet.unfollowed ?? strandedResult(snippet, above.requestLine ?? 0);
    if (hasDirective(snippet, "NOTCONSOLE") || snippet.problem || context.httpExamples.payloads.has(snippet))
      return undefined;
    const misnamed = nearLanguage(snippet);
    if (misnamed || snippet.hidden || warned.has(at.line)) return misnamed;
    return request ? requestBlock(snippet, request, context.infer) : (unfollowed(snippet) ?? response(snippet, above));
  };
  return examplesOf(page).flatMap((example) => {
    const { at, snippet, request } = example;
    const { role, skip } = (snippet && bySnippet.get(snippet)) ?? {};
    const problem = problemOf(example, role);
    if (role ? role !== "result" : request && !snippet?.hidden)
      Object.assign(above, {
        requestLine: at.line,
        sent: role && skip === undefined ? snippet : undefined,
        isAnswered: false,
      });
    else if (role || problem || (snippet && hasDirective(snippet, "NOTCONSOLE"))) above.isAnswered = true;
    if (snippet && !snippet.hidden) above.block = snippet;
    return problem ?? [];
  });
}

const placeOf = ({ source, line }: Snippet): Place => placeOfLine(source, line);
const orMark = ({ source }: Snippet): string =>
  `If it is no example, add ${formatDirective(source.name, "NOTCONSOLE")} below it.`;

function looseRequest(at: Place): Problem {
  const reason =
    "it stands in no code block that docs-test reads. Put it in a console block or, if it only names an API, in backticks.";
  return untestedBlock(at, reason, "request");
}

function requestBlock(snippet: Snippet, request: ShownRequest, infer: boolean): Problem {
  if (snippet.unfollowed) return snippet.unfollowed;
  const mark = formatDirective(snippet.source.name, "TEST");
  const block = snippet.language ? `a ${snippet.language} block` : "a block with no language";
  const reason = {
    misspelt: `line ${request.line} does not start with a method such as GET or POST. Correct it.`,
    curl: `nothing marks it as a test. Add ${mark} below it.`,
    console: !request.opensBlock
      ? `other text comes before the request on line ${request.line}. Give the request a block of its own.`
      : snippet.language === "console"
        ? "a prompt stands before it, so the block reads as a terminal. Remove the prompt."
        : `it is in ${block}. Make that a ${infer ? "json or " : ""}console block, or add ${mark} below it.`,
  }[request.syntax];
  return untestedBlock(
    placeOf(snippet),
    `${reason} ${orMark(snippet)}`,
    request.syntax === "curl" ? "curl command" : "request",
  );
}

function unfollowed(snippet: Snippet): Problem | undefined {
  return EXAMPLE_LANGUAGE.test(snippet.language ?? "") ? snippet.unfollowed : undefined;
}

function requestAsResult(snippet: Snippet): Problem {
  const reason = `it is marked as a result, so it is never sent. Make it a console block, with TEST in the place of TESTRESPONSE.`;
  return untestedBlock(placeOf(snippet), reason, "request");
}

function idleFixture(snippet: Snippet, role: string): Problem {
  const mark = role === "setup" ? "TESTSETUP" : "TEARDOWN";
  const reason = `a ${mark} runs only with the tests of its own page, and this page has none. Remove the mark, or move the block to the page that needs it.`;
  return untestedBlock(placeOf(snippet), reason, "request");
}

function strandedResult(snippet: Snippet, requestLine: number): Problem {
  const reason = `to a reader it answers the request on line ${requestLine}, which is no test. Test that request, or move the result.`;
  return untestedBlock(placeOf(snippet), reason, "result");
}

function response(snippet: Snippet, { block: previous, sent: test, isAnswered }: Above): Problem | undefined {
  const { language = "", content, source } = snippet;
  const isJson = JSON_START.test(content.text);
  if (!test || content.text.trim() === "" || !(JSON_LANGUAGE.test(language) || TEXT_LANGUAGE.test(language)))
    return undefined;
  const followsTest = !isAnswered && (isJson || previous === test) && mayAnswer(test, snippet);
  const isTable = followsTest && CALLS_TABLE_API.test(test.content.text.slice(-2000));
  // Text may be a summary of the response, so only a heading, that very word or the API tells that it is the response itself.
  const isResponse = isJson
    ? followsTest || isCalledResponse(snippet, previous)
    : isTable ||
      (followsTest && (snippet.section !== test.section || /\bresponse\b[^.]*:\W*$/i.test(lineAbove(snippet))));
  if (!isResponse) return undefined;
  const mark = formatDirective(source.name, isJson ? "TESTRESPONSE" : "TESTRESPONSE[non_json]");
  const message = `this reads like a response, and is not compared. If it answers the request on line ${test.line}, add ${mark} below it. If not, add ${formatDirective(source.name, "NOTCONSOLE")}.`;
  return problemAt(placeOf(snippet), "unread-result", message);
}

/** Its language is nearly one that would make it a test or a result. */
function nearLanguage(snippet: Snippet): Problem | undefined {
  const { language = "", source, firstLine } = snippet;
  if (language === "console" || language.length > 20) return undefined;
  const isResult = /^console[-_]?res/.test(language) || distance(language, "console-result") <= 2;
  if (!isResult && distance(language, "console") > 1 && !isAnagram(language, "console")) return undefined;
  const advice = `Write ${isResult ? "console-result" : "console"}, or add ${formatDirective(source.name, "NOTCONSOLE")}`;
  return problemAt(placeOfLine(source, firstLine), "untested-block", `a ${language} block is not tested. ${advice}`);
}
