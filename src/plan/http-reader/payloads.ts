import type { Snippet } from "../../extract/snippet.js";
import { lineText, type Place } from "../../text/source-file.js";
import { shortened } from "../../text/wording.js";
import { holdsCurl, holdsRawHttp, mayAssign, showsStatusLine } from "../http/detect.js";
import { unsendable } from "./problems.js";

/** A file of the docs, or undefined if there is none of that name. Throws a ProblemError for one that is not read. */
export type ReadFile = (name: string, at: Place) => Buffer | undefined;

/** How far up a page a file's name is looked for. */
const MOST_BLOCKS = 50;
const MOST_LINES = 6;
const PAYLOAD = /\b(?:payloads?|request body)\b/i;
const RESPONSE = /\b(?:respon[sd]|output|returns?\b|results?\b|prints?\b|should see\b)/i;

/** Finds the files that `@name` stands for: pages show most of them in a block of their own. */
export class Payloads {
  readonly used = new Set<Snippet>();

  constructor(
    private readonly blocks: readonly Snippet[],
    private readonly readFile: ReadFile,
  ) {}

  /** For the command in block number `index`. Throws a ProblemError. */
  find(name: string, index: number, at: Place): Buffer {
    const titled = this.nearestAbove(index, (block) => mentions(titleOf(block), name));
    // A block that only the prose ties to the name may be an excerpt of the real file.
    const saved = titled ? undefined : this.readFile(name, at);
    const block = titled ?? this.described(name, index);
    if (block) this.used.add(block);
    const bytes = saved ?? (block && Buffer.from(block.content.text));
    if (bytes) return bytes;
    throw unsendable(at, `it sends ${shortened(name, 60)}, which is neither shown on the page nor a file beside it.`);
  }

  /** The block that the prose or a heading ties to the name, from the surest sign to the weakest. */
  private described(name: string, index: number): Snippet | undefined {
    const { blocks } = this;
    const isNamed = (_: Snippet, position: number): boolean => {
      const introduction = this.introduction(position);
      return mentions(introduction, name) && !/\b(?:the|this|following) (?:response|output)\b/i.test(introduction);
    };
    const isCalledPayload = (block: Snippet, position: number): boolean =>
      [this.introduction(position), block.section?.title ?? ""].some(
        (text) => PAYLOAD.test(text) && !RESPONSE.test(text),
      );
    // A payload with no name belongs to the commands that follow it with no other block between.
    const isOwnPayload = (block: Snippet, position: number): boolean =>
      isCalledPayload(block, position) &&
      blocks.slice(position + 1, index).every((other) => other.section === blocks[index]?.section && holdsCurl(other));
    const own = this.introduction(index);
    const isSavedAbove =
      mentions(own, name) && /\b(?:save|store|write|put|copy) (?:this|that|it|the above)\b/i.test(own);
    const below = blocks[index + 1];
    const isBelow =
      below &&
      isContent(below) &&
      !RESPONSE.test(this.introduction(index + 1)) &&
      (isNamed(below, index + 1) || mentions(titleOf(below), name) || isPayloadOfSameTopic(below, blocks[index]));
    return (
      this.nearestAbove(index, (block, position) => isSavedAbove || isNamed(block, position), 1) ??
      this.nearestAbove(index, isOwnPayload) ??
      (isBelow ? below : undefined) ??
      this.nearestAbove(index, isNamed)
    );
  }

  private nearestAbove(
    index: number,
    fits: (block: Snippet, position: number) => boolean,
    most = MOST_BLOCKS,
  ): Snippet | undefined {
    for (let position = index - 1; position >= index - most; position--) {
      const block = this.blocks[position];
      if (block && fits(block, position) && isContent(block)) return block;
    }
    return undefined;
  }

  private introduction(position: number): string {
    const block = this.blocks[position];
    return block ? introductionOf(block, this.blocks[position - 1]) : "";
  }
}

/** "Sample request" and then straight "Sample payload": no heading of another API stands between them. */
function isPayloadOfSameTopic({ section }: Snippet, command: Snippet | undefined): boolean {
  return section !== undefined && section.previous === command?.section && PAYLOAD.test(section.title);
}

function isContent(block: Snippet): boolean {
  const isRun = block.language?.startsWith("console") || /^\s*\$ /.test(block.content.text) || mayAssign(block);
  return !isRun && !holdsCurl(block) && !holdsRawHttp(block) && !showsStatusLine(block);
}

/** A fence's info string, or an AsciiDoc block's attributes and `.title`. */
function titleOf({ source, firstLine, line }: Snippet): string {
  const above = firstLine > 1 ? lineText(source, firstLine - 1) : "";
  const own = Array.from({ length: Math.min(line - firstLine + 1, 4) }, (_, back) => lineText(source, line - back));
  return [above.startsWith(".") ? above.slice(1) : "", ...own.map((text) => text.replace(/^\./, ""))]
    .join("\n")
    .slice(0, 2000);
}

function mentions(text: string, name: string): boolean {
  const base = name.split("/").at(-1) ?? name;
  return text.split(/[^\w.-]+/).some((word) => word.replace(/^_+|[._]+$/g, "") === base);
}

/** The last lines of text above a block, back to the block before it. Tables of parameters are further up. */
function introductionOf({ source, firstLine }: Snippet, before: Snippet | undefined): string {
  const lines: string[] = [];
  for (let line = firstLine - 1; line > (before?.lastLine ?? 0) && lines.length < MOST_LINES; line--) {
    const text = lineText(source, line).slice(0, 1000).trim();
    if (text !== "") lines.unshift(text);
    else if (lines.some((kept) => /\p{L}{2}/u.test(kept) && !/^(?:<|\{[{%:]|:::|\[)/.test(kept))) break;
  }
  return lines.join("\n");
}
