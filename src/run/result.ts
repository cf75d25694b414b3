import { STACK_TRACE, withoutStackTraces } from "../api/additions.js";
import { isSearchCluster } from "../cluster/cluster.js";
import { formatDirective } from "../extract/snippet.js";
import { nodeJson, nodeValue } from "../json/node.js";
import { isMap } from "../json/value.js";
import type { ResultStep } from "../plan/test.js";
import { compare } from "./compare.js";
import type { RunContext } from "./context.js";
import { type Failure, StepFailed } from "./failure.js";
import { looseTable } from "./loose-table.js";
import { textFailure } from "./shown.js";
import type { Variables } from "./variables.js";

/** Compares the latest response with a result block. */
export function checkResult(step: ResultStep, variables: Variables, context: RunContext): void {
  const response = variables.response();
  const shown = step.expected && step.references ? variables.resolveNode(step.expected.root) : step.expected?.root;
  // A reader never gets the stack traces that `error_trace=true` adds, so only a page that counts on them gets them.
  const hasTraces = response.http.text.includes(STACK_TRACE) && !(shown && nodeJson(shown).includes(STACK_TRACE));
  const actual = hasTraces && isSearchCluster(context.cluster.info) ? withoutStackTraces(response.body) : response.body;
  // The ids that this result is the first to show are compared as the page writes them.
  const expected = step.expected && shown && { ...step.expected, root: variables.shownIds.inResult(shown) };
  if (shown) variables.shownIds.learn(shown, actual);
  const failure: Failure | undefined = expected
    ? step.isText
      ? textFailure(expected, response, context.rules)
      : compare(expected, actual, "", context.rules)
    : {
        at: step.at,
        message: "this result block is empty",
        hint: "Fill it with --update.",
        mismatch: { kind: "empty", actual },
      };
  context.onResult?.(step, response, failure, variables.evidence.soFar);
  if (expected) variables.evidence.shown({ value: nodeValue(expected.root), text: step.snippet.content.text });
  if (expected && !failure) variables.evidence.add(...looseTable(step, expected, actual));
  if (!failure || context.onResult) return;
  throw new StepFailed({ ...failure, ...adviceOn(step, failure) });
}

function adviceOn({ at, references }: ResultStep, { mismatch }: Failure): Partial<Failure> {
  if (mismatch?.kind !== "values") return {};
  if (typeof mismatch.actual === "string")
    return { hint: `The response is text. Add ${formatDirective(at.file, "TESTRESPONSE[non_json]")}` };
  // Prose may well show other JSON after a request, and nothing marks an inferred block as this one's response.
  const { root } = mismatch.expected;
  const absent = mismatch.differences.filter(({ kind, path }) => path.length === (kind === "missing" ? 1 : 0));
  const isUnrelated =
    !references && 2 * absent.length > (root.kind === "map" && isMap(mismatch.actual) ? root.entries.length : 0);
  const hint = `If this block is not the response to the request above, add ${formatDirective(at.file, "NOTCONSOLE")}`;
  return isUnrelated ? { hint, regardlessOfData: true } : {};
}
