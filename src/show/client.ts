import { printableJson } from "../text/terminal.js";
import type { Destination } from "./destination.js";
import type { Format } from "./format.js";
import { type JsonStyle, namedCall } from "./named-call.js";
import type { Call } from "./transcript.js";

/** How one of Elasticsearch's client libraries is used. */
export interface Client extends JsonStyle {
  opening(destination: Destination): string;
  comment(line: string): string;
  /** An expression that sends the request through the client's transport, with its body as text. */
  genericCall(call: Call): string;
  /** A statement that prints the response to `expression`. */
  printing(expression: string): string;
  /** `statement`, made to go on after an error status. It is indented. */
  tolerating(statement: string): string;
  readonly indent: string;
}

export function clientFormat(client: Client): Format {
  return {
    opening: client.opening,
    comment: client.comment,
    async call(call) {
      const statement = client.printing((await namedCall(call, client)) ?? client.genericCall(call));
      return call.mayFail ? client.tolerating(statement.replace(/^(?=.)/gm, client.indent)) : statement;
    },
  };
}

/** A string literal of JSON, on one line. Python and JavaScript read it as it is. */
export function jsonString(text: string): string {
  return printableJson(text).trimEnd();
}

export function headerPairs({ headers = {} }: Call, string: (text: string) => string, arrow: string): string {
  return Object.entries(headers)
    .map(([name, value]) => `${string(name)}${arrow}${string(value)}`)
    .join(", ");
}
