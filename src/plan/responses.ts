import type { Section, Snippet } from "../extract/snippet.js";
import { lineText } from "../text/source-file.js";

const RESPONSE = "(?:res?ponses?|results?|output)";
const HEADINGS = [
  new RegExp(
    String.raw`^(?:the |an? )?(?:example|sample|expected|successful)(?: (?!error|fail)\w+){0,2} ${RESPONSE}\b(?! (?:body )?(?:fields|format))`,
  ),
  new RegExp(
    String.raw`^(?:the |json |api |http |success )?${RESPONSE}(?: (?:body|examples?|samples?))?\s*(?:$|[:(–—-]|\d)`,
  ),
];
/** The end of a sentence that leads up to a response. */
const LEAD_IN =
  /\b(?:response|responds|returns|returned|yields|answers|output|result is|results? (?:looks?|will|should))\b[^.]*[:.]?\W*$|^\W*(?:example |sample )?results?\W*$/i;
const OF_RESPONSE =
  /\b(?:respon|return|output|answer|repl[yi]|yield|receiv|print|produce|(?<!as a )result|(?:gets?|gives?|sees?|back)\b)/i;
/** "When you search the index, the response is": that of a request which the page leaves to the reader. */
const OF_LATER_STEP =
  /^(?:after|when|once) (?:you )?(?:\w+ ){0,8}(?:search|quer[yi]|simulat|retriev|fetch)(?:e|ing)?\b(?<!(?:the|this|a) \w+)/i;
const MARKUP_LINE = /^\s*(?:$|<\/?\w[^>]*>\s*$|\{[%:].*\}\s*$|\[.*\]\s*$|\+\s*$|:::)/;
const MOST_LINES_ABOVE = 8;

function announcesResponse({ title }: Section): boolean {
  const plain = title
    .slice(0, 200)
    .toLowerCase()
    .replace(/[*_`]|\s*(?:\{#.*\}|\[.*\])\s*$/g, "")
    .trim();
  return HEADINGS.some((heading) => heading.test(plain));
}

/** Whether each heading between a request and a later block, if there is any, announces a response. */
export function mayAnswer(request: Snippet, block: Snippet): boolean {
  let { section } = block;
  while (section && section !== request.section && announcesResponse(section)) section = section.previous;
  return section === request.section;
}

/** The nearest line of text above a block, or "". */
export function lineAbove({ source, firstLine }: Snippet): string {
  for (let line = firstLine - 1; line > 0 && line >= firstLine - MOST_LINES_ABOVE; line--) {
    const text = lineText(source, line).slice(-300);
    if (!MARKUP_LINE.test(text)) return text.trim();
  }
  return "";
}

/** Whether a sentence stands between a request and a later block, and it does not speak of the answer to that request. */
export function isIntroducedAsOtherThanResponse(block: Snippet, request: Snippet): boolean {
  const above = lineAbove(block);
  const sentence = above.split(/(?<=[.!?])\s+/).at(-1) ?? "";
  const isProse = /^\W{0,4}\w.* .* .*[:.]\W{0,4}$/.test(sentence) && !/^(?:\/\/|% |<!--)/.test(above);
  return isProse && block.section === request.section && (!OF_RESPONSE.test(sentence) || OF_LATER_STEP.test(sentence));
}

/** Whether the page calls a block a response: in the line above it, or in a heading since `previous`, the block before. */
export function isCalledResponse(block: Snippet, previous: Snippet | undefined): boolean {
  for (let { section } = block; section && section !== previous?.section; section = section.previous)
    if (announcesResponse(section)) return true;
  const above = lineAbove(block);
  return !/^[#=]/.test(above) && LEAD_IN.test(above);
}
