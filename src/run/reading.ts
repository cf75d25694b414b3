import { formatDirective } from "../extract/snippet.js";
import type { HttpRequest, HttpResponse } from "../http/message.js";
import { LIMITS } from "../limits.js";
import type { Reading } from "../plan/http/exchange.js";
import type { RequestStep } from "../plan/test.js";
import { counted, shortened } from "../text/wording.js";
import { fail } from "./failure.js";
import { formatRequest } from "./http-request.js";
import { hasAllShown } from "./printed-response.js";

const REDIRECTS = [301, 302, 303, 307, 308];

/** Gets a response as the page's command would: through redirects, and only so far into a stream. */
export async function readAsPrinted(
  step: RequestStep,
  reading: Reading,
  first: HttpRequest,
  address: string,
  send: (request: HttpRequest) => Promise<HttpResponse>,
): Promise<HttpResponse> {
  const { isStream, maxTimeMs, shown } = reading;
  const isEnough = isStream ? (text: string): boolean => hasAllShown(reading, text) : undefined;
  let request: HttpRequest = { ...first, cut: { afterMs: maxTimeMs, isEnough } };
  let response = await send(request);
  for (let count = 0; reading.followsRedirects && REDIRECTS.includes(response.status); count++) {
    const [location] = [response.headers?.location ?? []].flat();
    if (location === undefined) break;
    if (count === LIMITS.redirects)
      fail(step.at, `${formatRequest(step)} was redirected more than the limit of ${counted(count, "time")}.`);
    const target = targetOf(location, request.target, address);
    if (target === undefined)
      return fail(
        step.at,
        `${formatRequest(step)} was redirected to ${shortened(location)}, which is not the server under test.`,
      );
    request = { ...redirected(request, response.status, reading), target };
    response = await send(request);
  }
  if (response.isCut && response.text.trim() === "" && shown?.body) {
    fail(step.at, `${formatRequest(step)} sent nothing in time, and the page shows a response.`, {
      hint: `If it waits for something that another example does, add ${formatDirective(step.at.file, "TEST[skip:REASON]")}`,
    });
  }
  if (response.isCut && !isStream && maxTimeMs === undefined && !shown) {
    fail(step.at, `the response to ${formatRequest(step)} did not end within the timeout, and was cut.`, {
      hint: `If it is a stream, add -N to the command or show its start. Or add ${formatDirective(step.at.file, "TEST[skip:REASON]")}`,
    });
  }
  return response;
}

function targetOf(location: string, current: string, address: string): string | undefined {
  const base = address.replace(/\/+$/, "");
  const url = URL.canParse(location, base + current) ? new URL(location, base + current) : undefined;
  const whole = url ? url.origin + url.pathname + url.search : "";
  const home = new URL(base).href.replace(/\/$/, "");
  return whole.startsWith(`${home}/`) ? whole.slice(home.length) : undefined;
}

/** curl drops the body after a 303, and that of a POST after a 301 or 302. A method that `-X` names stays. */
function redirected(request: HttpRequest, status: number, { keepsMethod }: Reading): HttpRequest {
  const { method, headers: { "content-type": type = "", ...headers } = {} } = request;
  const isPost = method === "POST" || (keepsMethod && /form|json/.test(type));
  if (status > 303 || request.body === undefined || (status !== 303 && !isPost)) return request;
  return { ...request, method: keepsMethod ? method : "GET", headers, body: undefined, bytes: undefined };
}
