import type { Test } from "../plan/test.js";
import { isOpaqueId } from "../run/shown-ids.js";
import type { EarlierRequest } from "./history.js";

/** The latest request whose test shows this id in a result. `isId` says that its place alone makes a text an id. */
export function testThatShows(
  text: string,
  requests: readonly EarlierRequest[],
  isId = isOpaqueId(text),
): EarlierRequest | undefined {
  if (!isId) return undefined;
  const shows = ({ stages }: Test): boolean =>
    stages.some(({ steps }) =>
      steps.some((step) => step.kind === "result" && step.snippet.content.text.split(/[\s",{}[\]]+/).includes(text)),
    );
  return requests.findLast(({ test }) => shows(test));
}
