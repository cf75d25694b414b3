import { forEachChild, type ParsedScript, parse, type Statement, type SyntaxNode } from "unbash";
import { LIMITS } from "../../limits.js";
import type { MappedText, Span } from "../../text/mapped-text.js";
import { counted } from "../../text/wording.js";
import { PROMPT, runsCurl } from "../http/detect.js";
import { PLACEHOLDER } from "../http/placeholders.js";
import { unsendable } from "./problems.js";

/** What a reader types before the shell answers: a line, with its continuation lines and heredocs. */
export interface Entry {
  /** The positions in `statements` and `error` are offsets of it. */
  readonly text: MappedText;
  /** Their placeholders are masked. */
  readonly statements: readonly Statement[];
  readonly error?: { readonly message: string; readonly pos: number };
  /** The lines up to the next entry: comments, and what the page shows as printed. */
  readonly following: MappedText;
}

const PROMPTED = new RegExp(`^(?:${PROMPT.source}(?!Total )|[ \\t]*>{1,3} (?=curl ))`);
/** Without prompts, only the look of a line tells output from a command. */
const OUTPUT = /^\s*(?:[{"]|\[(?! -|\[ )|HTTP\/|[<*>](?!<)|% Total|(?:true|false|null|\d+)$)/;
const COMMAND = /^(?:(?:curl|export|echo|cat|printf|sudo)[ \t]|\w+=)/;

/** Splits a block into its commands and what follows each. Throws a ProblemError. */
export function shellEntries(block: MappedText): Entry[] {
  const text = withoutSecondaryPrompts(block);
  const masked = maskPlaceholders(text.text);
  const lines = Array.from(masked.matchAll(/.*\n|.+/g), ({ 0: line, index }) => ({
    start: index,
    end: index + line.length,
    text: line.trimEnd(),
    prompt: PROMPTED.exec(line.trimEnd())?.[0].length,
  }));
  const opening = lines.find((line) => !/^\s*(?:#|$)/.test(line.text));
  const hasPrompts = lines.some((line) => line.prompt !== undefined && (line === opening || runsCurl(line.text)));
  const commands: (Span & Omit<Entry, "text" | "following">)[] = [];
  let [inOutput, tried] = [false, 0];
  for (const [index, line] of lines.entries()) {
    if (line.start < (commands.at(-1)?.end ?? 0) || /^\s*(?:#|$)/.test(line.text.slice(line.prompt))) continue;
    if (line.prompt !== undefined || (hasPrompts ? /^curl / : COMMAND).test(line.text)) inOutput = false;
    else inOutput ||= hasPrompts || (commands.length > 0 && OUTPUT.test(line.text));
    if (inOutput) continue;
    if (++tried > LIMITS.commandsPerSnippet)
      throw unsendable(text.locate(line.start), `it has more than the limit of ${counted(tried - 1, "command")}.`);
    const start = line.start + (line.prompt ?? 0);
    const last = hasPrompts ? lines.findIndex((other, at) => at > index && other.prompt !== undefined) : -1;
    const command = firstCommand(masked.slice(start, lines[last]?.start));
    // Prose with an apostrophe in it must not swallow the commands below.
    const isProse = command.error && !runsCurl(line.text);
    commands.push(isProse ? { statements: [], start, end: line.end } : { ...command, start, end: start + command.end });
  }
  return commands.map(({ start, end, statements, error }, index) => {
    const next = commands[index + 1];
    const nextLine = next ? masked.lastIndexOf("\n", next.start - 1) + 1 : masked.length;
    return { statements, error, text: text.slice(start, end), following: text.slice(end, Math.max(end, nextLine)) };
  });
}

type Command = Pick<Entry, "statements" | "error"> & { readonly end: number };

/** What follows a command need not be shell text, so the parser gets no more than it takes to finish one. */
function firstCommand(source: string): Command {
  for (let size = 0; ; size = size * 2 + 200) {
    const window = source.slice(0, endOfLine(source, size));
    const command = leadingStatements(parse(window), window);
    const isOpen = command.error !== undefined || window.slice(0, command.end).endsWith("\\\n");
    if (window.length === source.length || (!isOpen && command.end < window.length)) return command;
  }
}

function leadingStatements({ commands, errors = [] }: ParsedScript, source: string): Command {
  const statements: Statement[] = [];
  let [reached, lineEnd, unclosed] = [0, endOfLogicalLine(source, 0), -1];
  const visit = (node: SyntaxNode): void => {
    if (node.type === "HereDoc") reached = Math.max(reached, node.closing?.end ?? source.length);
    if (node.type === "HereDoc" && !node.closing) unclosed = node.pos;
    if (node.type !== "Word") forEachChild(node, visit);
  };
  for (const statement of commands) {
    if (statement.pos >= lineEnd) break;
    statements.push(statement);
    visit(statement);
    lineEnd = endOfLogicalLine(source, statement.end);
  }
  const end = Math.max(lineEnd, reached > 0 ? endOfLine(source, reached) : 0);
  const error = errors.find(({ pos }) => pos < end || end === source.length);
  return { statements, end, error: unclosed >= 0 ? { message: "unterminated heredoc", pos: unclosed } : error };
}

function endOfLine(source: string, offset: number): number {
  return source.indexOf("\n", offset) + 1 || source.length;
}

/** Past the line breaks that a backslash hides. A comment at the end is left for what follows the command. */
function endOfLogicalLine(source: string, offset: number): number {
  const gap = /(?:[ \t;&]|\\\n)*/y;
  gap.lastIndex = offset;
  const end = offset + (gap.exec(source)?.[0].length ?? 0);
  return source[end] === "#" && end > 0 ? end : endOfLine(source, end);
}

/** A terminal puts `> ` before each further line of a command. */
function withoutSecondaryPrompts(text: MappedText): MappedText {
  const runs = text.text.matchAll(/(?<=^\$ .{0,2000}(?:\\|['"{]|<<-? ?\w{1,40})\n)(?:>(?: .*)?\n)+/gm);
  return text.replace(
    Array.from(runs).flatMap(({ 0: run, index }) =>
      Array.from(/^> [A-Z]+ \S+ HTTP/.test(run) ? [] : run.matchAll(/^> ?/gm), (prompt) => ({
        start: index + prompt.index,
        end: index + prompt.index + prompt[0].length,
        parts: [],
      })),
    ),
  );
}

const SPECIAL = "<>{}| ()";
/** Unicode keeps the code points from here on for a program's own use. */
const FIRST_MASK = 0xfdd0;

/** To a shell `<token>` is two redirections, but a reader replaces it first. The length stays the same. */
function maskPlaceholders(text: string): string {
  return text.replace(PLACEHOLDER, (placeholder) =>
    placeholder.replace(/[<>{}| ()]/g, (character) => String.fromCharCode(FIRST_MASK + SPECIAL.indexOf(character))),
  );
}

export function unmasked(text: string): string {
  return text.replace(/[\ufdd0-\ufdd7]/g, (mask) => SPECIAL.charAt(mask.charCodeAt(0) - FIRST_MASK));
}
