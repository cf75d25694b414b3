import { pastedCharacterNote, shortened } from "../../text/wording.js";
import { isOption } from "./curl-options.js";
import { broken } from "./problems.js";
import type { Entry } from "./shell-block.js";

/** Throws a ProblemError if a shell would not take the lines of a `curl` command for that one command. */
export function checkPasted({ text, error, following }: Entry, next: Entry | undefined): void {
  const space = /\\[ \t]+(?:#.*)?\n/.exec(text.text);
  if (space && space.index + space[0].length === text.text.length)
    throw broken(
      text.locate(space.index),
      "something follows this backslash on its line, so the command ends here. Delete it.",
    );
  if (error) throw broken(text.locate(error.pos), syntaxReason(error.message, text.text.slice(error.pos)));
  const after = /^(?![ \t]*#)[ \t]*\S.*/m.exec(following.text + (next?.text.text ?? ""))?.[0] ?? "";
  const [word = ""] = after.trim().split(/[ \t]/, 1);
  const isIndentedArgument = /^[ \t]+(?:--?[a-zA-Z]|\|\s|['"]?(?:https?:\/\/|localhost:|127\.0\.0\.1:))/.test(after);
  if (!isIndentedArgument && !isOption(word)) return;
  const end = text.text.trimEnd().length - 1;
  const cause =
    text.text[end] === "\\"
      ? "a blank line or a comment follows this backslash"
      : "this line has no backslash at its end";
  throw broken(text.locate(end), `${cause}, so \`${shortened(after.trim(), 40)}\` is not a part of the command.`);
}

function syntaxReason(message: string, from: string): string {
  if (/^unterminated .*quote/.test(message)) {
    const note = pastedCharacterNote(from);
    return `a quote is opened here and never closed.${note || " Look for a lost quote, or for an apostrophe inside single quotes."}`;
  }
  return `a shell stops here: ${message}. If a URL or a body holds that character, put it in quotes.`;
}
