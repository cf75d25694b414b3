import { indicesOf, kindOf } from "../api/request-kind.js";
import { formatDirective } from "../extract/snippet.js";
import type { MatchRules } from "../match/match.js";
import { proofOf } from "../plan/proof.js";
import { stagesOf, stepsOf, type Test } from "../plan/test.js";
import type { Failure } from "../run/failure.js";
import type { Verdict } from "../schedule/verdict.js";
import { lineCount, lineText, type SourceFile } from "../text/source-file.js";
import { shortened } from "../text/wording.js";
import { describeMismatch } from "./describe-difference.js";
import type { ExcerptLine, FailureReport, ListedTest, TestResult } from "./report.js";

const CONTEXT_LINES = 2;
const EXCERPTED_DIFFERENCES = 12;

export function listed({ page, name, line, ids: [id], title }: Test): ListedTest {
  return { page, name, line, ...(id && { id }), ...(title && { title }) };
}

export interface Circumstances {
  /** The test before it on its page. */
  readonly previous?: Test;
  readonly known?: boolean;
  readonly reproduce?: string;
  /** How its results were compared. */
  readonly rules?: MatchRules;
}

/** A verdict as plain data, which a report can store and any reporter can show without the pages. */
export function describeVerdict(verdict: Verdict, circumstances: Circumstances = {}): TestResult {
  const result = { ...listed(verdict.test), status: verdict.status, durationMs: verdict.durationMs };
  switch (verdict.status) {
    case "passed": {
      const doubts = [...new Set(verdict.doubts.map(({ code }) => code))];
      return {
        ...result,
        proof: proofOf(verdict.test, circumstances.rules ?? {}),
        ...(doubts.length > 0 && { doubts }),
      };
    }
    case "skipped":
      return {
        ...result,
        skipReason: verdict.reason || "no reason given",
        ...(verdict.wouldPass !== undefined && { wouldPass: verdict.wouldPass }),
      };
    case "failed": {
      const failure = describeFailure(verdict.test, verdict.failure, circumstances);
      return { ...result, failure, ...(verdict.flaky && { flaky: true }), ...(circumstances.known && { known: true }) };
    }
  }
}

function describeFailure(test: Test, failure: Failure, { previous, reproduce }: Circumstances): FailureReport {
  const { at, mismatch, log, causedBy } = failure;
  const differences = mismatch && describeMismatch(mismatch);
  const hint = causedBy
    ? `Fix the snippet on line ${causedBy} first.`
    : (missingIndexHint(test, failure, previous) ?? failure.hint);
  const lines = (differences ?? []).filter(({ file }) => file === at.file).slice(0, EXCERPTED_DIFFERENCES);
  const source = [at.source, ...stepsOf(test).map((step) => step.at.source)].find(({ name }) => name === at.file);
  const cause = causedBy ? `this fails because the earlier snippet on line ${causedBy} failed: ` : "";
  const first = differences?.[0] ? `: ${differences[0].message}` : "";
  return {
    message: `${cause}${stageOf(test, failure)}${failure.message}${first}`,
    line: at.line,
    file: at.file,
    ...(hint && { hint }),
    ...(failure.doubt && { doubt: failure.doubt }),
    ...(differences && { differences }),
    ...(source && { excerpt: excerptOf(source, [at.line, ...lines.map(({ line }) => line)]) }),
    ...(causedBy && { causedBy }),
    ...(log && { log }),
    ...(reproduce && { reproduce }),
  };
}

function stageOf(test: Test, { stage, at }: Failure): string {
  if (!stage || stage.role === "example") return "";
  return `in ${stage.label}${at.file === test.page ? "" : ` (${at.file}:${at.line})`}: `;
}

function missingIndexHint(test: Test, { missingIndex, request }: Failure, previous?: Test): string | undefined {
  if (missingIndex === undefined || request?.written !== "snippet") return undefined;
  const directive = (modifier: string): string => formatDirective(test.page, `TEST[${modifier}]`);
  const maker =
    previous &&
    stagesOf(previous).find(({ steps }) =>
      steps.some(
        (step) => step.kind === "request" && kindOf(step) !== "read" && indicesOf(step).includes(missingIndex),
      ),
    );
  if (maker && !test.inOrder) {
    return `The test on line ${previous.line} makes the index ${missingIndex}, but each test starts clean. To carry on from it, add ${directive("continued")}`;
  }
  const cures = `Create it first, use ${directive("setup:NAME")}, or add ${directive("catch:missing")} if the example is meant to fail.`;
  return `Nothing has made the index ${missingIndex}. ${cures}`;
}

function excerptOf(source: SourceFile, lines: readonly number[]): ExcerptLine[] {
  const around = lines.flatMap((line) =>
    Array.from({ length: 2 * CONTEXT_LINES + 1 }, (_, index) => line - CONTEXT_LINES + index),
  );
  return [...new Set(around)]
    .filter((line) => line >= 1 && line <= lineCount(source))
    .sort((a, b) => a - b)
    .map((line) => ({ line, text: shortened(lineText(source, line).trimEnd(), 200) }));
}
