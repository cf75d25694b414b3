import type { Snippet } from "../../extract/snippet.js";
import { lineText, type Place } from "../../text/source-file.js";
import { shortened } from "../../text/wording.js";
import { holdsCurl, holdsRawHttp, mayAssign, showsStatusLine } from "../http/detect.js";
import { unsendable } from "./problems.js";
import { announcesResponse, introductionOf } from "./prose.js";

/** A file of the docs, or undefined if there is none of that name. Throws a ProblemError for one that is not read. */
export type ReadFile = (name: string, at: Place) => Buffer | undefined;

/** How far up a page a file's name is looked for. */
const MOST_BLOCKS = 50;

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

  private described(name: string, index: number): Snippet | undefined {
    const isNamed = (position: number): boolean => {
      const introduction = this.introduction(position);
      return mentions(introduction, name) && !/\b(?:the|this|following) (?:response|output)\b/i.test(introduction);
    };
    const above = this.nearestAbove(index, () => true, 1);
    const isSaved =
      isNamed(index) && /\b(?:save|store|write|put|copy) (?:this|that|it|the above)\b/i.test(this.introduction(index));
    if (above && isSaved) return above;
    const isBody = (_: Snippet, position: number): boolean => {
      const introduction = this.introduction(position);
      const says = /\b(?:payload|request body)\b/i.test(introduction) && !announcesResponse(introduction);
      // It belongs to the commands that follow it with no other block between.
      return (
        says &&
        this.blocks
          .slice(position + 1, index)
          .every((block) => block.section === this.blocks[index]?.section && holdsCurl(block))
      );
    };
    const below = this.blocks[index + 1];
    const isShownBelow = below && isContent(below) && (isNamed(index + 1) || mentions(titleOf(below), name));
    return (
      this.nearestAbove(index, (_, position) => isNamed(position), 1) ??
      this.nearestAbove(index, isBody) ??
      (isShownBelow && !announcesResponse(this.introduction(index + 1)) ? below : undefined) ??
      this.nearestAbove(index, (_, position) => isNamed(position))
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
