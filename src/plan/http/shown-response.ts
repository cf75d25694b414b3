import type { MappedText, Replacement } from "../../text/mapped-text.js";
import { STATUS_LINE } from "./detect.js";
import type { ShownHead } from "./exchange.js";
import { readHead } from "./head.js";

/** A response as a page shows it. Either part may be left out. */
export interface ShownResponse {
  readonly head?: ShownHead;
  readonly body?: MappedText;
}

const PROGRESS_METER = /^ *% Total.*\n *Dload .*\n(?: *\d+ .*[-\d]{2}:[-\d]{2}.*\n)+/gm;
/** All that `curl -v` prints but the response, and the marks before the response's headers. */
const VERBOSE = /^(?:[*>](?: .*)?\n|[{}] \[\d+ bytes data\]\n|<(?: |$))|\* (?:Connection #\d|Closing connection).*$/gm;

export function readShownResponse(printed: MappedText): ShownResponse {
  let rest = without(printed, PROGRESS_METER);
  if (/^< HTTP\/[\d.]+ \d{3}/m.test(rest.text)) rest = without(rest, VERBOSE);
  let head: ShownHead | undefined;
  // Only the last head counts: those before it are `100 Continue` or redirects that were followed.
  for (let heads = 0; /^\s*HTTP[/ ]/.test(rest.text) && heads < 100; heads++) {
    const { firstLine, headers, rest: after } = readHead(rest);
    const status = STATUS_LINE.exec(firstLine)?.[1];
    if (status === undefined) break;
    head = { status: Number(status), at: rest.locate(rest.text.search(/\S/)), headers };
    rest = after;
  }
  // zsh marks output that has no final line break.
  const body = without(rest, /(?<=[}\]])%(?=\s*$)/g);
  const saysNothing = /^(?:\.\.\.|…|[<[(][\w .]{0,40}(?:body|content|empty|output|data)[\w .]{0,40}[>\])]|)$/i;
  return { head, body: saysNothing.test(body.text.trim()) ? undefined : body };
}

/** What the lines after a command show as its output: the lines themselves, or JSON or HTTP in `#` comments. */
export function outputIn(following: MappedText): MappedText | undefined {
  const lines = Array.from(following.text.matchAll(/^.*\S.*$/gm), ({ 0: text, index }) => ({ text, index }));
  const printed = lines.filter(({ text }) => !/^\s*(?:#(?! (?:HELP|TYPE) )|[$%]$)/.test(text));
  const [first, last] = [printed[0], printed.at(-1)];
  if (first && last) return following.slice(first.index, last.index + last.text.length + 1);
  const label = /^[ \t]*# ?(?:(?:[=-]*>|(?:response|output|returns|result)s?:?) *)?/gim;
  const comments = without(following, label);
  const start = comments.text.search(/^ *(?:\{\s*["}.]|\[\s*[{["\]\d]|HTTP\/[\d.]+ \d|(?:true|false)$)/m);
  if (start < 0) return undefined;
  // A comment about the next command may follow.
  const text = comments.text.slice(start);
  const closings = Array.from(text.matchAll(/(?:[}\]]|\.\.\.|^ *(?:true|false))$|^(?:HTTP\/|[\w-]+: ).*$/gm));
  const end = closings.at(-1);
  return comments.slice(start, start + (end ? end.index + end[0].length : text.length));
}

function without(text: MappedText, pattern: RegExp): MappedText {
  return text.replace(
    Array.from(
      text.text.matchAll(pattern),
      ({ 0: found, index }): Replacement => ({ start: index, end: index + found.length, parts: [] }),
    ),
  );
}
