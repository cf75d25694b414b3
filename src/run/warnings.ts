import { formatDirective } from "../extract/snippet.js";
import type { ExpectedWarning, RequestStep } from "../plan/test.js";
import { compileJavaPattern } from "../regex/java-pattern.js";
import { fail } from "./failure.js";
import { formatRequest } from "./http-request.js";

const HEADER = /^299 \S+ "(.*?)"(?: "\w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT")?$/s;
/** The reference lets these pass: in their editions nearly every page would have had them. */
const IGNORED = ["[types removal]", "[_data_frame/transforms/] is deprecated"];

/** The server escapes non-ASCII characters with `%`, but not `%` itself, so a header has two readings. */
function readings(header: string): [decoded: string, plain: string] {
  const plain = (HEADER.exec(header)?.[1] ?? header).replace(/\\(["\\])/g, "$1");
  return [
    plain.replace(/(?:%[\dA-F]{2})+/g, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString()),
    plain,
  ];
}

function fits({ text, isPattern }: ExpectedWarning, warning: readonly string[]): boolean {
  return warning.some((reading) => (isPattern ? compileJavaPattern(text).matches(reading) : reading === text));
}

export function checkWarnings(step: RequestStep, headers: readonly string[]): void {
  const warnings = headers.map(readings);
  const absent = step.warnings.find(
    (expected) => expected.required && !warnings.some((warning) => fits(expected, warning)),
  );
  const [text] =
    warnings.find(
      (warning) =>
        !step.warnings.some((expected) => fits(expected, warning)) &&
        !IGNORED.some((start) => warning[0].startsWith(start)),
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
