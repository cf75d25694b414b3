import { noticeAt } from "../../text/problem.js";
import { eachPage } from "../rule.js";

export const rule = eachPage(({ blocks }) =>
  blocks.flatMap(({ directives, language }) => {
    const advice = language === "console" ? "Remove it" : "Make the block's language console, and remove it";
    return directives
      .filter(({ name }) => name === "CONSOLE")
      .map(({ at }) => noticeAt(at, `CONSOLE is the old mark for a test. ${advice}.`));
  }),
);
