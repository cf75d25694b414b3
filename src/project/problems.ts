import type { Config } from "../config/config.js";
import { isUnconverted } from "../plan/roles.js";
import type { PageLine } from "../text/problem.js";
import { distinct, type Problem } from "../text/problem.js";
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

export function unconvertedIn({ file, blocks, snippets }: Page): PageLine[] {
  const inferred = new Set(snippets.filter((planned) => planned.inferred).map(({ snippet }) => snippet));
  return blocks
    .filter((block) => isUnconverted(block) && !inferred.has(block))
    .map(({ line }) => ({ page: file.name, line }));
}
