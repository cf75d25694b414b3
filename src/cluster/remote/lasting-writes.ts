import { startsMonitoring } from "../../api/effect.js";
import { closesAllContexts, isTransientWrite } from "../../api/irreversible.js";
import { currentPath } from "../../api/route.js";
import { type Entry, responseNames, writesIn } from "../../cleanup/journal.js";
import type { Cleanup } from "../../cleanup/kind.js";
import { counted } from "../../text/wording.js";

/** The writes since the last clean-up that no row of its table puts back, each as `POST /_security/api_key`. */
export function lastingWrites({ journal, kinds }: Cleanup): string[] {
  const writes = writesIn(journal);
  const lasts = (entry: Entry, index: number): boolean => {
    const { request, route, unknown } = entry;
    if (closesAllContexts(route) || startsMonitoring(route, request.body)) return true;
    if (!unknown || isTransientWrite(route) || kinds.some(({ undoes }) => undoes?.test(currentPath(route))))
      return false;
    // It works on a task or the like that an earlier request of the test made. That one is listed, if it lasts.
    const ids = route.segments.filter((segment) => GENERATED_ID.test(segment));
    return !writes.slice(0, index).some((earlier) => ids.some((id) => responseNames(earlier, id)));
  };
  return writes.filter(lasts).map(({ route }) => `${route.method} /${route.segments.join("/")}`);
}

/** The server's ids are base 64 of at least 15 bytes, and a task's has a number after it. */
const GENERATED_ID = /^[\w-]{20,22}(:\d+)?$/;

const MOST_LISTED = 50;

export function lastingWritesNotice(address: string, writes: readonly string[]): string {
  const lines = writes.slice(0, MOST_LISTED).map((write) => `  ${write}`);
  if (writes.length > MOST_LISTED) lines.push(`  and ${writes.length - MOST_LISTED} more`);
  return [
    `docs-test could not put back what ${counted(writes.length, "request")} changed on the cluster at ${address}:`,
    ...lines,
    "Undo that by hand if it matters, or run those pages on a server that docs-test starts.",
  ].join("\n");
}
