import { detached } from "../project/outline.js";
import { reportedProblems, type Untested, unconvertedIn, untestedIn } from "../project/problems.js";
import { Selection, type SelectOptions } from "../project/selection.js";
import { listed } from "../report/describe.js";
import type { ListedTest } from "../report/report.js";
import type { PageLine, Problem } from "../text/problem.js";

export interface Listing {
  readonly version: 1;
  /** Only a test that its page skips has a status. */
  readonly tests: readonly (ListedTest & { readonly status?: "skipped"; readonly skipReason?: string })[];
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
  readonly unconverted: readonly PageLine[];
  /** Examples that a reader sees and no test covers. */
  readonly untested: readonly Untested[];
}

/** The selected tests and the problems of their pages, without a cluster. Rejects with a UsageError. */
export async function list(options: SelectOptions = {}): Promise<Listing> {
  return listSelection(new Selection(options));
}

export async function listSelection(selection: Selection): Promise<Listing> {
  const parts: Omit<Listing, "version">[] = [];
  for await (const { page, tests } of selection.pages()) {
    parts.push(
      detached({
        tests: tests.map((test) => ({
          ...listed(test),
          ...(test.skip !== undefined && { status: "skipped", skipReason: test.skip }),
        })),
        errors: page.errors,
        warnings: page.warnings,
        unconverted: unconvertedIn(page),
        untested: untestedIn(page),
      }),
    );
  }
  if (parts.length === 0) throw selection.nothingSelected();
  return {
    version: 1,
    tests: parts.flatMap(({ tests }) => tests),
    ...reportedProblems(parts, selection.project.config),
    unconverted: parts.flatMap(({ unconverted }) => unconverted),
    untested: parts.flatMap(({ untested }) => untested),
  };
}
