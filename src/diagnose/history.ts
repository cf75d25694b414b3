import { type Change, changesOf, makes, resourcesUsedBy } from "../api/changes.js";
import type { WrittenRequest } from "../api/request-kind.js";
import { covers } from "../api/route.js";
import { type RequestStep, type Step, stepsOf, type Test } from "../plan/test.js";
import { allOf, type Failure } from "../run/failure.js";
import { onlyCompares } from "../run/interpreter.js";
import { lineEnd, lineStart } from "../text/source-file.js";
import { expectsError } from "./expected-error.js";
import { type FailedTest, requestOf } from "./failed-test.js";

/** A request that came, or should have come, before the one that failed. */
export interface EarlierRequest {
  readonly request: WrittenRequest;
  readonly test: Test;
  readonly state: "done" | "failed" | "skipped";
}

export interface Event extends Change, EarlierRequest {}

/** What led up to a failure on its server: the page's setup, the tests above it if they run in order, its own steps. */
export function requestsBefore(failed: FailedTest): EarlierRequest[] {
  const { test, failure, page } = failed;
  const steps = stepsOf(test);
  const request = requestOf(failed) ?? failure.suspect?.refusal?.request;
  const reached = request ? steps.slice(0, steps.indexOf(request)) : [];
  const setup = new Set(test.before.flatMap((stage) => stage.steps));
  const done = (some: readonly Step[]): EarlierRequest[] =>
    plainRequests(some).map((step) => ({ request: step, test, state: "done" }));
  const above =
    test.inOrder && !(request && setup.has(request)) ? page.tests.filter(({ line }) => line < test.line) : [];
  return [
    ...done(reached.filter((step) => setup.has(step))),
    ...above.flatMap((other) => requestsOf(other, failure.pageFailures?.get(other), page)),
    ...done(reached.filter((step) => !setup.has(step))),
  ];
}

/** One that is meant to fail makes nothing. */
function plainRequests(steps: readonly Step[]): RequestStep[] {
  return steps.filter((step) => step.kind === "request").filter((step) => !step.catch);
}

/** The requests of a test, without those of the page's setup. */
export function ownRequests(test: Test): readonly WrittenRequest[] {
  const requests = plainRequests([...test.stages, ...test.teardowns].flatMap(({ steps }) => steps));
  if (!test.problem && (test.skip === undefined || requests.length > 0)) return requests;
  // A snippet that could not be parsed has no steps, but its request lines can still be made out.
  const text = test.source.text.slice(lineStart(test.source, test.firstLine), lineEnd(test.source, test.lastLine));
  return Array.from(text.matchAll(/^[ >]*(PUT|POST) +\/?([^\s?]+)/gm), ([, method = "", path = ""]) => ({
    method,
    path: path.split("/"),
    query: [],
    body: [],
  }));
}

function requestsOf(test: Test, failure: Failure | undefined, page: FailedTest["page"]): EarlierRequest[] {
  const requests = ownRequests(test);
  if (test.skip !== undefined || test.problem)
    return requests.map((request) => ({ request, test, state: test.skip === undefined ? "failed" : "skipped" }));
  const undone = failure ? undoneBy(test, failure) : new Set<WrittenRequest>();
  const refused = failure?.request && expectsError(failure.request, test, page) ? failure.request : undefined;
  return requests
    .filter((request) => request !== refused)
    .map((request) => ({ request, test, state: undone.has(request) ? "failed" : "done" }));
}

/** The requests that the server refused, in whole or in part, and those that were never sent because of that. */
function undoneBy(test: Test, failure: Failure): Set<WrittenRequest> {
  const failures = allOf(failure);
  const stop = failures.find(({ step, stage }) => step && stage && !onlyCompares(step, stage)) ?? failures.at(-1);
  const steps = stepsOf(test);
  const unsent = stop?.step ? steps.slice(steps.indexOf(stop.step) + 1) : [];
  const refused = failures.flatMap(({ request, suspect }) => request ?? suspect?.refusal?.request ?? []);
  return new Set([...refused, ...plainRequests(unsent)]);
}

/** What a page has made on a search cluster before a failure, and what it has failed to make. */
export class History {
  readonly events: Event[] = [];

  constructor(readonly requests: readonly EarlierRequest[]) {
    const broken = new Map<string, Test>();
    for (const earlier of requests) {
      // A write through a pipeline that was never stored fails inside a 200.
      const through = earlier.state === "done" && broken.size > 0 ? resourcesUsedBy(earlier.request) : [];
      const blamed = through.map((name) => broken.get(name)).find(Boolean);
      for (const change of changesOf(earlier.request)) {
        const isSpoilt = blamed && change.subject === "index" && change.does === "fills";
        this.events.push({ ...change, ...earlier, ...(isSpoilt && { test: blamed, state: "failed" }) });
        if (change.subject !== "resource" || change.does !== "defines") continue;
        if (earlier.state === "failed") broken.set(change.name, earlier.test);
        else if (earlier.state === "done") broken.delete(change.name);
      }
    }
  }

  /** The events of things with these names or patterns, since each was last made anew or removed. */
  since(subject: Change["subject"], names: readonly string[]): Event[] {
    const fits = ({ name }: Event): boolean => names.some((other) => covers(other, name) || covers(name, other));
    let events: Event[] = [];
    for (const event of this.events.filter((candidate) => candidate.subject === subject && fits(candidate))) {
      const isFresh = event.state === "done" && (event.does === "defines" || event.does === "removes");
      // A template's pattern outlives the indices that it shapes.
      if (isFresh) events = events.filter(({ name }) => !covers(event.name, name) || name.includes("*"));
      events.push(event);
    }
    return events;
  }

  /** The names of all that was made, or was meant to be. */
  names(subject: Change["subject"]): Set<string> {
    return new Set(this.events.filter((event) => event.subject === subject && makes(event)).map(({ name }) => name));
  }
}

/** The earlier test that failed to do one of these things. */
export function failedAmong(events: readonly Event[]): Test | undefined {
  return events.find(({ state, does }) => state === "failed" && does !== "removes")?.test;
}
