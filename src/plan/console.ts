import { JsonError } from "../json/json-scanner.js";
import type { Tree } from "../json/node.js";
import { JsonParser } from "../json/parse-json.js";
import { LIMITS } from "../limits.js";
import type { MappedText } from "../text/mapped-text.js";
import { ProblemError } from "../text/problem.js";
import type { Place } from "../text/source-file.js";
import { counted, pastedCharacterNote, shortened } from "../text/wording.js";
import { isRequestLine, type RequestLine, readRequestLine } from "./request-line.js";

export type ConsoleItem =
  | (RequestLine & { readonly kind: "request"; readonly at: Place; readonly body: readonly Tree[] })
  | { readonly kind: "yaml"; readonly text: MappedText };

/** The requests and `startyaml` blocks of console text. Throws a ProblemError. */
export function parseConsole(text: MappedText, inferred = false): ConsoleItem[] {
  return new ConsoleParser(text, inferred).items();
}

class ConsoleParser {
  private readonly json: JsonParser;

  constructor(
    private readonly mapped: MappedText,
    inferred: boolean,
  ) {
    this.json = new JsonParser(mapped.text, { comments: true, hashComments: true, rawTripleQuotes: inferred });
  }

  items(): ConsoleItem[] {
    const items: ConsoleItem[] = [];
    for (let next = this.json.peek(); next !== ""; next = this.json.peek()) {
      const line = this.restOfLine();
      if (items.length === LIMITS.requestsPerSnippet) {
        throw new ProblemError(
          this.mapped.locate(0),
          "over-limit",
          `there are more requests here than the limit of ${counted(items.length, "request")}.`,
        );
      }
      if (next === "#") this.json.offset += line.length;
      else if (line.startsWith("startyaml")) items.push(this.yaml());
      else if (isRequestLine(line)) items.push(this.request(line));
      else throw this.stray(line);
    }
    return items;
  }

  private restOfLine(): string {
    const { text, offset } = this.json;
    const end = text.indexOf("\n", offset);
    return text.slice(offset, end < 0 ? text.length : end);
  }

  private yaml(): ConsoleItem {
    const start = this.json.offset + "startyaml".length;
    const end = this.json.text.indexOf("endyaml", start);
    if (end < 0)
      throw new ProblemError(this.mapped.locate(start - 1), "unclosed-block", "this startyaml has no endyaml.");
    this.json.offset = end + "endyaml".length;
    return { kind: "yaml", text: this.mapped.slice(start, end) };
  }

  private request(line: string): ConsoleItem {
    const at = this.mapped.locate(this.json.offset);
    const inlineBody = line.split(/\s(?:#|\/\/)/, 1)[0]?.search(/\s\{\s*("|\}|$)/) ?? -1;
    const requestLine = inlineBody < 0 ? line : line.slice(0, inlineBody);
    this.json.offset += requestLine.length;
    return { kind: "request", at, ...readRequestLine(requestLine, at), body: this.body() };
  }

  /** As in Console, blank lines and comments may come before each of its values. */
  private body(): Tree[] {
    const values: Tree[] = [];
    for (;;) {
      const end = this.json.offset;
      while (this.json.peek() === "#") this.json.offset += this.restOfLine().length;
      const next = this.json.peek();
      const gap = this.json.text.slice(end, this.json.offset);
      const line = gap.includes("\n") ? this.restOfLine() : "";
      if (next === "" || line.startsWith("startyaml") || isRequestLine(line)) return values;
      if (/\n[ \t]*[\n#]/.test(gap) && !"{[.".includes(next)) return values;
      if (values.length === 0 && /^[a-z]/i.test(line)) throw this.stray(line);
      values.push({ root: this.value(), text: this.mapped });
    }
  }

  private value(): Tree["root"] {
    const start = this.json.offset;
    try {
      return this.json.node();
    } catch (error) {
      if (!(error instanceof JsonError)) throw error;
      const at = this.mapped.locate(error.kind === "unfinished" ? start : error.offset);
      throw new ProblemError(
        at,
        "invalid-body",
        `this body ${error.kind === "final" ? "cannot be sent" : "is not JSON"}: ${error.message}`,
      );
    }
  }

  private stray(line: string): ProblemError {
    const advice =
      pastedCharacterNote(line) ||
      (line.startsWith("curl") ? " A console block holds requests, not curl commands." : "") ||
      " A request starts with GET, PUT, POST, DELETE, HEAD, OPTIONS or PATCH and a path.";
    return new ProblemError(
      this.mapped.locate(this.json.offset),
      "bad-request-line",
      `expected a request, found \`${shortened(line, 40)}\`.${advice}`,
    );
  }
}
