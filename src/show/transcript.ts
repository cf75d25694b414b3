import { readingAlong } from "../api/request-kind.js";
import { type HttpRequest, RequestError } from "../http/message.js";
import { safeRequest } from "../http/safe-request.js";
import { CURL_DEFAULTS } from "../plan/http/exchange.js";
import { redefinitionsIn } from "../plan/redefinitions.js";
import type { RequestStep, Stage, Test } from "../plan/test.js";
import type { Page } from "../project/project.js";
import { StepFailed } from "../run/failure.js";
import { formatRequest, httpRequest, isNdjson } from "../run/http-request.js";
import { BrokenReference, Variables } from "../run/variables.js";
import { expectationsOf } from "./expectations.js";

/** A request as the runner sends it. */
export interface Call extends HttpRequest {
  readonly ndjson: boolean;
  /** An error status does not fail the test. */
  readonly mayFail: boolean;
  readonly followsRedirects?: boolean;
  /** It holds references to earlier responses, and they stand in it as they are written. */
  readonly unresolved: boolean;
}

/** Notes may hold any text of a page. */
export type Passage =
  | { readonly kind: "heading"; readonly notes: readonly string[] }
  | { readonly kind: "notes"; readonly notes: readonly string[] }
  | { readonly kind: "call"; readonly call: Call };

const REFRESH: Call = { method: "POST", target: "/_refresh", ndjson: false, mayFail: true, unresolved: false };

/** All that a run of `test` alone sends and expects, in order. */
export function transcriptOf(test: Test, page: Page, isSearch: boolean): Passage[] {
  const above = page.tests.filter(
    ({ line, problem, skip }) => test.inOrder && line < test.line && !problem && skip === undefined,
  );
  const redefinitions = redefinitionsIn(test.inOrder && isSearch ? [...above, test] : []);
  const transcript = new Transcript(test.inOrder, isSearch, redefinitions);
  for (const stage of test.before) transcript.add(stage);
  for (const earlier of above) {
    for (const stage of [...earlier.stages, ...earlier.teardowns]) transcript.add(stage, true);
  }
  for (const stage of [...test.stages, ...test.teardowns, ...test.after]) transcript.add(stage);
  return transcript.passages;
}

class Transcript {
  readonly passages: Passage[] = [];
  /** It has no response, and null for each name that would come from one, so such references do not resolve. */
  private readonly variables = new Variables();
  private unrefreshed = false;

  constructor(
    private readonly inOrder: boolean,
    private readonly isSearch: boolean,
    private readonly redefinitions: ReadonlyMap<RequestStep, string>,
  ) {}

  /** What an `earlier` snippet of the page expects is no part of this test's verdict. */
  add({ role, label, steps }: Stage, earlier = false): void {
    for (const [index, step] of steps.entries()) {
      const title = earlier && role === "example" ? "an earlier snippet" : label;
      if (index === 0 && step.kind !== "result")
        this.passages.push({ kind: "heading", notes: [`${title}, ${step.at.file}:${step.at.line}`] });
      if (step.kind === "request") this.request(step, earlier);
      if (step.kind === "store") this.variables.names.set(step.name, "text" in step.from ? step.from.text : null);
      if (!earlier || step.kind === "store") this.note(...expectationsOf(step));
    }
  }

  private request(step: RequestStep, earlier: boolean): void {
    const target = this.redefinitions.get(step);
    if (target) {
      this.note("The page defines this index again, so it is deleted first.");
      this.passages.push({ kind: "call", call: { ...REFRESH, method: "DELETE", target } });
    }
    const { refreshFirst, unrefreshed } = readingAlong(step, this.unrefreshed);
    this.unrefreshed = unrefreshed;
    if (this.inOrder && this.isSearch && refreshFirst) this.passages.push({ kind: "call", call: REFRESH });
    if (step.catch?.kind === "param") return;
    const traits = {
      ndjson: isNdjson(step),
      mayFail: earlier || step.catch !== undefined || step.ignore.length > 0 || step.reading?.shown !== undefined,
      followsRedirects: step.reading?.followsRedirects,
    };
    try {
      this.passages.push({ kind: "call", call: { ...this.sent(step), ...traits } });
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      this.note(`${formatRequest(step)} fails the test: ${error.message}.`);
    }
  }

  private sent(step: RequestStep): HttpRequest & Pick<Call, "unresolved"> {
    try {
      const request = safeRequest(httpRequest(step, this.variables, this.isSearch));
      // Every client sends its own.
      const headers = Object.entries(request.headers ?? {}).filter(
        ([name, value]) => !step.verbatim || CURL_DEFAULTS[name] !== value,
      );
      return { ...request, headers: Object.fromEntries(headers), unresolved: false };
    } catch (error) {
      if (!(error instanceof BrokenReference || error instanceof StepFailed)) throw error;
      return { ...httpRequest(step), target: formatRequest(step).slice(step.method.length + 1), unresolved: true };
    }
  }

  private note(...notes: readonly string[]): void {
    if (notes.length > 0) this.passages.push({ kind: "notes", notes });
  }
}
