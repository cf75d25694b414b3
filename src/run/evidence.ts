import { hiddenFailure, mayTellOfFailure } from "../api/hidden-failures.js";
import { searchesOfNoShard } from "../api/searches.js";
import type { HttpRequest } from "../http/message.js";
import type { Value } from "../json/value.js";
import { formatPath } from "../match/difference.js";
import type { Doubt, RequestStep, Stage } from "../plan/test.js";
import { shortened } from "../text/wording.js";
import { formatRequest } from "./http-request.js";
import type { Response } from "./response.js";
import type { EmptySearch } from "./scratch-index.js";
import { unrefreshedAfter, writeMissedBy } from "./unrefreshed-writes.js";

interface Noted<Item> {
  readonly stage: Stage;
  readonly item: Item;
}

/** What the steps that have run say against the worth of a pass. */
export class Evidence {
  private stage?: Stage;
  private doubts: readonly Noted<Doubt>[] = [];
  private searches: readonly Noted<EmptySearch>[] = [];
  private writes: readonly RequestStep[] = [];
  /** The failure inside the latest response, until a step shows that the page means it. */
  private latest?: { readonly step: RequestStep; readonly doubt: Doubt };

  copy(): Evidence {
    return Object.assign(new Evidence(), this);
  }

  /** Those of every step that has run, on a page that runs in order those of earlier tests too. */
  get soFar(): Doubt[] {
    return this.doubts.map(({ item }) => item);
  }

  enter(stage: Stage): void {
    this.stage = stage;
  }

  add(...doubts: readonly Doubt[]): void {
    if (doubts.length > 0) this.doubts = [...this.doubts, ...this.noted(doubts)];
  }

  /** Every index was refreshed, by a request that is no step. */
  refreshed(): void {
    this.writes = [];
  }

  /** The write whose documents this request would not see. */
  writeMissedBy(step: RequestStep): RequestStep | undefined {
    return writeMissedBy(this.writes, step);
  }

  /** Takes in a request that a search cluster accepted. */
  answered(step: RequestStep, request: HttpRequest, response: Response): void {
    const isExample = step.written === "snippet" && this.stage?.role === "example";
    this.noteHiddenFailure(step, response, isExample);
    // A request that is tried until it holds waits for the refresh.
    if (isExample && response.missedWrite && !step.eventuallyMs)
      this.add(unrefreshedSearch(step, response.missedWrite));
    this.writes = unrefreshedAfter(this.writes, step);
    const empty = isExample && response.isStructured ? searchesOfNoShard(request, () => response.body) : [];
    if (empty.length > 0) this.searches = [...this.searches, ...this.noted(empty.map((search) => ({ step, search })))];
  }

  /** A result showed this much of the latest response. A YAML assertion, which shows nothing, is taken at its word. */
  shown(result?: { readonly value: Value; readonly text: string }): void {
    const { latest } = this;
    // A substitution may have put the failure in, where the reader of the text sees a success.
    if (latest && (!result || (mayTellOfFailure(result.text) && hiddenFailure(latest.step.path, result.value))))
      this.doubts = this.doubts.filter(({ item }) => item !== latest.doubt);
  }

  /** On a page that runs in order, the stages of other tests have run too. */
  of(stages: readonly Stage[]): { readonly doubts: Doubt[]; readonly searches: EmptySearch[] } {
    const within = <Item>(all: readonly Noted<Item>[]): Item[] =>
      all.filter(({ stage }) => stages.includes(stage)).map(({ item }) => item);
    return { doubts: within(this.doubts), searches: within(this.searches) };
  }

  private noted<Item>(items: readonly Item[]): Noted<Item>[] {
    const { stage } = this;
    return stage ? items.map((item) => ({ stage, item })) : [];
  }

  private noteHiddenFailure(step: RequestStep, response: Response, isExample: boolean): void {
    this.latest = undefined;
    const found = mayTellOfFailure(response.http.text) ? hiddenFailure(step.path, response.body) : undefined;
    // An example gets here with failed shards only if it says `skip_shard_failures`.
    if (!found || (isExample && found.path[0] === "_shards" && !step.checkShards)) return;
    const what = `${formatRequest(step)} answers ${response.http.status}, but tells of a failure at ${formatPath(found.path)}`;
    const message = `${what}: ${shortened(found.reason, 200).replace(/\.$/, "")}. Fix the request, or show the failure in a result.`;
    this.latest = {
      step,
      doubt: { at: step.at, code: "hidden-failure", message, refusal: { request: step, error: found.error } },
    };
    this.add(this.latest.doubt);
  }
}

/** It stands at the write if that is on the page, since one `?refresh` there cures every search after it. */
function unrefreshedSearch(search: RequestStep, write: RequestStep): Doubt {
  const [at, subject] =
    write.at.file === search.at.file
      ? [write.at, "this write"]
      : [search.at, `the write at ${write.at.file}:${write.at.line}`];
  const message = `${subject} is not refreshed before the search that follows it, so the search does not see its documents. Add ?refresh to the write.`;
  return { at, code: "unrefreshed-search", message };
}
