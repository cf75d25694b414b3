import type { ListNode, MapNode, Node } from "../json/node.js";
import type { Span } from "../text/mapped-text.js";
import { lineEnd, lineStart, lineText } from "../text/source-file.js";
import type { Block, Edit } from "./edit.js";

/** An item of a list, or a key with its value. */
interface Member extends Span {
  readonly value: Node;
}

const INDENTATION = /^[\s>]*$/;

function membersOf(parent: MapNode | ListNode): Member[] {
  if (parent.kind === "list") return parent.items.map((value) => ({ start: value.start, end: value.end, value }));
  return parent.entries.map(({ keySpan, value }) => ({ start: keySpan.start, end: value.end, value }));
}

/** The offset of the comma after a member, if it has one. */
function commaAfter(block: Block, member: Span): number | undefined {
  const comma = /\s*,/y;
  comma.lastIndex = member.end;
  return comma.test(block.compared.text) ? comma.lastIndex - 1 : undefined;
}

/** Takes members out, with their commas, and their lines if they have them to themselves. */
export function removeMembers(block: Block, parent: MapNode | ListNode, doomed: ReadonlySet<Node>): Edit[] | undefined {
  const members = membersOf(parent);
  const edits: Edit[] = [];
  const lastKept = members.findLast(({ value }) => !doomed.has(value));
  const last = members.at(-1);
  const losesItsComma = last && last !== lastKept && commaAfter(block, last) === undefined;
  const comma = lastKept && losesItsComma ? commaAfter(block, lastKept) : undefined;
  const spans = members
    .filter(({ value }) => doomed.has(value))
    .map((member) => ({ start: member.start, end: (commaAfter(block, member) ?? member.end - 1) + 1 }));
  for (const span of spans) {
    const [start, end] = [block.saved({ start: span.start, end: span.start + 1 })?.start, block.endOf(span.end)];
    if (start === undefined || end === undefined) return undefined;
    edits.push(...block.replace(withItsSpace(block, { start, end }, spans.length > 1 && !losesItsComma), ""));
  }
  if (comma === undefined) return edits;
  const saved = block.saved({ start: comma, end: comma + 1 });
  return saved && [...edits, { ...saved, text: "" }];
}

function withItsSpace(block: Block, { start, end }: Span, mayAdjoin: boolean): Span {
  const [before, after] = [block.before(start), block.after(end)];
  if (INDENTATION.test(before) && block.codeAfter(end).trim() === "") {
    return { start: start - before.length, end: lineStart(block.source, block.lineAt(end) + 1) };
  }
  const takesSpaceAfter =
    INDENTATION.test(before) || (!before.endsWith(" ") && !mayAdjoin && block.source.text[end - 1] === ",");
  if (takesSpaceAfter) return { start, end: end + after.length - after.trimStart().length };
  return { start: start - (before.length - before.trimEnd().length), end };
}

/**
 * Puts new members in after the value `after`, or at the front. `spell` gets the indentation of their lines, or
 * undefined if they go on a line with others.
 */
export function insertMembers(
  block: Block,
  parent: MapNode | ListNode,
  after: Node | undefined,
  spell: (margin?: string) => string[],
): Edit[] | undefined {
  const members = membersOf(parent);
  const next = members[members.findIndex(({ value }) => value === after) + 1];
  const previous = members.find(({ value }) => value === after);
  const { source, newline } = block;
  const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });
  const start = block.startOf((next ?? previous ?? parent).start);
  if (start === undefined || !(next ?? previous)) return undefined;
  const margin = INDENTATION.test(block.before(start)) ? block.before(start) : undefined;
  if (next && margin === undefined) return [insertion(start, `${spell().join(", ")}, `)];
  if (next) {
    const lines = spell(margin)
      .map((text) => `${margin}${text},`)
      .join(newline);
    const above = block.lineAt(start) - 1;
    // A blank line just where a key is lacking is where the key was.
    if (lineText(source, above) === "") return [insertion(lineStart(source, above), lines)];
    return [insertion(lineStart(source, above + 1), lines + newline)];
  }
  const comma = previous && commaAfter(block, previous);
  const end = previous && block.endOf(comma === undefined ? previous.end : comma + 1);
  if (end === undefined) return undefined;
  const separator = comma === undefined ? "," : "";
  if (margin === undefined || !/^\s*(\/\/.*)?$/.test(block.codeAfter(end)))
    return [insertion(end, `${separator} ${spell().join(", ")}`)];
  const lines = spell(margin).map((text) => `${newline}${margin}${text}`);
  return [insertion(end, separator), insertion(lineEnd(source, block.lineAt(end)), lines.join(","))];
}
