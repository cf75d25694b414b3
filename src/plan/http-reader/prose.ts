import type { Snippet } from "../../extract/snippet.js";
import { lineText } from "../../text/source-file.js";

const MOST_LINES = 6;

/** The last lines of text above a block, back to the block before it. Tables of parameters are further up. */
export function introductionOf({ source, firstLine }: Snippet, before: Snippet | undefined): string {
  const lines: string[] = [];
  for (let line = firstLine - 1; line > (before?.lastLine ?? 0) && lines.length < MOST_LINES; line--) {
    const text = lineText(source, line).slice(0, 1000).trim();
    if (text !== "") lines.unshift(text);
    else if (lines.some((kept) => /\p{L}{2}/u.test(kept) && !/^(?:<|\{[{%:]|:::|\[)/.test(kept))) break;
  }
  return lines.join("\n");
}

export function announcesResponse(introduction: string): boolean {
  return /\b(?:respon[sd]|output|returns?\b|results?\b|prints?\b|should see\b)/i.test(introduction);
}
