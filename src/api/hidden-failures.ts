import { isList, isMap, member, toText, type Value } from "../json/value.js";

/** A part of the work failed, and the server answered with a success all the same. */
export interface HiddenFailure {
  /** Where the response says so. */
  readonly path: readonly (string | number)[];
  readonly reason: string;
  /** The error that stands there. */
  readonly error: Value;
}

/** By a segment of the request's path, the places in its response where a failure is told. `*` is any key or item. */
const PLACES: readonly (readonly [segment: RegExp, places: readonly string[]])[] = [
  [/^_bulk$/, ["items.*.*.error", "errors"]],
  [/^_(fleet_)?msearch$/, ["responses.*.error", "responses.*._shards.failures.*"]],
  [/^_(mget|mtermvectors)$/, ["docs.*.error"]],
  // An error of an earlier processor was handled, or the pipeline would have ended there.
  [/^_simulate$/, ["docs.*.error", "docs.*.doc.error", "docs.*.processor_results.last.error"]],
  [/^_validate$/, ["explanations.*.error", "error", "valid"]],
  [/^_(rank_eval|reindex|update_by_query|delete_by_query)$/, ["failures.*"]],
  [/^_field_caps$/, ["failures.*.failure"]],
  [/^_aliases$/, ["action_results.*.error"]],
  [/^_snapshot$/, ["snapshot.failures.*"]],
  [/^_tasks$/, ["error", "response.failures.*"]],
  [/^_(search|async_search)$/, ["timed_out", "error", "_clusters.details.*.failures.*"]],
  [/^_(?!source$)/, ["_shards.failures.*", "_nodes.failures.*", "node_failures.*", "task_failures.*"]],
];

/** A key of JSON or of YAML, with a value that is not empty. */
const SIGN_OF_FAILURE =
  /(?:"|^[ -]*)(?:(?:error|\w*failures)"? *:(?! *(?:\[ ?\]|\{ ?\}|0))|(?:errors|timed_out)"? *: *true|valid"? *: *false)/m;

/** If it does not, the text need not be parsed. Most of a setup's responses are large, and sound. */
export function mayTellOfFailure(responseText: string): boolean {
  return SIGN_OF_FAILURE.test(responseText);
}

/** The first failure that a successful response tells of. `requestPath` is in segments. */
export function hiddenFailure(requestPath: readonly string[], body: Value): HiddenFailure | undefined {
  const places = PLACES.filter(([segment]) => requestPath.some((part) => segment.test(part))).flatMap(([, all]) => all);
  for (const place of places) {
    for (const [path, value] of valuesAt(body, place.split("."), [])) {
      const isFailure = typeof value === "boolean" ? value !== (place === "valid") : value !== null;
      if (isFailure) return { path, reason: reasonOf(value, place), error: errorOf(value) };
    }
  }
  return undefined;
}

function* valuesAt(
  value: Value | undefined,
  [part, ...rest]: readonly string[],
  path: HiddenFailure["path"],
): Generator<readonly [HiddenFailure["path"], Value]> {
  if (value === undefined) return;
  if (part === undefined) yield [path, value];
  else if (part === "last" && isList(value)) yield* valuesAt(value.at(-1), rest, [...path, value.length - 1]);
  else if (part !== "*") yield* valuesAt(member(value, part), rest, [...path, part]);
  else if (isList(value) || isMap(value))
    for (const [key, child] of value.entries()) yield* valuesAt(child, rest, [...path, key]);
}

/** The failure of a shard or of a document wraps its error. */
function errorOf(value: Value): Value {
  return ["reason", "cause"].map((key) => member(value, key)).find(isMap) ?? value;
}

function reasonOf(value: Value, place: string): string {
  if (typeof value === "boolean") return `"${place}" is ${value}`;
  const inner = member(value, "reason") ?? member(value, "error") ?? member(value, "cause");
  return inner === undefined || inner === null ? toText(value) : reasonOf(inner, place);
}

/** Whether the Gradle plugin looks for failed shards in the response of an example with this path. */
export function reportsShards(path: readonly string[]): boolean {
  return path[0] !== "_cat" && !(path[0] === "_ml" && path[1] === "datafeeds");
}
