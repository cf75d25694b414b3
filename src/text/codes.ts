/** The lint rules that are raised while a page is read, so that every command reports them. */
const READING_RULES = [
  "near-directive",
  "untested-block",
  "misplaced-modifier",
  "late-setup",
  "unread-result",
  "unknown-variable",
  "unfollowed-include",
] as const;

/** The lint rules that have a file in `lint/rules/`. */
export const FURTHER_RULES = [
  "unconverted",
  "stale-allow-list",
  "missing-language",
  "json-language",
  "needless-notconsole",
  "console-mark",
  "idle-substitution",
  "invalid-json",
  "unchecked-result",
  "rendered-differently",
  "unused-setup",
  "unexplained-skip",
  "broken-command",
] as const;

/** What can weaken a pass. */
export const DOUBTS = [
  "hidden-failure",
  "unrefreshed-search",
  "refused-search",
  "loose-table",
  "lenient-result",
  "sent-differently",
  "absent-endpoint",
] as const;

/** The codes whose severity the configuration can set. */
export const RULE_NAMES = [...READING_RULES, ...FURTHER_RULES, ...DOUBTS] as const;

export type FurtherRuleName = (typeof FURTHER_RULES)[number];
export type DoubtCode = (typeof DOUBTS)[number];
export type RuleName = (typeof RULE_NAMES)[number];

/** The kinds of problem that are no lint rule. */
export const OTHER_CODES = [
  // Files
  "unreadable-file",
  "bad-encoding",
  "over-limit",
  "invalid-yaml",
  "invalid-api-spec",
  "unreadable-build",
  // Markup
  "unclosed-block",
  "bad-include",
  "duplicate-name",
  // Directives
  "stray-directive",
  "conflicting-directives",
  "bad-modifier",
  "bad-catch",
  "bad-pattern",
  "nothing-to-continue",
  "unknown-setup",
  "ambiguous-setup",
  // Requests and results
  "no-request",
  "bad-request-line",
  "invalid-body",
  "unsendable-example",
  "invalid-result",
  "result-without-request",
  // YAML steps
  "bad-step",
  "unknown-api",
  "bad-version-range",
  // The gate
  "shards",
  "fixed-known-failure",
  "stale-known-failure",
  /** In a merged report: it comes from a report of release 0.1.0, which has no codes. */
  "unknown",
] as const;

/** Reports and known-failures files hold these, so a code is never renamed. */
export type Code = RuleName | (typeof OTHER_CODES)[number];

export function isRuleName(code: string): code is RuleName {
  return (RULE_NAMES as readonly string[]).includes(code);
}
