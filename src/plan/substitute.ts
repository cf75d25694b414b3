import { compileJavaPattern } from "../regex/java-pattern.js";
import type { Budget } from "../text/budget.js";
import type { MappedText, Replacement } from "../text/mapped-text.js";
import { withPattern } from "./patterns.js";
import type { Substitution } from "./test.js";

/** The values of `{version}` and the other default substitutions. */
export type Placeholders = Readonly<Record<string, string>>;

/** Those whose values come from the cluster unless they are configured. */
export const CLUSTER_PLACEHOLDERS = [
  "version",
  "version_qualified",
  "lucene_version",
  "build_flavor",
  "build_type",
] as const;

const PLACEHOLDER = /\{([\w-]+)\}/g;

export interface Substituted {
  readonly text: MappedText;
  /** Those that matched nothing. */
  readonly idle: readonly Substitution[];
}

interface SubstituteContext {
  readonly placeholders: Placeholders;
  readonly budget: Budget;
  /** `${name}` is then a variable, which the shell's own rules replace. */
  readonly isShell?: boolean;
}

/** Throws a ProblemError. */
export function substitute(
  content: MappedText,
  substitutions: readonly Substitution[],
  { placeholders, budget, isShell }: SubstituteContext,
): Substituted {
  const defaults: Replacement[] = [];
  for (const { 0: written, 1: name = "", index } of content.text.matchAll(PLACEHOLDER)) {
    if (Object.hasOwn(placeholders, name) && !(isShell && content.text[index - 1] === "$"))
      defaults.push({ start: index, end: index + written.length, parts: [placeholders[name] ?? ""] });
  }
  if (defaults.length > 0) budget.spend(content.locate(0), "replacements", defaults.length);
  let text = content.replace(defaults);
  const spendTime = budget.stopwatch();
  const idle: Substitution[] = [];
  for (const substitution of substitutions) {
    const { pattern, replacement, at } = substitution;
    try {
      const edits = withPattern(at, `s/${pattern}/${replacement}/`, () =>
        compileJavaPattern(pattern).replacements(text.text, javaReplacement(replacement)),
      );
      if (edits.length === 0) idle.push(substitution);
      budget.spend(at, "replacements", edits.length * (edits[0]?.parts.length || 1));
      text = text.replace(edits);
    } finally {
      spendTime(at);
    }
  }
  return { text, idle };
}

/** `$body` and `$_path` would be taken for groups. A page that escapes them itself means the same. */
function javaReplacement(written: string): string {
  return written.replace(/(?<!(?<!\\)\\)\$(?=body|_path)/g, "\\$").replaceAll("\\n", "\n");
}

export function hasPlaceholder(text: string, fits: (name: string) => boolean): boolean {
  for (const [, name = ""] of text.matchAll(PLACEHOLDER)) if (fits(name)) return true;
  return false;
}
