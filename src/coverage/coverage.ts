import { UsageError } from "../errors.js";
import type { Test } from "../plan/test.js";
import type { Selection } from "../project/selection.js";
import { type ApiCoverage, apisByState, apisLine, type Coverage } from "../report/api-coverage.js";
import type { Report } from "../report/report.js";
import { counted, shortened } from "../text/wording.js";
import { countApis, serverApis } from "./count-apis.js";

const MOST_UNMATCHED = 20;

/** How the examples of the docs cover the server's APIs. `report` tells which of them passed. Rejects with a UsageError. */
export async function coverageOf(selection: Selection, report?: Report): Promise<Coverage> {
  const { config } = selection.project;
  const table = serverApis(config);
  if (!table)
    throw new UsageError(
      'nothing tells the APIs of the service. Name its OpenAPI file as "apiSpec" in the configuration.',
    );
  const tests = (await selection.all()).flatMap((selected) => selected.tests);
  const keyOf = ({ page, line }: Pick<Test, "page" | "line">): string => `${page}:${line}`;
  const planned = new Set(tests.map(keyOf));
  const stray = report?.tests.find((test) => !planned.has(keyOf(test)));
  if (stray)
    throw new UsageError(
      `the report has a test at ${keyOf(stray)}, and the docs have none there. Run check again for a new report.`,
    );
  const passed = new Set(report?.tests.filter(({ status }) => status === "passed").map(keyOf));
  return countApis(table, config, tests, report && ((test) => passed.has(keyOf(test))));
}

/** For a terminal. */
export function coverageLines({ apis, unmatched }: Coverage): string[] {
  const width = Math.min(50, Math.max(0, ...apis.map(({ name }) => name.length)));
  const row = ({ name, routes: [route = ""], examples, passed }: ApiCoverage): string => {
    const counts = `${counted(examples, "example")}${passed === undefined ? "" : `, ${passed} passed`}`;
    return `  ${[name.padEnd(width), examples > 0 && counts.padEnd(24), route !== name && route].filter(Boolean).join("  ")}`.trimEnd();
  };
  const strays = unmatched
    .slice(0, MOST_UNMATCHED)
    .map(({ page, line, request }) => `  ${page}:${line}  ${shortened(request)}`);
  const more =
    unmatched.length > MOST_UNMATCHED ? [`  and ${unmatched.length - MOST_UNMATCHED} more, which --json lists`] : [];
  return [
    ...apisByState(apis).flatMap((group) => [`${group.heading} (${group.apis.length})`, ...group.apis.map(row), ""]),
    ...(strays.length > 0 ? [`Requests for no API of the list (${unmatched.length})`, ...strays, ...more, ""] : []),
    apisLine(apis),
  ];
}
