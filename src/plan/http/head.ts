import type { MappedText } from "../../text/mapped-text.js";
import { HEADER_LINE } from "./detect.js";
import type { ShownHeader } from "./exchange.js";

export interface Head {
  readonly firstLine: string;
  readonly headers: readonly ShownHeader[];
  /** What follows the headers and their blank line. */
  readonly rest: MappedText;
}

/** The start of an HTTP message. Pages leave out the blank line before a body, and put `...` among the headers. */
export function readHead(text: MappedText): Head {
  const start = Math.max(0, text.text.search(/\S/));
  const headers: ShownHeader[] = [];
  let [firstLine, end] = ["", start];
  for (const { 0: whole, index } of text.text.slice(start).matchAll(/[^\n]*\n|[^\n]+/g)) {
    const line = whole.trim();
    const [, name, value = ""] = HEADER_LINE.exec(line) ?? [];
    if (index === 0) firstLine = line;
    else if (name)
      headers.push({ name: name.toLowerCase(), written: name, text: value, at: text.locate(start + index) });
    else if (line !== "" && !/^(?:\.\.\.|…|\[\.\.\.\])$/.test(line)) break;
    end += whole.length;
    if (line === "") break;
  }
  return { firstLine, headers, rest: text.slice(end, text.text.length) };
}
