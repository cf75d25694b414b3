import type { MappedText, Span } from "../text/mapped-text.js";
import { toJson, type Value } from "./value.js";

/** A value as a page spells it, with its span in the text that was parsed. */
export type Node = ValueNode | ListNode | MapNode | AnyNode;

/** A scalar. Once references are replaced it may hold any value, or say why it has none. */
export interface ValueNode extends Span {
  readonly kind: "value";
  readonly value: Value;
  /** A string whose dollars are all written as `\u0024`, so it is no reference. */
  readonly literal?: true;
  /** The reference that stood here. */
  readonly reference?: string;
  readonly unresolved?: string;
}

export interface ListNode extends Span {
  readonly kind: "list";
  readonly items: readonly Node[];
}

export interface MapNode extends Span {
  readonly kind: "map";
  readonly entries: readonly Entry[];
  /** A bare `...` stands among the keys. */
  readonly open: boolean;
}

/** A bare `...`: any value or, in a list, any number of items. */
export interface AnyNode extends Span {
  readonly kind: "any";
}

export interface Entry {
  readonly key: string;
  readonly keySpan: Span;
  readonly value: Node;
}

export interface Tree {
  readonly root: Node;
  readonly text: MappedText;
}

export function nodeValue(node: Node): Value {
  switch (node.kind) {
    case "value":
      return node.value;
    case "list":
      return node.items.map(nodeValue);
    case "map":
      return new Map(node.entries.map(({ key, value }) => [key, nodeValue(value)]));
    case "any":
      return "...";
  }
}

export function childrenOf(node: Node): readonly Node[] {
  if (node.kind === "map") return node.entries.map((entry) => entry.value);
  return node.kind === "list" ? node.items : [];
}

export function hasEllipsis(node: Node): boolean {
  return node.kind === "any" || (node.kind === "map" && node.open) || childrenOf(node).some(hasEllipsis);
}

/** `toJson(nodeValue(node))`, without the values in between: a setup may have tens of thousands. */
export function nodeJson(node: Node): string {
  if (node.kind === "value" || node.kind === "any") return toJson(nodeValue(node));
  let json = "";
  if (node.kind === "list") for (const item of node.items) json += `,${nodeJson(item)}`;
  else for (const { key, value } of node.entries) json += `,${JSON.stringify(key)}:${nodeJson(value)}`;
  return node.kind === "list" ? `[${json.slice(1)}]` : `{${json.slice(1)}}`;
}
