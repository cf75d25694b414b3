import { isFailingWarning, readWarning } from "../api/warnings.js";
import { formatDirective } from "../extract/snippet.js";
import type { HttpRequest } from "../http/message.js";
import type { ExpectedWarning, RequestStep } from "../plan/test.js";
import { compileJavaPattern } from "../regex/java-pattern.js";
import { fail } from "./failure.js";
import { formatRequest } from "./http-request.js";

function fits({ text, isPattern }: ExpectedWarning, warning: readonly string[]): boolean {
  return warning.some((reading) => (isPattern ? compileJavaPattern(text).matches(reading) : reading === text));
}

export function checkWarnings(step: RequestStep, request: HttpRequest, headers: readonly string[]): void {
  const warnings = headers.map(readWarning);
  const absent = step.warnings.find(
    (expected) => expected.required && !warnings.some((warning) => fits(expected, warning)),
  );
  const [text] =
    warnings.find(
      (warning) => !step.warnings.some((expected) => fits(expected, warning)) && isFailingWarning(warning[0], request),
    ) ?? [];
  if (text !== undefined) {
    const cures: Record<RequestStep["written"], string | undefined> = {
      snippet: `If the example is meant to show it, add ${formatDirective(step.at.file, `TEST[warning:${text}]`)}`,
      step: `If that is meant, add beside the call: warnings: [${JSON.stringify(text)}]`,
      file: undefined,
    };
    const instead = absent ? ` The expected one is: ${absent.text}` : "";
    fail(step.at, `${formatRequest(step)} gave an unexpected warning: ${text}${instead}`, {
      hint: cures[step.written],
    });
  }
  if (absent) {
    const hint =
      step.written === "snippet"
        ? "Every request of the snippet must give it. Remove it, or split the snippet."
        : undefined;
    fail(step.at, `${formatRequest(step)} did not give the expected warning: ${absent.text}`, { hint });
  }
}
