import { isCurableByData, partsOf, type Search, searchOn } from "../api/searches.js";
import type { HttpRequest, HttpResponse } from "../http/message.js";
import { isList, isMap, member, type Value } from "../json/value.js";
import type { Doubt, RequestStep } from "../plan/test.js";
import { shortened } from "../text/wording.js";
import type { RunContext } from "./context.js";
import { formatRequest } from "./http-request.js";
import { Response } from "./response.js";

const INDEX = "docs-test-scratch";
const SETTINGS = '{"settings":{"number_of_shards":1,"number_of_replicas":0}}';
const SAYS_NOTHING = /^\w+_exception$|^all shards failed$|^failed to create query: \{/;

export interface EmptySearch {
  readonly step: RequestStep;
  readonly search: Search;
}

/**
 * A server answers a search of no shard without building its query. So each is sent again, to an empty index, where
 * the server parses the query and compiles the scripts. The index is made when the first search needs it.
 */
export class ScratchIndex {
  private isMade?: boolean;

  constructor(private readonly context: RunContext) {}

  /** A doubt for each search that no data could make work. Rejects with a RequestError. */
  async prove(searches: readonly EmptySearch[]): Promise<Doubt[]> {
    // A template of the test may forbid a plain index of any name.
    this.isMade ??= (await this.send({ method: "PUT", target: `/${INDEX}`, body: SETTINGS })).status < 300;
    const doubts: Doubt[] = [];
    for (const { step, search } of this.isMade ? searches : []) {
      const error = await this.incurableError(search, step);
      const reasons = reasonsIn(error).filter((text) => !SAYS_NOTHING.test(text));
      if (reasons.length === 0) continue;
      const said = shortened([...new Set(reasons.map((reason) => reason.split("\n", 1)[0]))].join(": "), 300);
      const message = `${formatRequest(step)} passes only because there is no index to search. On an empty index the server refuses it: ${said}`;
      doubts.push({ at: step.at, code: "refused-search", message, refusal: { request: step, error } });
    }
    return doubts;
  }

  /** Rejects with a RequestError. */
  async remove(): Promise<void> {
    if (this.isMade) await this.send({ method: "DELETE", target: `/${INDEX}` });
    this.isMade = undefined;
  }

  private async incurableError(search: Search, step: RequestStep): Promise<Value | undefined> {
    const response = new Response(await this.send(searchOn(INDEX, search)), "POST", step.at);
    const error = response.http.status >= 400 ? member(response.body, "error") : undefined;
    if (!isCurableByData(reasonsIn(error))) return error;
    for (const part of partsOf(search)) {
      const found = await this.incurableError(part, step);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private send(request: HttpRequest): Promise<HttpResponse> {
    return this.context.cluster.send(request, this.context.signal);
  }
}

/** The `type` and `reason` of an error and of all its causes. */
function reasonsIn(error: Value | undefined): string[] {
  if (isList(error)) return error.flatMap(reasonsIn);
  if (!isMap(error)) return typeof error === "string" ? [error] : [];
  return ["type", "reason", "failed_shards", "caused_by"].flatMap((key) => reasonsIn(error.get(key)));
}
