import type { Config } from "../config/config.js";
import { isUnconverted } from "../plan/roles.js";
import { distinct, type PageLine, type Problem } from "../text/problem.js";
import type { Page } from "./project.js";

export interface Problems {
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
}

/** The problems that reading the pages brought up. The configuration can turn a warning off, or into an error. */
export function reportedProblems(pages: readonly Problems[], { lint }: Config): Problems {
  const warnings = pages.flatMap((page) => page.warnings);
  const rated = (severity: string): Problem[] =>
    warnings.filter(({ rule = "" }) => (lint.rules[rule] ?? "warning") === severity);
  return {
    errors: distinct([...pages.flatMap((page) => page.errors), ...rated("error")]),
    warnings: distinct(rated("warning")),
  };
}

/** An example that a reader sees and no test covers. */
export interface Untested extends PageLine {
  /** For people. */
  readonly reason: string;
}

export function leavesUntested({ code }: Problem): boolean {
  return code === "untested-block" || code === "unread-result";
}

/** Each has a warning, and is listed even where the configuration turns that warning off. */
export function untestedIn({ warnings }: Problems): Untested[] {
  return distinct(warnings.filter(leavesUntested)).map(({ page, line, message }) => ({
    page,
    line,
    reason: message,
  }));
}

export function unconvertedIn({ file, blocks, snippets }: Page): PageLine[] {
  const inferred = new Set(snippets.filter((planned) => planned.inferred).map(({ snippet }) => snippet));
  return blocks
    .filter((block) => isUnconverted(block) && !inferred.has(block))
    .map(({ line }) => ({ page: file.name, line }));
}
