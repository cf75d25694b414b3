import { hasEllipsis, type Node, type Tree } from "../json/node.js";
import { isNumber } from "../json/value.js";
import { differences, type MatchRules } from "../match/match.js";
import { printedDifference } from "../match/printed-text.js";
import type { Shown, ShownHeader } from "../plan/http/exchange.js";
import { isStandIn } from "../plan/http/placeholders.js";
import type { RequestStep } from "../plan/test.js";
import { shortened } from "../text/wording.js";
import { type Failure, fail } from "./failure.js";
import { formatRequest } from "./http-request.js";
import { PrintedResponse } from "./printed-response.js";
import { statusAndReason } from "./refusal.js";
import type { Response } from "./response.js";

/** Whether the page shows that the request is answered with an error or a redirect. */
export function isShownToFail({ reading }: RequestStep, response: Response, { volatile }: MatchRules): boolean {
  const { head, body, values } = reading?.shown ?? {};
  if (head) return head.status >= 300;
  if (!body) return false;
  if (values === 0) return !/\.\.\.|…/.test(body.text.text) && !textFailure(body, response, {});
  // Under `subset` or `shape` an error may fit the picture of a success, so here only an exact match says so.
  const isExact = !hasEllipsis(body.root) && differences(body.root, response.body, { volatile }).length === 0;
  return isExact || showsError(body.root);
}

function showsError(root: Node): boolean {
  const tells = ({ key, value }: { key: string; value: Node }): boolean => {
    if (value.kind === "list" && value.items.length === 0) return false;
    const scalar = value.kind === "value" ? value.value : undefined;
    const number = isNumber(scalar) ? Number(scalar.value) : undefined;
    if (/^(?:err|exception)/i.test(key)) return ![null, false, ""].some((none) => none === scalar) && number !== 0;
    if (/^(?:status|status_?code|code)$/i.test(key))
      return number === undefined
        ? /^(?:error|fail)|not_?found|invalid/i.test(String(scalar))
        : number >= 400 && number < 600;
    return /^(?:ok|success|found)$/.test(key) && scalar === false;
  };
  return root.kind === "map" && root.entries.some(tells);
}

/** Compares the status line and the headers that the page shows. */
export function checkHead(step: RequestStep, response: Response, rules: MatchRules): void {
  const shown = step.reading?.shown;
  if (!shown?.head) return;
  const { status, at, headers } = shown.head;
  const request = formatRequest(step);
  if (response.http.status !== status) {
    const actual = response.http.status >= 400 ? statusAndReason(response) : `${response.http.status}.`;
    fail(at, `the page shows the status ${status}, but ${request} gave ${actual}`);
  }
  for (const header of headers.filter(({ name }) => !OF_THE_CONNECTION.test(name))) {
    const values = [response.http.headers?.[header.name] ?? []].flat();
    if (values.length === 0) fail(header.at, `the page shows the header ${header.written}, but ${request} gave none.`);
    if ([...values, values.join(", ")].some((value) => fitsHeader(header, value, shown, response, rules))) continue;
    const [expected, actual] = [header.text, values.join(", ")].map((text) => JSON.stringify(shortened(text, 200)));
    fail(header.at, `the page shows ${header.written} as ${expected}, but ${request} gave ${actual}.`, {
      hint: `If its value changes from run to run, add ${header.written} to "volatile" in the configuration.`,
    });
  }
}

/** They tell how one response was carried, and differ with the client, a proxy and the clock. */
const OF_THE_CONNECTION = /^(?:connection|keep-alive|transfer-encoding|content-length|content-encoding|date|vary)$/;
/** The header has to be there, but no two servers give it the same value. */
const ALWAYS_VOLATILE =
  /^(?:server|etag|last-modified|expires|age|set-cookie)$|(?:request|trace|correlation)-id$|-time$/;

function fitsHeader(
  { name, written, text }: ShownHeader,
  actual: string,
  { body }: Shown,
  response: Response,
  rules: MatchRules,
): boolean {
  if (text === actual || isStandIn(text) || ALWAYS_VOLATILE.test(name)) return true;
  if (rules.volatile?.([written], actual) || rules.volatile?.([name], actual)) return true;
  if (name === "content-type") {
    const parts = (value: string): string[] => value.toLowerCase().replace(/["\s]/g, "").split(";");
    return parts(text).every((part) => part === "" || parts(actual).includes(part));
  }
  if (rules.shape) return true;
  if (name !== "location" && name !== "content-location") return false;
  // The server has another address here. An id in the path is judged where the body repeats it.
  const [shown = [], real = []] = [text, actual].map((url) => url.replace(/^\w+:\/\/[^/]*/, "").split("/"));
  const isRepeated = (segment: string, index: number): boolean =>
    body?.text.text.includes(`"${segment}"`) === true && response.http.text.includes(`"${real[index]}"`);
  return (
    shown.length === real.length &&
    shown.every((segment, index) => segment === real[index] || isRepeated(segment, index))
  );
}

/** Compares a response with the plain text that the page shows for it. */
export function textFailure(expected: Tree, response: Response, { shape }: MatchRules): Failure | undefined {
  const actual = response instanceof PrintedResponse ? response.text : response.http.text;
  if (shape && actual.trim() !== "" && !/^\s*[{[]/.test(actual)) return undefined;
  const difference = printedDifference(expected.text.text, actual, response.http.isCut === true);
  if (!difference) return undefined;
  return {
    at: expected.text.locate(difference.offset),
    message: "the response does not match the text on the page",
    mismatch: { kind: "text", expected, actual, line: difference.offset, difference },
  };
}
