import type { ApiTable } from "../api/api-table.js";
import { reportsShards } from "../api/hidden-failures.js";
import { hasEllipsis } from "../json/node.js";
import type { MappedText } from "../text/mapped-text.js";
import { collecting, type Problem, problemAt } from "../text/problem.js";
import { parseConsole } from "./console.js";
import { decodedQuery, requestDifferences } from "./sent-differently.js";
import type { Catch, ExpectedWarning, Step } from "./test.js";
import { parseSteps } from "./yaml-steps.js";

export interface ConsoleOptions {
  readonly apis: () => ApiTable;
  readonly written: "snippet" | "file";
  readonly inferred?: boolean;
  /** A reader sees it, and may send it. */
  readonly isShown?: boolean;
  /** For the last request. */
  readonly catch?: Catch;
  /** For the last request too. */
  readonly eventuallyMs?: number;
  readonly warnings?: readonly ExpectedWarning[];
  readonly checkShards?: boolean;
}

/** The steps of a console snippet or a `.console` file. */
export function consoleSteps(text: MappedText, options: ConsoleOptions, problems: Problem[]): Step[] {
  const items = collecting(problems, () => parseConsole(text, options.inferred));
  if (items?.length === 0)
    problems.push(problemAt(text.locate(0), "no-request", "there is no request here, so nothing would be tested."));
  const mayBeTemplate = /\.\.\.|…/.test(text.text);
  const last = items?.findLast((item) => item.kind === "request");
  if (items?.length && options.catch && !last)
    problems.push(problemAt(text.locate(0), "no-request", "there is no request here to catch an error of."));
  if (items?.length && options.eventuallyMs !== undefined && !last)
    problems.push(problemAt(text.locate(0), "no-request", "there is no request here for eventually to send again."));
  return (items ?? []).flatMap((item): Step[] => {
    if (item.kind === "yaml") return parseSteps(item.text, options.apis, problems);
    const unfinished = mayBeTemplate && item.body.find(({ root }) => hasEllipsis(root));
    if (unfinished) {
      const dots = text.locate(Math.max(unfinished.root.start, bareEllipsisAt(text.text, unfinished.root.start)));
      problems.push(
        problemAt(
          dots,
          "invalid-body",
          "this body is not JSON: it holds a bare `...`. Fill it in with a substitution, or skip the test.",
        ),
      );
    }
    return [
      {
        ...item,
        ...(options.inferred && { query: decodedQuery(item.query) }),
        doubts: options.isShown ? requestDifferences(item, options.inferred ?? false) : [],
        syntax: "console",
        headers: [],
        references: !options.inferred,
        catch: item === last ? options.catch : undefined,
        eventuallyMs: item === last ? options.eventuallyMs : undefined,
        ignore: [],
        warnings: options.warnings ?? [],
        checkShards: (options.checkShards ?? false) && reportsShards(item.path),
        written: options.written,
      },
    ];
  });
}

/** The offset of the first `...` outside strings, comments and request lines, or -1. */
export function bareEllipsisAt(text: string, from = 0): number {
  const tokens = /"""[\s\S]*?(?:"""|(?![\s\S]))|"(?:[^"\\\n]|\\.)*"?|\/\/.*|^ *(?:#|[A-Z]{3,7} ).*|(\.\.\.|…)/gm;
  tokens.lastIndex = from;
  for (let token = tokens.exec(text); token; token = tokens.exec(text)) if (token[1]) return token.index;
  return -1;
}
