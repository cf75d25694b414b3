import type { WrittenRequest } from "../api/request-kind.js";
import type { RequestStep, Test } from "../plan/test.js";
import { isOpaqueId } from "../run/shown-ids.js";
import { curedBy, type Diagnosis, following } from "./failed-test.js";
import type { EarlierRequest } from "./history.js";
import { nearName } from "./near-name.js";
import { testThatShows } from "./shown-id.js";

/** Of a service nothing is known but HTTP itself, so this goes by methods, paths and statuses. */
export function diagnoseServiceRefusal(
  request: RequestStep,
  status: number,
  earlier: readonly EarlierRequest[],
): Diagnosis {
  if (status === 429 || (status >= 502 && status <= 504))
    return curedBy(
      { code: "server", names: [] },
      "The service is overloaded or not ready. Check service.ready, and run it again.",
    );
  if (status === 501)
    return curedBy(
      { code: "environment", names: ["an unimplemented endpoint"] },
      "This build of the service does not implement that.",
    );
  const segments = segmentsOf(request);
  const id = segments.findLast((segment) => isOpaqueId(segment) || /^\d+$/.test(segment));
  const words = [...request.query, ...request.headers].flatMap(([, value]) => value.split(" "));
  const shower = [id && testThatShows(id, earlier, true), ...words.map((word) => testThatShows(word, earlier))].find(
    Boolean,
  );
  if (shower && shower.state === "failed") return following(shower.test);
  if (status !== 404 && status !== 410) return { cause: "page" };
  const blamed = failedWriteBehind(request, earlier);
  if (blamed) return following(blamed);
  const used = new Set(earlier.flatMap((other) => (other.state === "done" ? segmentsOf(other.request) : [])));
  const unused = segments.filter((segment) => !used.has(segment));
  const [meant] = unused.flatMap((segment) => (segment === id ? [] : (nearName(segment, used) ?? [])));
  if (meant) return { cause: "page", hint: `No example above has that path. Did you mean "${meant}"?` };
  return id !== undefined && !shower && unused.includes(id)
    ? curedBy(
        { code: "resource", names: ["id"] },
        `No result on this page shows the id ${id}. Make it in an example above, and show it in that result.`,
      )
    : { cause: "page" };
}

/** An earlier write that failed, to this path, to one below it or to the collection that it is in. */
export function failedWriteBehind(request: WrittenRequest, earlier: readonly EarlierRequest[]): Test | undefined {
  const path = segmentsOf(request);
  const writes = earlier.filter((other) => {
    const written = segmentsOf(other.request);
    const isRelated =
      written.length > 0 &&
      path.length > 0 &&
      written.slice(0, path.length).every((segment, at) => segment === path[at]);
    return isRelated && !/^(GET|HEAD|OPTIONS)$/.test(other.request.method);
  });
  return writes.find(({ state }) => state === "failed")?.test;
}

function segmentsOf({ path }: WrittenRequest): string[] {
  return path.filter(Boolean);
}
