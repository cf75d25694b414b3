import type { Config, Severity } from "../config/config.js";
import type { FurtherRuleName } from "../text/codes.js";
import type { Rule } from "./rule.js";

interface Row {
  readonly load: () => Promise<{ readonly rule: Rule }>;
  /** A house rule of the Elasticsearch docs. Docs with no directives never agreed to those. */
  readonly house?: true;
}

export const RULES: Readonly<Record<FurtherRuleName, Row>> = {
  unconverted: { house: true, load: () => import("./rules/unconverted.js") },
  "stale-allow-list": { load: () => import("./rules/stale-allow-list.js") },
  "missing-language": { house: true, load: () => import("./rules/missing-language.js") },
  "json-language": { house: true, load: () => import("./rules/json-language.js") },
  "needless-notconsole": { house: true, load: () => import("./rules/needless-notconsole.js") },
  "console-mark": { load: () => import("./rules/console-mark.js") },
  "idle-substitution": { load: () => import("./rules/idle-substitution.js") },
  "invalid-json": { load: () => import("./rules/invalid-json.js") },
  "unchecked-result": { load: () => import("./rules/unchecked-result.js") },
  "rendered-differently": { load: () => import("./rules/rendered-differently.js") },
  "unused-setup": { load: () => import("./rules/unused-setup.js") },
  "unexplained-skip": { load: () => import("./rules/unexplained-skip.js") },
  "broken-command": { load: () => import("./rules/broken-command.js") },
};

export function severityOf(name: FurtherRuleName, { lint, infer }: Config): Severity {
  return lint.rules[name] ?? (infer && RULES[name].house ? "off" : "warning");
}
