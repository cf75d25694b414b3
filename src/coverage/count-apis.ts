import type { ApiTable } from "../api/api-table.js";
import { apiFinder, isPublicApiOf } from "../api/find-api.js";
import type { Config } from "../config/config.js";
import type { Test } from "../plan/test.js";
import { readApiSpec, readApiTable } from "../project/api-table.js";
import { type Coverage, summarizeApis } from "../report/api-coverage.js";
import { formatRequest } from "../run/http-request.js";
import { compareText } from "../text/problem.js";

/** The APIs of the server under test. Nothing tells those of a service that has no `apiSpec`. Throws a UsageError. */
export function serverApis({ root, apiSpec, service, cluster: { origin } }: Config): ApiTable | undefined {
  if (apiSpec !== undefined) return readApiSpec(root, apiSpec);
  if (service) return undefined;
  const product = "server" in origin ? origin.server?.product : undefined;
  return new Map([...readApiTable(root)].filter(([name]) => isPublicApiOf(product, name)));
}

/** Only what a test shows counts: a setup is no example. */
export function countApis(
  table: ApiTable,
  config: Config,
  tests: readonly Test[],
  hasPassed?: (test: Test) => boolean,
): Coverage {
  const find = apiFinder(table, config.service === undefined);
  const callers = new Map(Array.from(table.keys(), (name) => [name, new Set<Test>()]));
  const unmatched: Coverage["unmatched"][number][] = [];
  for (const test of tests) {
    for (const step of test.stages.flatMap(({ role, steps }) => (role === "example" ? steps : []))) {
      if (step.kind !== "request") continue;
      const name = find(step.method, step.path);
      if (name !== undefined) callers.get(name)?.add(test);
      else unmatched.push({ page: step.at.file, line: step.at.line, request: formatRequest(step) });
    }
  }
  const apis = Array.from(callers, ([name, calling]) => ({
    name,
    routes: (table.get(name) ?? []).flatMap(({ path, methods }) => methods.map((method) => `${method} ${path}`)),
    examples: calling.size,
    ...(hasPassed && { passed: [...calling].filter(hasPassed).length }),
  })).sort((a, b) => compareText(a.name, b.name));
  return { version: 1, apis, unmatched, summary: summarizeApis(apis) };
}
