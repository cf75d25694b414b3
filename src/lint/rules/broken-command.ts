import { httpExamplesOf } from "../../project/http-examples.js";
import { Budget, PageTooCostly } from "../../text/budget.js";
import type { Notice } from "../../text/problem.js";
import type { Rule } from "../rule.js";

/** In a test, a broken command is an error already. A reader pastes the other commands too. */
export const rule: Rule = async (pages, { config }) => {
  const found: Notice[] = [];
  for (const { blocks, snippets } of config.infer ? [] : pages) {
    const tests = new Set(snippets.flatMap(({ snippet, example }) => (example ? [snippet] : [])));
    const context = { infer: true, placeholders: config.substitutions, budget: new Budget() };
    try {
      for (const [block, { problem }] of (await httpExamplesOf(blocks, config, context)).byBlock)
        if (problem?.code === "broken-command" && !tests.has(block) && !block.hidden) found.push(problem);
    } catch (error) {
      if (!(error instanceof PageTooCostly)) throw error;
    }
  }
  return found;
};
