import { UsageError } from "../errors.js";
import { detached } from "../project/outline.js";
import { leavesUntested, type Problems, reportedProblems } from "../project/problems.js";
import type { Page, Project } from "../project/project.js";
import { pathInRepository } from "../project/repository.js";
import { Selection, type SelectOptions } from "../project/selection.js";
import { type Report, summarize } from "../report/report.js";
import { FURTHER_RULES, type FurtherRuleName } from "../text/codes.js";
import { type Problem, withCode } from "../text/problem.js";
import { RULES, severityOf } from "./rule-table.js";

/** These go by the outlines of the pages. Any other rule gets one page at a time, which is then let go. */
const ABOUT_ALL_PAGES: readonly FurtherRuleName[] = ["unused-setup", "stale-allow-list"];

export type LintOptions = Omit<SelectOptions, "tests">;

/** The problems of the selected pages, as a report with no tests. Rejects with a UsageError. */
export async function lint(options: LintOptions = {}): Promise<Report> {
  return lintSelection(new Selection(options));
}

export async function lintSelection(selection: Selection, signal?: AbortSignal): Promise<Report> {
  const { project, files, options } = selection;
  if (files.length === 0)
    throw new UsageError(`there are no pages in ${options.paths?.join(", ") || project.config.root}.`);
  const names = FURTHER_RULES.filter((name) => severityOf(name, project.config) !== "off");
  const ofPages = names.filter((name) => !ABOUT_ALL_PAGES.includes(name));
  const found: Problems[] = [];
  for await (const { page } of selection.pages()) {
    signal?.throwIfAborted();
    found.push(
      detached({ errors: page.errors, warnings: page.warnings.concat(await applyRules(ofPages, [page], project)) }),
    );
  }
  found.push({
    errors: [],
    warnings: await applyRules(
      names.filter((name) => !ofPages.includes(name)),
      [],
      project,
    ),
  });
  signal?.throwIfAborted();
  const { errors, warnings } = reportedProblems(found, project.config);
  return {
    version: 1,
    tests: [],
    errors,
    warnings: onceForEachBlock(warnings, errors),
    summary: summarize([], errors),
    root: pathInRepository(project.config.root),
  };
}

/** A block that is `unconverted` is untested too, and one message has said so. */
function onceForEachBlock(warnings: readonly Problem[], errors: readonly Problem[]): Problem[] {
  const placeOf = ({ page, line }: Problem): string => `${page}:${line}`;
  const unconverted = new Set([...warnings, ...errors].filter(({ code }) => code === "unconverted").map(placeOf));
  return warnings.filter((warning) => !(leavesUntested(warning) && unconverted.has(placeOf(warning))));
}

/**
 * What `check` reports beside the problems that reading the pages brought up: the rules that the configuration makes
 * errors, and the first `// CONSOLE` of each page.
 */
export async function lintErrors(pages: readonly Page[], project: Project): Promise<Problems> {
  const names = FURTHER_RULES.filter((name) => {
    const severity = severityOf(name, project.config);
    return severity === "error" || (severity === "warning" && name === "console-mark");
  });
  const found = await applyRules(names, pages, project);
  const { errors, warnings } = reportedProblems([{ errors: [], warnings: found }], project.config);
  return { errors, warnings: warnings.filter(({ page }, index) => page !== warnings[index - 1]?.page) };
}

async function applyRules(
  names: readonly FurtherRuleName[],
  pages: readonly Page[],
  project: Project,
): Promise<Problem[]> {
  const found: Problem[][] = [];
  for (const name of names) {
    const { rule } = await RULES[name].load();
    found.push((await rule(pages, project)).map((notice) => withCode(notice, name)));
  }
  return found.flat();
}
