import { RequestError } from "../http/message.js";
import { type Doubt, stagesOf, type Test } from "../plan/test.js";
import { groupBy } from "../text/group-by.js";
import type { RunContext } from "./context.js";
import { type Failure, firstOf } from "./failure.js";
import { ScratchIndex } from "./scratch-index.js";
import type { Variables } from "./variables.js";

/** How one run of a test ended. */
export interface Outcome {
  readonly failure?: Failure;
  /** Those that are warnings. One that is an error is the failure. */
  readonly doubts: readonly Doubt[];
}

/**
 * Weighs the evidence of a test whose steps have all run, or have stopped at `failure`. A `shared` scratch index is
 * left for the clean-up to remove.
 */
export async function outcomeOf(
  test: Test,
  failure: Failure | undefined,
  { evidence }: Variables,
  context: RunContext,
  shared?: ScratchIndex,
): Promise<Outcome> {
  const { doubts: noted, searches } = evidence.of(stagesOf(test));
  const { severityOf, scratchIndex } = context.doubts;
  const errorsAmong = (doubts: readonly Doubt[]): Failure[] =>
    doubts
      .filter(({ code }) => severityOf(code) === "error")
      .map((doubt) => ({ at: doubt.at, message: doubt.message, doubt: doubt.code, suspect: doubt }));
  if (failure) return { failure: firstOf(explained(failure, noted), ...errorsAmong(noted)), doubts: [] };
  const [first] = searches;
  if (scratchIndex && first && severityOf("refused-search") !== "off") {
    try {
      const scratch = shared ?? new ScratchIndex(context);
      noted.push(...(await scratch.prove(searches)));
      if (!shared) await scratch.remove();
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      return {
        failure: { at: first.step.at, message: `this search failed on an empty index: ${error.message}` },
        doubts: [],
      };
    }
  }
  const doubts = groupBy(noted, ({ at, code }) => `${code} ${at.line} ${at.file}`).map(([doubt]) => doubt);
  return {
    failure: firstOf(...errorsAmong(doubts)),
    doubts: doubts.filter(({ code }) => severityOf(code) === "warning"),
  };
}

/** What would have weakened a pass is often why the test failed. */
function explained(failure: Failure, doubts: readonly Doubt[]): Failure {
  const suspect = doubts.findLast(({ code }) => code !== "lenient-result" && code !== "loose-table");
  if (!suspect) return failure;
  const where =
    suspect.at.file === failure.at.file ? `Line ${suspect.at.line}` : `${suspect.at.file}:${suspect.at.line}`;
  return { ...failure, hint: `${where} may be the cause: ${suspect.message}`, suspect };
}
