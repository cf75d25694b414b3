import { formatDirective } from "../extract/snippet.js";
import type { Value } from "../json/value.js";
import { formatPath, type Path } from "../match/difference.js";
import type { ResultStep } from "../plan/test.js";
import type { Failure } from "../run/failure.js";
import { Block, contentSpan, type Refusal, type Rewrite } from "./edit.js";
import { JsonWriter } from "./json-style.js";
import { JsonRewriter, substitutionFor } from "./rewrite-json.js";
import { TableRewriter } from "./rewrite-table.js";
import type { Stability } from "./stability.js";

export interface Proposal extends Rewrite {
  /** What to tell of the values that the edits write as `...`. */
  readonly notes: readonly Refusal[];
}

/** One round of edits that bring a wrong result block nearer to the response. */
export function proposeEdits(step: ResultStep, { mismatch, message }: Failure, stability: Stability): Proposal {
  const { snippet } = step;
  const refuse = (reason: string): Proposal => ({ edits: [], refusals: [{ line: snippet.line, reason }], notes: [] });
  if (!mismatch) return refuse(`${message}.`);
  const block = new Block(snippet, step.expected?.text ?? snippet.content);
  if (step.isText && mismatch.kind === "text") {
    const [span, text] = [block.saved(mismatch.expected.root), mismatch.actual.trim()];
    if (!span || text === "" || /\.\.\.|…/.test(mismatch.expected.text.text))
      return refuse("this text is shortened, or the response has none, so it has to be fixed by hand.");
    return {
      edits: block.replace(span, text.split(/\r?\n/).join(block.newline + block.margin)),
      refusals: [],
      notes: [],
    };
  }
  if (typeof mismatch.actual === "string") {
    if (step.substitutions.some(({ nonJson }) => nonJson))
      return { ...new TableRewriter(step, mismatch.actual, block, stability).propose(), notes: [] };
    if (mismatch.kind === "text") return refuse("it is a pattern, which has to be fixed by hand.");
    return refuse(`the response is text. Add ${formatDirective(snippet.source.name, "TESTRESPONSE[non_json]")}`);
  }
  if (mismatch.kind === "text" || mismatch.actual === null) return refuse("the response has no body.");
  const writer = new JsonWriter(block, stability);
  const rewrite =
    mismatch.kind === "empty"
      ? fill(block, mismatch.actual, writer)
      : new JsonRewriter(step, mismatch, block, stability, writer).propose();
  const note = (path: Path): Refusal => ({
    line: snippet.line,
    reason: `${formatPath(path)} differs from run to run, so it is written as ... To show a value, write one, such as 0. ${substitutionFor(snippet.source.name, path, "0", writer.colon)}`,
  });
  return { ...rewrite, notes: writer.elided.filter((path) => path.at(-1) !== "stack_trace").map(note) };
}

function fill(block: Block, actual: Value, writer: JsonWriter): Rewrite {
  const text = `${block.margin}${writer.value(actual, [], block.margin)}${block.newline}`;
  return { edits: block.replace(contentSpan(block.snippet), text), refusals: [] };
}
