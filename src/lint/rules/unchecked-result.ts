import { proofOfResult } from "../../plan/proof.js";
import type { ResultStep } from "../../plan/test.js";
import { noticeAt } from "../../text/problem.js";
import { eachPage } from "../rule.js";

export const rule = eachPage(({ snippets }) =>
  snippets
    .flatMap(({ steps }) => steps)
    .flatMap((step) => {
      const problem = step.kind === "result" ? whyUnchecked(step) : undefined;
      return problem === undefined ? [] : [noticeAt(step.at, problem)];
    }),
);

function whyUnchecked({ expected, references, substitutions }: ResultStep): string | undefined {
  if (!expected || substitutions.length === 0) return undefined;
  const proof = proofOfResult(expected, references);
  if (proof === "values") return undefined;
  const left = proof === "shape" ? "only its keys are compared" : "any response passes";
  return `after its substitutions this result has no value left to check: ${left}. Narrow them, or skip it with a reason.`;
}
