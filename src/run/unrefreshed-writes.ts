import { indicesOf, kindOf, refreshesItself } from "../api/request-kind.js";
import { covers } from "../api/route.js";
import { needsRefresh } from "../api/searches.js";
import type { RequestStep } from "../plan/test.js";

/** Whether two requests can be about the same index. One that names none is about all. */
function overlap(a: RequestStep, b: RequestStep): boolean {
  const [first, second] = [indicesOf(a), indicesOf(b)];
  const meets = (name: string): boolean => second.some((other) => covers(name, other) || covers(other, name));
  return first.length === 0 || second.length === 0 || first.some(meets);
}

/** The writes of documents that no search can see yet, after one more request. */
export function unrefreshedAfter(writes: readonly RequestStep[], step: RequestStep): readonly RequestStep[] {
  const kind = kindOf(step);
  if (kind === "documents" && !refreshesItself(step))
    return [...writes.filter((write) => write.path[0] !== step.path[0]), step];
  // A write with `refresh` refreshes its shard, and a test index rarely has a second.
  const isDeleted = kind === "definition" && step.method === "DELETE" && step.path.length === 1;
  const settles = kind === "refresh" || refreshesItself(step) || isDeleted;
  return settles ? writes.filter((write) => !overlap(write, step)) : writes;
}

/** The latest of those writes that this request would see for a reader, who is slower than the refresh interval. */
export function writeMissedBy(writes: readonly RequestStep[], step: RequestStep): RequestStep | undefined {
  return needsRefresh(step.path) ? writes.findLast((write) => overlap(write, step)) : undefined;
}
