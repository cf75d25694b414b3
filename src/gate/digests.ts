import { isGeneratedId, isVolatileKey } from "../api/volatile.js";
import type { Snippet } from "../extract/snippet.js";
import { member, toText } from "../json/value.js";
import { type Step, stagesOf, stepsOf, type Test } from "../plan/test.js";
import type { Page } from "../project/project.js";
import { allOf, type Failure } from "../run/failure.js";
import { onlyCompares } from "../run/interpreter.js";
import { digest } from "../text/digest.js";
import type { MappedText, Span } from "../text/mapped-text.js";
import { lineText, type Place } from "../text/source-file.js";

/**
 * The digests of a test's first block, and of all its blocks and directives. A file is written with the first of each,
 * which comes from the text as it is saved, so that no change in how a markup is read can alter it. The others are
 * what release 0.1.0 may have written for the same test, the likeliest first.
 */
export interface TestDigests {
  readonly opening: readonly [string, ...string[]];
  readonly whole: readonly [string, ...string[]];
}

const CALLOUT = /<\d+>/g;

export function testDigests(test: Test, { blocks, snippets, tests }: Page): TestDigests {
  const own = snippets.map(({ snippet }) => snippet).filter(({ line }) => line >= test.line && line <= test.lastLine);
  const [first] = own;
  const { opening, whole } = test.digests;
  if (!first) return { opening: [opening], whole: [whole] };
  const all = (chain: readonly Snippet[], textOf: (block: Snippet) => string): string =>
    digest(chain.map((block) => textOf(block) + block.directives.map(({ argument }) => argument).join("")).join(""));
  // Release 0.1.0 may have taken no block for its result, or another.
  const end = tests.find(({ line }) => line > test.line)?.line ?? Number.POSITIVE_INFINITY;
  const following = blocks.filter(({ line }) => line > test.line && line < end);
  const chains = [[first], ...following.map((block) => [first, block])];
  return {
    opening: [digest(savedText(first)), digest(resolvedText(first)), opening],
    whole: [all(own, savedText), all(own, resolvedText), whole, ...chains.map((chain) => all(chain, savedText))],
  };
}

/** A line without its callouts and the marks of a Markdown quotation. */
export function savedLine({ source, line }: Pick<Place, "source" | "line">, isQuoted = false): string {
  const text = lineText(source, line).replace(CALLOUT, "");
  return isQuoted ? text.replace(/^[\s>]+/, "") : text;
}

function savedText({ source, line, closingLine }: Snippet): string {
  const isQuoted = /^[\s\d.)*+-]*>/.test(lineText(source, line));
  const lines = Array.from({ length: Math.max(0, closingLine - line - 1) }, (_, index) => line + index + 1);
  return lines.map((at) => savedLine({ source, line: at }, isQuoted)).join("\n");
}

/** With the saved lines of included files, and with the values of attributes. */
function resolvedText({ content, wantsAttributes }: Snippet): string {
  return linesOf(content)
    .map(({ start, end }) => {
      const saved = savedLine(content.locate(end));
      if (!wantsAttributes || !/\{[\w-]+\}/.test(saved)) return saved;
      // Release 0.1.0 left the comment mark in front of a callout.
      const resolved = content.text.slice(start, end);
      const mark = /(\/\/|#)\s*$/.exec(saved)?.[1] ?? "";
      return resolved.endsWith(mark) ? resolved : resolved + mark;
    })
    .join("\n");
}

export function linesOf({ text }: MappedText): Span[] {
  return Array.from(text.matchAll(/.*\n/g), ({ 0: line, index }) => ({ start: index, end: index + line.length - 1 }));
}

/** Enough to tell the few failures of one test apart, in a line that stays short. */
function shortDigest(...parts: readonly unknown[]): string {
  return digest(JSON.stringify(parts).replace(/\\[nrt]/g, "")).slice(0, 6);
}

/** One for each thing that is wrong, from what the page and the server say: each difference of a result has its own. */
export function failureDigests(test: Test, { step, response, mismatch, at, doubt }: Failure): string[] {
  const steps = stepsOf(test);
  const request = steps.slice(0, step && steps.indexOf(step) + 1).findLast(({ kind }) => kind === "request");
  const place = [step && request ? textOf(request) : null, step?.kind ?? savedLine(at)];
  if (mismatch?.kind === "values") {
    const written = ({ start, end }: Span): string => mismatch.expected.text.text.slice(start, end);
    // A timing agrees with the page by chance in some runs.
    const steady = mismatch.differences.filter(({ kind, path }) => kind !== "changed" || !isVolatileKey(path));
    const differences = steady.map((difference) =>
      shortDigest(
        place,
        mismatch.prefix,
        difference.path.map((key) => (isGeneratedId(String(key)) ? "*" : key)),
        "expected" in difference ? written(difference.expected) : null,
      ),
    );
    return differences.length > 0 ? differences : [shortDigest(place, mismatch.prefix)];
  }
  const { status, warnings, text } = response?.http ?? {};
  const errorType = response && text?.startsWith('{"error"') ? member(response.body, "error", "type") : undefined;
  return [shortDigest(place, doubt, step && textOf(step), status, toText(errorType ?? null), warnings?.length)];
}

/** The steps of the example that a failure kept from running. Nothing shows whether they would pass. */
export function unreachedDigest(test: Test, failure: Failure): string[] {
  const stop = allOf(failure).find(({ step, stage }) => step && stage && !onlyCompares(step, stage))?.step;
  const steps = stagesOf(test).flatMap(({ role, steps }) => steps.map((step) => ({ role, step })));
  const unreached = stop ? steps.slice(steps.findIndex(({ step }) => step === stop) + 1) : [];
  const texts = unreached.filter(({ role }) => role === "example").map(({ step }) => textOf(step));
  return texts.length > 0 ? [shortDigest(...texts)] : [];
}

function textOf(step: Step): string {
  if (step.kind === "result") return savedText(step.snippet);
  const body = step.kind === "request" ? step.body : [];
  return savedLine(step.at) + body.map(({ root, text }) => text.text.slice(root.start, root.end)).join("");
}
