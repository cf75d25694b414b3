import { formatDirective } from "../../extract/snippet.js";
import { noticeAt } from "../../text/problem.js";
import { eachPage } from "../rule.js";

export const rule = eachPage(({ file, blocks }) =>
  blocks
    .filter(({ language, content }) => (language === "sh" || language === "shell") && !content.text.includes("curl"))
    .flatMap(({ directives }) => directives.filter(({ name }) => name === "NOTCONSOLE"))
    .map(({ at }) =>
      noticeAt(at, `a shell block with no curl needs no ${formatDirective(file.name, "NOTCONSOLE")}. Remove it.`),
    ),
);
