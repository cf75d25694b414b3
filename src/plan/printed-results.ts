import { formatDirective, type Snippet } from "../extract/snippet.js";
import { JsonError } from "../json/json-scanner.js";
import type { Node, Tree } from "../json/node.js";
import { JsonParser } from "../json/parse-json.js";
import type { MappedText } from "../text/mapped-text.js";
import { type Problem, problemAt } from "../text/problem.js";
import type { Shown } from "./http/exchange.js";
import { readShownResponse } from "./http/shown-response.js";
import type { RequestStep, ResultStep, Step } from "./test.js";

/**
 * `steps`, with what the page shows as printed after their last request. As many JSON values as there are requests
 * without a response are one for each. What cannot be compared adds to `warnings`.
 */
export function withResponse(
  steps: readonly Step[],
  printed: MappedText,
  snippet: Snippet,
  warnings: Problem[],
): Step[] {
  const last = steps.at(-1);
  if (last?.kind !== "request") return [...steps];
  const answering = (shown: Shown): Step[] => [...steps.slice(0, -1), ...answered(last, shown, snippet)];
  const { head, body } = readShownResponse(printed);
  const notCompared = (offset: number, reason: string): Step[] => {
    const advice = `If it is no response, add ${formatDirective(snippet.source.name, "NOTCONSOLE")} below it.`;
    const isOwnBlock = snippet.content.locate(0).line > last.at.line;
    const message = `this response is not compared: ${reason}${isOwnBlock ? ` ${advice}` : ""}`;
    warnings.push(problemAt((body ?? printed).locate(offset), "unread-result", message));
    return answering({ head, values: 0 });
  };
  if (!body) return answering({ head, values: 0 });
  const text = body.text.trim();
  const start = body.text.indexOf(text);
  const { hidden, printsStatus } = last.reading ?? {};
  if (!head && (printsStatus ? /^\d{3}$/ : /^[1-5]\d\d [A-Z][A-Za-z ]{1,30}$/).test(text))
    return answering({ head: { status: Number(text.slice(0, 3)), at: body.locate(start), headers: [] }, values: 0 });
  if (hidden) return notCompared(start, `${hidden}.`);
  let values: Node[];
  try {
    values = jsonValues(body.text);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    if (/^(?:[{"]|\[\s*[[{"\d]|\.\.\.\s*")/.test(text))
      return notCompared(error.kind === "unfinished" ? start : error.offset, `it is not JSON: ${error.message}`);
    const root: Node = { kind: "value", value: text, start, end: start + text.length };
    return answering({ head, body: { root, text: body }, values: 0 });
  }
  const waiting = steps.slice(steps.findLastIndex((step) => !isWaiting(step)) + 1).filter(isWaiting);
  if (head || values.length === 1 || values.length !== waiting.length)
    return answering({ head, body: { root: asOne(values), text: body }, values: values.length });
  return [
    ...steps.slice(0, -waiting.length),
    ...waiting.flatMap((request, index) =>
      answered(request, { body: { root: asOne(values.slice(index, index + 1)), text: body }, values: 1 }, snippet),
    ),
  ];
}

function isWaiting(step: Step): step is RequestStep {
  return step.kind === "request" && step.reading !== undefined && !step.reading.shown && !step.reading.hidden;
}

export function showing(request: RequestStep, shown: Shown): RequestStep {
  return { ...request, reading: { select: [], ...request.reading, shown } };
}

function answered(request: RequestStep, shown: Shown, snippet: Snippet): Step[] {
  return [showing(request, shown), ...(shown.body ? [resultOf(shown.body, shown.values === 0, snippet)] : [])];
}

function resultOf(expected: Tree, isText: boolean, snippet: Snippet): ResultStep {
  const at = expected.text.locate(expected.root.start);
  return { kind: "result", at, expected, isText, references: false, snippet, substitutions: [], idle: [] };
}

/** Throws a JsonError. */
function jsonValues(text: string): Node[] {
  const parser = new JsonParser(text, { comments: true, trailingCommas: true, cutShort: true });
  const values = [parser.node()];
  while (parser.peek() !== "") values.push(parser.node());
  const scalar = values.find(({ kind }) => kind === "value");
  if (scalar && values.length > 1) throw new JsonError(scalar.end, "more follows this value.");
  // A `...` after the only value says that the value was cut short.
  return values.length === 2 && values[1]?.kind === "any" ? values.slice(0, 1) : values;
}

function asOne(items: readonly Node[]): Node {
  const [first] = items;
  if (first && items.length === 1) return first;
  return { kind: "list", items, start: first?.start ?? 0, end: items.at(-1)?.end ?? 0 };
}
