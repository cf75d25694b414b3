import { routeOfWritten, type WrittenRequest } from "./request-kind.js";

const DOCUMENT = "_index _type _id _version _seq_no _primary_term";

/** By method and path, with `INDEX` for the indices at its start. Only APIs whose answers have fixed keys are here. */
const ANSWER_KEYS: readonly (readonly [RegExp, string])[] = [
  [/^(PUT|POST|DELETE) INDEX\/_(doc|create|update)(\/|$)/, `${DOCUMENT} result _shards forced_refresh get`],
  [/^GET INDEX\/_doc\//, `${DOCUMENT} found _source _routing _ignored _size fields`],
  [
    /^(PUT|DELETE) (INDEX(\/_(mappings?|settings|alias(es)?)(\/.*)?)?|_(ingest|search)\/pipeline\/[^/]+|_(index_|component_)?template\/[^/]+|_scripts\/[^/]+)$|^POST _aliases$/,
    "acknowledged shards_acknowledged index errors action_results",
  ],
  [/ (INDEX\/)?_bulk$/, "took ingest_took errors items"],
  [/ (INDEX\/)?_analyze$/, "tokens detail"],
  [/ (INDEX\/)?_count$/, "count terminated_early _shards"],
  [/ _ingest\/pipeline\/([^/]+\/)?_simulate$/, "docs"],
  [
    / (INDEX\/)?_search$/,
    `took timed_out terminated_early num_reduce_phases phase_took _shards _clusters _scroll_id pit_id hits aggregations
     suggest profile ext processor_results`,
  ],
];

/** The outermost keys that an answer to a request can have, an error too. Undefined where that is not known. */
export function answerKeysOf(request: WrittenRequest): string[] | undefined {
  const { method, indices, segments } = routeOfWritten(request);
  const line = `${method} ${(indices ? ["INDEX", ...segments.slice(1)] : segments).join("/")}`;
  const keys = ANSWER_KEYS.find(([route]) => route.test(line))?.[1];
  return keys === undefined ? undefined : [...keys.split(/\s+/), "error", "status"];
}
