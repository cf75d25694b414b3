import { addedParameters } from "../api/additions.js";
import { takesLines } from "../api/ndjson.js";
import type { HttpRequest } from "../http/message.js";
import { childrenOf, type Node, nodeJson, type Tree } from "../json/node.js";
import { toJson } from "../json/value.js";
import { LIMITS, MEGABYTE } from "../limits.js";
import type { RequestStep } from "../plan/test.js";
import { isReference } from "../text/reference.js";
import type { Place } from "../text/source-file.js";
import { fail } from "./failure.js";
import { BrokenReference, type Variables } from "./variables.js";

/** What a step sends. Without `variables`, references are left as they are written. */
export function httpRequest(step: RequestStep, variables?: Variables, isSearch = true): HttpRequest {
  if (step.verbatim) {
    const { method, path, headers, verbatim } = step;
    const { query, body, bytes } = verbatim;
    return {
      method,
      target: `/${path.join("/")}${query}`,
      headers: Object.fromEntries(headers),
      body,
      bytes,
      isVerbatim: true,
    };
  }
  const resolving = step.references ? variables : undefined;
  const text = (written: string): string => resolving?.resolveText(written) ?? written;
  const query = step.query.map(([name, value]) => `${encodeValue(name)}=${encodeValue(text(value))}`);
  if (isSearch) query.push(...addedParameters(step.query));
  const headers = Object.fromEntries(step.headers.map(([name, value]) => [name.toLowerCase(), text(value)]));
  const body = bodyOf(step, resolving);
  return {
    method: step.method,
    target: `/${step.path.map((segment, index) => encodeSegment(step, segment, index, resolving)).join("/")}${query.length > 0 ? "?" : ""}${query.join("&")}`,
    headers: body === undefined ? headers : { "content-type": "application/json", ...headers },
    body,
  };
}

/** As a page would write it. */
export function formatRequest({ method, path, query, verbatim }: RequestStep): string {
  if (verbatim) return `${method} /${path.join("/")}${verbatim.query}`;
  const parameters = query.map(([name, value]) => (value === "" ? name : `${name}=${value}`)).join("&");
  return `${method} /${path.join("/")}${parameters && `?${parameters}`}`;
}

export function isNdjson(step: RequestStep): boolean {
  return step.body.length > 1 || takesLines(step.path);
}

function encodeValue(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}

function encodeSegment(step: RequestStep, segment: string, index: number, variables?: Variables): string {
  if (step.syntax === "api") return encodeValue(variables?.resolveText(segment) ?? segment).replaceAll("%2C", ",");
  // Further along a path the reference sends a bare `$name` as it is, so there only a stored name is replaced.
  const name = /^\$(?!\{)([^.]*)/.exec(segment)?.[1];
  const literal = index > 0 && name !== undefined && name !== "body" && !variables?.names.has(name);
  const resolved = literal ? segment : (variables?.resolveText(segment) ?? segment);
  return resolved.replace(/%(?![\da-fA-F]{2})|[^\w%/.~!$&'()*+,;=:@-]+/g, encodeValue);
}

/** A setup's body is sent hundreds of times. */
const fixedBodies = new WeakMap<RequestStep, string>();

function bodyOf(step: RequestStep, variables?: Variables): string | undefined {
  if (step.body.length === 0) return undefined;
  const fixed = fixedBodies.get(step);
  if (fixed !== undefined) return fixed;
  const varies = step.references && step.body.some(({ root }) => hasReference(root));
  const budget = { left: LIMITS.responseBytes };
  const values = step.body.map((tree) =>
    nodeJson(varies && variables ? resolvedNode(tree, variables, budget) : tree.root),
  );
  const body = isNdjson(step) ? `${values.join("\n")}\n` : values.join("");
  if (!varies) fixedBodies.set(step, body);
  return body;
}

function hasReference(node: Node): boolean {
  if (node.kind === "value") return typeof node.value === "string" && isReference(node.value);
  return (
    (node.kind === "map" && node.entries.some(({ key }) => isReference(key))) || childrenOf(node).some(hasReference)
  );
}

/** With every reference replaced. One that leads nowhere fails the step, at its own line. */
export function resolvedNode(
  { root, text }: Tree,
  variables: Variables,
  budget = { left: LIMITS.responseBytes },
): Node {
  const check = (node: Node): void => {
    if (node.kind !== "value") childrenOf(node).forEach(check);
    else if (node.unresolved) fail(text.locate(node.start), `${node.unresolved}.`);
    else if (node.reference) budget.left -= toJson(node.value).length;
    if (budget.left < 0)
      throw new BrokenReference(
        `with its references, this body grows past the limit of ${LIMITS.responseBytes / MEGABYTE} MB`,
      );
  };
  const node = variables.resolveNode(root);
  check(node);
  return node;
}

/** The place in the page of a line and column that the server names. It counts bytes of the body as it was sent. */
export function placeInBody(step: RequestStep, variables: Variables, line: number, column: number): Place | undefined {
  const tree = step.body[step.body.length === 1 ? 0 : -1];
  if (!tree || line !== 1 || step.verbatim) return undefined;
  const size = (node: Node): number => Buffer.byteLength(nodeJson(node));
  const descend = (node: Node, offset: number): number => {
    let position = 1;
    for (const [index, child] of childrenOf(node).entries()) {
      const entry = node.kind === "map" ? node.entries[index] : undefined;
      const start = position + (entry ? Buffer.byteLength(JSON.stringify(entry.key)) + 1 : 0);
      if (offset >= position && offset <= start) return entry?.keySpan.start ?? child.start;
      position = start + size(child) + 1;
      if (offset > start && offset < position - 1) return descend(child, offset - start);
      // The parser names the comma before a key that it has just read.
      if (offset === position - 1 && index === childrenOf(node).length - 1) return child.start;
      if (offset === position - 1) offset++;
    }
    return node.start;
  };
  return tree.text.locate(descend(step.references ? variables.resolveNode(tree.root) : tree.root, column - 1));
}
