import { formatDirective } from "../extract/snippet.js";
import type { MappedText } from "../text/mapped-text.js";
import { type Problem, problemAt } from "../text/problem.js";

/** A request for a table, and then that table in the same block. */
const TABLE_BELOW_REQUEST = /^(\s*GET +\/?_(?:cat|list)\b.*\n\s*)(?![\s#{/]|[A-Z]{2,8} +[/_\w]\S*$)/m;

/** An inferred block without the table that it shows. Adds to `warnings`. */
export function withoutTable(text: MappedText, warnings: Problem[]): MappedText {
  const match = TABLE_BELOW_REQUEST.exec(text.text);
  const end = match?.index === 0 ? match[0].length : text.text.length;
  if (end === text.text.length || /^[ \t]*(?:GET|PUT|POST|DELETE|HEAD) /im.test(text.text.slice(end))) return text;
  const mark = formatDirective(text.locate(end).file, "TESTRESPONSE[non_json]");
  const message = `this reads like a response, and is not compared. Give it a block of its own, with ${mark} below it.`;
  warnings.push(problemAt(text.locate(end), "unread-result", message));
  return text.slice(0, end);
}
