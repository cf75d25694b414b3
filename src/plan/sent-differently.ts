// Where the Gradle plugin, and so docs-test, sends something else than Console or curl would for the same text.
import { takesLines } from "../api/ndjson.js";
import { tripleQuoted } from "../json/json-scanner.js";
import { childrenOf, type Node, type Tree } from "../json/node.js";
import type { Place } from "../text/source-file.js";
import { shortened } from "../text/wording.js";
import type { Doubt, RequestStep } from "./test.js";

type Written = Pick<RequestStep, "at" | "path" | "query" | "body">;

const ESCAPE = /%[\da-f]{2}|\+/i;

const doubt = (at: Place, message: string): Doubt => ({ at, code: "sent-differently", message });

/** Docs with no directives were never written for the plugin, so their queries and strings go as a reader's would. */
export function requestDifferences(request: Written, inferred: boolean): Doubt[] {
  const ofThePlugin = inferred ? [] : [...encodedQuery(request), ...request.body.flatMap(tripleQuoteDifferences)];
  return [...ofThePlugin, ...wrappedLines(request), ...slashInDateMath(request)];
}

/** The query as the server reads it when a reader sends it. */
export function decodedQuery(query: Written["query"]): Written["query"] {
  const decoded = (text: string): string =>
    text
      .replaceAll("+", " ")
      .replace(/(?:%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
  return query.map(([name, value]) => [decoded(name), decoded(value)]);
}

function encodedQuery({ at, query }: Written): Doubt[] {
  const [name, value = ""] = query.find(([, text]) => ESCAPE.test(text)) ?? [];
  if (name === undefined) return [];
  const forReader = decodedQuery([[name, value]])[0]?.[1] ?? "";
  const message = `the value of "${name}" is encoded again, as the Gradle plugin does, so the server reads "${shortened(value, 40)}". For a reader it reads "${shortened(forReader, 40)}". Write the value without escapes, or move it into the body.`;
  return [doubt(at, message)];
}

export function tripleQuoteDifferences({ root, text }: Tree): Doubt[] {
  if (!text.text.slice(root.start, root.end).includes("\\")) return [];
  const differing = (node: Node): Node[] => {
    if (node.kind !== "value") return childrenOf(node).flatMap(differing);
    const raw = text.text.startsWith('"""', node.start) ? text.text.slice(node.start + 3, node.end - 3) : "";
    return tripleQuoted(raw) === raw ? [] : [node];
  };
  const message =
    "between triple quotes, a backslash starts an escape for the Gradle plugin and so here, but is a plain backslash in Console. Write this string in ordinary quotes.";
  return differing(root)
    .slice(0, 1)
    .map(({ start }) => doubt(text.locate(start), message));
}

function wrappedLines({ path, body }: Written): Doubt[] {
  if (!takesLines(path)) return [];
  const index = body.findIndex(({ root, text }, position) => {
    const isWrapped = text.text
      .slice(root.start, root.end)
      .replace(/"""[\s\S]*?"""/g, "")
      .includes("\n");
    const sharesLine = position > 0 && !text.text.slice(body[position - 1]?.root.end, root.start).includes("\n");
    // What a substitution put in, no reader sends.
    return (isWrapped || sharesLine) && text.origin(root.start).verbatim;
  });
  const tree = body[index];
  const message =
    "this API takes one JSON value on each line. docs-test puts the values so, but a reader who sends them as shown gets an error. Put each value on one line of its own.";
  return tree ? [doubt(tree.text.locate(tree.root.start), message)] : [];
}

function slashInDateMath({ at, path }: Written): Doubt[] {
  const isCut = path.some((segment) => /(^|,)<[^>]*\{[^}]*$/.test(segment));
  return isCut ? [doubt(at, "the slash in this date math ends the index's name. Write %2F for it.")] : [];
}
