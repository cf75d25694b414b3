import { printableJson } from "../text/terminal.js";
import type { Reporter, ReporterContext } from "./events.js";
import { outcomeOf } from "./outcome.js";
import { provedBy } from "./overview.js";
import type { Report } from "./report.js";

export function jsonReporter({ write, command }: ReporterContext): Reporter {
  return (event) => {
    if (event.type === "end") write(printableJson(command === "lint" ? event.report : withOverview(event.report)));
  };
}

/** The sums that the other reporters print, so that a script need not work them out. */
function withOverview(report: Report): object {
  const cures = outcomeOf(report).failures.folds.map(({ code, count, names }) => ({ code, count, names }));
  return { ...report, proved: provedBy(report), cures };
}
