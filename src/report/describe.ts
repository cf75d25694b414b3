import { diagnose } from "../diagnose/diagnose.js";
import type { Surroundings } from "../diagnose/failed-test.js";
import { proofOf } from "../plan/proof.js";
import { stepsOf, type Test } from "../plan/test.js";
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

export interface Circumstances extends Surroundings {
  readonly known?: boolean;
  readonly reproduce?: string;
}

/** A verdict as plain data, which a report can store and any reporter can show without the pages. */
export function describeVerdict(verdict: Verdict, circumstances: Circumstances): TestResult {
  const result = { ...listed(verdict.test), status: verdict.status, durationMs: verdict.durationMs };
  switch (verdict.status) {
    case "passed": {
      const doubts = [...new Set(verdict.doubts.map(({ code }) => code))];
      return {
        ...result,
        proof: proofOf(verdict.test, circumstances.rules),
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

function describeFailure(test: Test, failure: Failure, circumstances: Circumstances): FailureReport {
  const { at, mismatch, log, step } = failure;
  const { reproduce, rules } = circumstances;
  const { cause, cure, hint, causedBy } = diagnose(test, failure, circumstances);
  const { differences, message = failure.message } = mismatch
    ? describeMismatch(mismatch, step?.kind === "result" ? rules : {})
    : {};
  const lines = (differences ?? []).filter(({ file }) => file === at.file).slice(0, EXCERPTED_DIFFERENCES);
  const source = [at.source, ...stepsOf(test).map((step) => step.at.source)].find(({ name }) => name === at.file);
  const because =
    causedBy && failure.stage?.role !== "setup"
      ? `this fails because the earlier snippet on line ${causedBy} failed: `
      : "";
  const first = differences?.[0] ? `: ${differences[0].message}` : "";
  return {
    message: `${because}${stageOf(test, failure)}${message}${first}`,
    line: at.line,
    file: at.file,
    cause,
    ...(cure && { cure }),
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

function excerptOf(source: SourceFile, lines: readonly number[]): ExcerptLine[] {
  const around = lines.flatMap((line) =>
    Array.from({ length: 2 * CONTEXT_LINES + 1 }, (_, index) => line - CONTEXT_LINES + index),
  );
  return [...new Set(around)]
    .filter((line) => line >= 1 && line <= lineCount(source))
    .sort((a, b) => a - b)
    .map((line) => ({ line, text: shortened(lineText(source, line).trimEnd(), 200) }));
}
