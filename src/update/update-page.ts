import fs from "node:fs";
import writeFileAtomic from "write-file-atomic";
import { diagnose } from "../diagnose/diagnose.js";
import type { Surroundings } from "../diagnose/failed-test.js";
import { messageOf } from "../errors.js";
import type { Test } from "../plan/test.js";
import type { Page } from "../project/project.js";
import type { Selected } from "../project/selection.js";
import type { Update } from "../report/report.js";
import type { Verdict } from "../schedule/verdict.js";
import { encodeLike } from "../text/encoding.js";
import { resultStepsOf, runOne } from "./observe.js";
import { type BlockOutcome, type UpdateContext, updateTest } from "./update-test.js";

/** A page as it is on disk after an update, with the verdicts that its tests have there. */
export interface UpdatedPage {
  readonly selected: Selected;
  readonly verdicts: readonly Verdict[];
  readonly updates: readonly Update[];
}

/** `verdicts` are those of the selected tests. */
export async function updatePage(
  selected: Selected,
  verdicts: readonly Verdict[],
  context: UpdateContext,
): Promise<UpdatedPage> {
  const { page: original } = selected;
  const indexOf = (test: Test): number => original.tests.indexOf(test);
  const outcomes = new Map<number, readonly BlockOutcome[]>();
  const declined: Update[] = [];
  let page = original;
  const { project, job, settings } = context;
  const surroundings = { page, project, server: (await job.cluster()).info, rules: settings.rules };
  for (const verdict of verdicts) {
    if (verdict.status !== "failed") continue;
    const reason = whyNot(verdict, original, surroundings);
    if (reason) declined.push({ page: original.file.name, line: verdict.test.line, written: false, reason });
    if (reason) continue;
    const result = await updateTest(page, indexOf(verdict.test), context);
    outcomes.set(indexOf(verdict.test), result.outcomes);
    page = result.page;
  }
  const counterpart = (test: Test): Test => page.tests[indexOf(test)] ?? test;
  const fresh: Verdict[] = [];
  for (const verdict of page === original ? [] : verdicts) {
    const test = counterpart(verdict.test);
    // A failure holds lines of the old text, so even one that stays is made again.
    const again =
      verdict.status === "failed" && !test.problem
        ? await runOne(test, page.tests, context.job, context.settings)
        : undefined;
    fresh.push(again ?? movedTo(test, verdict));
  }
  const whyUnsaved = page === original ? undefined : await save(original, page);
  if (page === original || whyUnsaved)
    return { selected, verdicts, updates: [...declined, ...updatesOf(original, outcomes, whyUnsaved)] };
  const moved = declined.map((update) => ({
    ...update,
    line: page.tests[original.tests.findIndex(({ line }) => line === update.line)]?.line ?? update.line,
  }));
  return {
    selected: { page, tests: selected.tests.map(counterpart) },
    verdicts: fresh,
    updates: [...moved, ...updatesOf(page, outcomes)],
  };
}

function whyNot(
  { test, failure, flaky }: Extract<Verdict, { status: "failed" }>,
  page: Page,
  surroundings: Surroundings,
): string | undefined {
  if (page.file.kind === "suite") return "--update rewrites pages, not suites.";
  if (test.problem) return "the page has an error here.";
  if (page.warnings.some(({ code, line }) => code === "unknown-variable" && test.line <= line && line <= test.lastLine))
    return "a variable in this example has no value, so the response is not the one that its writer meant.";
  if (flaky) return "it passes in some runs.";
  const { causedBy } = diagnose(test, failure, surroundings);
  if (causedBy) return `the snippet on line ${causedBy} has to be fixed first.`;
  const isResult = resultStepsOf(test).some(
    ({ expected, at }) =>
      failure.mismatch &&
      (failure.mismatch.kind === "empty" ? at === failure.at : expected?.text === failure.mismatch.expected.text),
  );
  return isResult ? undefined : "what failed is not a result block, and an error is never written as a result.";
}

function movedTo(test: Test, verdict: Verdict): Verdict {
  if (verdict.status !== "failed" || !test.problem) return { ...verdict, test };
  return {
    ...verdict,
    test,
    failure: { ...verdict.failure, at: { source: test.source, file: test.problem.page, line: test.problem.line } },
  };
}

function updatesOf(
  { file, tests }: Page,
  outcomes: ReadonlyMap<number, readonly BlockOutcome[]>,
  whyUnsaved?: string,
): Update[] {
  return [...outcomes].flatMap(([index, blocks]) =>
    blocks.flatMap(({ block, edited, refusals, notes }): Update[] => {
      const test = tests[index];
      const opening = (test && resultStepsOf(test)[block]?.snippet.line) ?? 1;
      const at = (offset: number): { page: string; line: number } => ({ page: file.name, line: opening + offset });
      if (edited && whyUnsaved) return [{ ...at(0), written: false, reason: whyUnsaved }];
      const written = edited
        ? [
            {
              ...at(0),
              written: true,
              ...(notes.length > 0 && { reason: notes.map(({ reason }) => reason).join("\n") }),
            },
          ]
        : [];
      return [...written, ...refusals.map(({ line, reason }) => ({ ...at(line), written: false, reason }))];
    }),
  );
}

/** Writes the page the way it was saved, or gives the reason why it did not. */
async function save({ file, source }: Page, updated: Page): Promise<string | undefined> {
  try {
    if (!fs.readFileSync(file.path).equals(encodeLike(source, source.text))) return "the page changed during the run.";
    // The new file is renamed over the old, which its permissions alone would not prevent.
    if ((fs.statSync(file.path).mode & 0o222) === 0) return "the page is read-only.";
    await writeFileAtomic(file.path, encodeLike(source, updated.source.text));
    return undefined;
  } catch (error) {
    return `the page cannot be written: ${messageOf(error)}`;
  }
}
