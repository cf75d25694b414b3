import type { Config } from "../config/config.js";
import { CLUSTER_PLACEHOLDERS } from "../plan/substitute.js";
import { stepsOf, type Test } from "../plan/test.js";
import type { Page } from "../project/project.js";

/** What to know about a test before reading its steps. */
export function remarksOn(test: Test, page: Page, config: Config): string[] {
  const hasResult = stepsOf(test).some(({ kind }) => kind === "result");
  const standIns = config.service ? [] : standInsOf(test, page, config);
  const headers = Object.keys(config.headers);
  return [
    `${test.page}:${test.line}, ${test.title ?? test.name}`,
    config.service
      ? "A run starts on a fresh server, if it starts one. This does not."
      : "A run starts on a clean cluster and cleans up afterwards. This does neither.",
    headers.length > 0 && `A run adds these headers to each request that has none of that name: ${headers.join(", ")}`,
    test.skip !== undefined && `A run skips this test: ${test.skip}`,
    ...test.conditions.map(({ reason }) => `A run skips it on some clusters: ${reason}`),
    standIns.length > 0 &&
      `A run asks the cluster for ${standIns.join(", ")}. What stands in their place here may differ.`,
    hasResult && config.match === "subset" && "A response may have keys that its expected result leaves out.",
    hasResult && config.match === "shape" && "Only the keys of an expected result and their types are compared.",
    hasResult && config.volatile.length > 0 && `These values are not compared: ${config.volatile.join(", ")}`,
  ].filter((remark) => remark !== false);
}

function standInsOf(test: Test, { snippets }: Page, { substitutions }: Config): string[] {
  const texts = snippets
    .filter(
      ({ role, snippet: { line } }) =>
        role === "setup" || role === "teardown" || (line <= test.lastLine && (test.inOrder || line >= test.firstLine)),
    )
    .map(({ snippet }) => snippet.content.text);
  return CLUSTER_PLACEHOLDERS.filter((name) => !Object.hasOwn(substitutions, name))
    .map((name) => `{${name}}`)
    .filter((placeholder) => texts.some((text) => text.includes(placeholder)));
}
