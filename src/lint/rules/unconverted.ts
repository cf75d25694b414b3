import { formatDirective } from "../../extract/snippet.js";
import { unconvertedIn } from "../../project/problems.js";
import { coveredBy } from "../allow-list.js";
import type { Rule } from "../rule.js";

export const rule: Rule = (pages, { config }) => {
  const entries = config.lint.allowUnconverted.map(coveredBy);
  return pages
    .filter(({ file }) => !entries.some((covers) => covers(file.name)))
    .flatMap(unconvertedIn)
    .map((at) => ({
      ...at,
      message: `this block could be a test, and does not say whether it is. Make it a console or console-result block, or add ${formatDirective(at.page, "NOTCONSOLE")} below it.`,
    }));
};
