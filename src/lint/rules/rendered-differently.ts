import { setImmediate } from "node:timers/promises";
import { markupOf, type Snippet } from "../../extract/snippet.js";
import { CLUSTER_PLACEHOLDERS } from "../../plan/substitute.js";
import type { Page } from "../../project/project.js";
import { type Notice, noticeAt, ProblemError } from "../../text/problem.js";
import { lineEnd, lineText, placeOfLine, placeOfOffset } from "../../text/source-file.js";
import { type RenderedBlock, renderedBlocks } from "../rendered-blocks.js";
import type { Rule } from "../rule.js";

export const rule: Rule = async (pages, { reader }) => {
  const found: Notice[][] = [];
  for (const page of pages) {
    if (page.snippets.length === 0 || markupOf(page.file.name) !== "asciidoc") continue;
    const shown = page.snippets.map(({ snippet }) => snippet).filter(({ hidden, problem }) => !hidden && !problem);
    const alone = await misshapen(page, false);
    // A passthrough block is no author's line, so a page with one under its title was written for some book.
    const isChapter =
      alone.length > 0 && (/^= .*\r?\n\+{4}/m.test(page.source.text) || reader.books.includerOf(page.file.path));
    found.push(isChapter ? await misshapen(page, true) : alone, shown.flatMap(unsentText));
    // Asciidoctor's promises never let a signal in.
    await setImmediate();
  }
  return found.flat();
};

/** One wrong delimiter throws off the blocks after it, so only the first of a run is reported. */
async function misshapen({ source, blocks, snippets }: Page, isChapter: boolean): Promise<Notice[]> {
  let rendered: ReadonlyMap<number, RenderedBlock>;
  try {
    rendered = await renderedBlocks(source, isChapter);
  } catch (error) {
    if (error instanceof ProblemError) return [noticeAt(error.at, error.message)];
    throw error;
  }
  const tested = new Set(snippets.map(({ snippet }) => snippet));
  const causes = new Set<Notice>();
  let cause: Notice | undefined;
  for (const block of blocks) {
    const message = difference(block, rendered.get(block.line));
    if (message !== undefined) cause ??= noticeAt(placeOfLine(source, block.line), message);
    else if (!block.hidden) cause = undefined;
    if (block.problem) break;
    if (cause && message !== undefined && tested.has(block)) causes.add(cause);
  }
  return [...causes];
}

function isParagraph({ source, line }: Snippet): boolean {
  return !/^(-{2,}|\.{4,}|```.*)$/.test(lineText(source, line).trimEnd());
}

function difference(snippet: Snippet, rendered?: RenderedBlock): string | undefined {
  const { source, line, closingLine, hidden } = snippet;
  if (hidden)
    return (
      rendered && "this block stands in a comment, but Asciidoctor shows it. Give the //// lines around it one length."
    );
  // Asciidoctor keeps the directives under a paragraph in it, which `unsentText` reports.
  if (rendered?.closingLine === closingLine || (rendered && isParagraph(snippet))) return undefined;
  const [opening, closing] = [line, closingLine].map((at) => lineText(source, at).trimEnd().length);
  if (opening !== closing && lineText(source, line).startsWith("----")) {
    return `Asciidoctor does not end this block on line ${closingLine}: it opens with ${opening} dashes and closes with ${closing}. Make them equal.`;
  }
  if (rendered)
    return `Asciidoctor ends this block on line ${rendered.closingLine}, and not on line ${closingLine}. Check the delimiters around it.`;
  return "Asciidoctor does not show this as a code block. Check the delimiters above it, and put a blank line before it.";
}

/** What the reader is shown inside a block, and the test leaves out or replaces. */
function unsentText(snippet: Snippet): Notice[] {
  const { source, line, closingLine, directives, content, wantsAttributes } = snippet;
  const endsParagraph = isParagraph(snippet) && directives[0]?.at.line === closingLine;
  const cure = endsParagraph ? "Put lines of dashes around the block." : "Move it below the closing line.";
  const inside = directives
    .filter(({ at }) => at.line > line && at.line < closingLine + Number(endsParagraph))
    .map(({ at, name }) => noticeAt(at, `the reader sees this ${name}, since it is inside the block. ${cure}`));
  const callouts = snippet.callouts
    .map(({ end }) => ({ end, at: placeOfOffset(source, end) }))
    .filter(({ end, at }) => source.text.slice(end, lineEnd(source, at.line)).trim() !== "")
    .map(({ at }) =>
      noticeAt(at, "the test drops this callout, but the reader sees it as text. Move it to the end of its line."),
    );
  const placeholders = (wantsAttributes ? [] : CLUSTER_PLACEHOLDERS)
    .map((name) => ({ name, offset: content.text.indexOf(`{${name}}`) }))
    .filter(({ offset }) => offset >= 0)
    .map(({ name, offset }) =>
      noticeAt(
        content.locate(offset),
        `the test replaces {${name}}, but the reader sees it as it is. Add subs="attributes+" to the block.`,
      ),
    );
  return [...inside, ...callouts, ...placeholders];
}
