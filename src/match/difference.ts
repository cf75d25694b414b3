import type { Entry, ListNode, MapNode, Node, ValueNode } from "../json/node.js";
import type { Value } from "../json/value.js";

export type Path = readonly (string | number)[];

/** One way in which a response is not what the page expects. */
export type Difference = { readonly path: Path } & (
  | { readonly kind: "changed"; readonly expected: Node; readonly actual: Value }
  /** The page has a key or an item that the response lacks. */
  | { readonly kind: "missing"; readonly parent: MapNode | ListNode; readonly expected: Node; readonly entry?: Entry }
  /** The response has one that the page lacks. `after` is the page's value that it follows, if any does. */
  | { readonly kind: "extra"; readonly parent: MapNode | ListNode; readonly actual: Value; readonly after?: Node }
  /** A reference leads nowhere. */
  | { readonly kind: "unresolved"; readonly expected: ValueNode; readonly actual: Value }
);

/** As it is written in a reference: dotted, with `\.` for a dot in a key. */
export function formatPath(path: Path): string {
  return path.map((part) => String(part).replaceAll(".", "\\.")).join(".");
}

/** A dot after any number of backslashes is a part of its key, and the Gradle plugin drops every backslash. */
export function splitPath(path: string): string[] {
  return path
    .split(/(?<!\\)\./)
    .map((part) => part.replaceAll("\\", ""))
    .filter((part) => part !== "");
}
