import { JsonError } from "../../json/json-scanner.js";
import { JsonParser } from "../../json/parse-json.js";
import { modifiersOf } from "../../plan/modifiers.js";
import type { PlannedSnippet } from "../../plan/plan.js";
import { type Notice, noticeAt } from "../../text/problem.js";
import { eachPage } from "../rule.js";

export const rule = eachPage(({ snippets, errors }) =>
  snippets
    .filter((planned) => showsJson(planned) && !planned.contentErrors.some((error) => errors.includes(error)))
    .flatMap(problemIn),
);

function showsJson({ role, snippet, modifiers, warnings }: PlannedSnippet): boolean {
  const isText =
    modifiersOf(modifiers, "non_json").length > 0 || !/^\s*(?:[{[]|"[^"\n]*"\s*:)/.test(snippet.content.text);
  const isReported = snippet.problem !== undefined || warnings.some(({ rule }) => rule === "unread-result");
  return role === "result" && !snippet.hidden && !isText && !isReported;
}

/** Readers know what `...`, a comment, and a few keys cut out of an object stand for. */
function problemIn({ snippet: { content } }: PlannedSnippet): Notice[] {
  const isExcerpt = content.text.trimStart().startsWith('"');
  const text = isExcerpt ? `{${content.text}}` : content.text;
  try {
    new JsonParser(withCommas(withoutMarkup(text)), { comments: true, cutShort: true }).document();
    return [];
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    const at = content.locate(error.offset - Number(isExcerpt));
    return [noticeAt(at, `as the reader sees it, this result is not JSON: ${error.message}`)];
  }
}

/** Blanks, of the same length, for attributes, which the page's build replaces, and for placeholders such as `<uuid>`. */
function withoutMarkup(text: string): string {
  return text.replace(/(?<=:\s{0,8})(?:\{[\w-]{1,100}\}|<[\w -]{1,100}>)/g, (name) => "0".padEnd(name.length));
}

/** Writers leave the comma out after `"hits": ...`. */
function withCommas(text: string): string {
  return text.replace(/(?<=:\s{0,8})\.\.\.(?=\s*")/g, "0, ");
}
