import { digest } from "../text/digest.js";
import type { Problem } from "../text/problem.js";
import { shortened } from "../text/wording.js";
import { SENTENCES } from "./version-1-sentences.js";

interface Version1Entry {
  /** The start of the error's message. */
  readonly about: string;
  /** The digest of its first sentence. */
  readonly error: string;
}

/** Where release 0.1.0 cut `about`, and the texts that it quoted. */
const ABOUT_LENGTH = 60;
const QUOTE_LENGTHS = [24, 40];
const LONGEST_QUOTE = 200;
const LONGEST_LINE = 1000;

/**
 * Whether an entry of a version 1 file is about this error. The sentence that release 0.1.0 would have said is rebuilt
 * from the error's code and from what the docs say there: `lines` are the readings of its line.
 */
export function isVersion1EntryOf(
  entry: Version1Entry,
  { code, subject }: Problem,
  { lines, block }: { readonly lines: readonly string[]; readonly block: string },
): boolean {
  return (SENTENCES[code] ?? []).some((row) => {
    const [sentence, condition] = typeof row === "string" ? [row] : row;
    return lines.some((whole) => {
      const line = whole.slice(0, LONGEST_LINE).replace(/\bline \d+/g, "line N");
      const quote = quoteOf(entry, sentence, subject ?? line, subject !== undefined);
      if (quote === undefined || condition === undefined) return quote !== undefined;
      return condition instanceof RegExp ? condition.test(line) : condition({ ...entry, line, block, quote });
    });
  });
}

/** What the entry quotes of `text`, or "" for nothing. Undefined if it is not this sentence about this text. */
function quoteOf(
  { about, error }: Version1Entry,
  sentence: string,
  text: string,
  isWhole: boolean,
): string | undefined {
  const isCut = about.length === ABOUT_LENGTH && about.endsWith("…");
  const start = isCut ? about.slice(0, -1) : about;
  const [head = "", tail] = sentence.replace(/…$/, "").split("§");
  if (head.startsWith("…")) return start.includes(head.slice(1)) ? "" : undefined;
  if (!start.startsWith(head) && !(isCut && head.startsWith(start))) return undefined;
  const rest = start.slice(head.length);
  if (!sentence.endsWith("…")) {
    const quotes = tail === undefined ? [""] : isWhole ? [text] : quotesIn(text, rest);
    const fits = (rebuilt: string): boolean => digest(rebuilt.split(/\.\s/)[0] ?? "") === error;
    return quotes.find((quote) => fits(`${head}${quote}${tail ?? ""}`) || fits(`${head}${quote}${tail ?? ""}.`));
  }
  const quote = tail === undefined ? "" : textBefore(tail, rest, isCut);
  return quote !== undefined && overlaps(text, quote) ? quote : undefined;
}

/** The runs of whole words in `line` that start as `shown` does, as they are and as they would be cut short. */
function quotesIn(line: string, shown: string): string[] {
  const bounds = Array.from(line.matchAll(/(?<!\w)|(?!\w)/g), ({ index }) => index);
  return bounds
    .filter((from) => line.startsWith(shown.charAt(0), from))
    .flatMap((from) => [
      ...bounds.filter((to) => to > from && to <= from + LONGEST_QUOTE).map((to) => line.slice(from, to)),
      ...QUOTE_LENGTHS.map((most) => shortened(line.slice(from), most)),
    ]);
}

/** A cut may fall inside `tail`, or before it. */
function textBefore(tail: string, text: string, isCut: boolean): string | undefined {
  if (text.includes(tail)) return text.slice(0, text.indexOf(tail));
  for (let at = 0; isCut && at <= text.length; at++) if (tail.startsWith(text.slice(at))) return text.slice(0, at);
  return undefined;
}

/** A quotation may run on past the end of its line, and may have lost its escapes. */
function overlaps(line: string, quote: string): boolean {
  const bare = (text: string): string => text.replace(/[\s\\…]/g, "");
  return bare(line).includes(bare(quote)) || (bare(line) !== "" && bare(quote).startsWith(bare(line)));
}
