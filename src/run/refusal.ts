import type { ClusterInfo } from "../api/identity.js";
import { absentFeature, lacksEndpoint } from "../api/lack.js";
import { positionsOf, reasonOf, scriptPositionOf } from "../api/server-error.js";
import { parseIfJson } from "../json/access.js";
import { member, type Value } from "../json/value.js";
import type { RequestStep } from "../plan/test.js";
import type { Place } from "../text/source-file.js";
import { shortened } from "../text/wording.js";
import { type Failure, fail } from "./failure.js";
import { formatRequest, placeInBody } from "./http-request.js";
import type { Response } from "./response.js";
import { placeInScript } from "./script-place.js";
import type { Variables } from "./variables.js";

/** The error in a response, or else all of its body. */
export function errorIn({ http, isStructured }: Response): Value {
  const body = (isStructured ? parseIfJson(http.text) : undefined) ?? http.text.trim();
  return member(body, "error") ?? body;
}

/** A service's errors have no known form, so they are shown as they come. */
export function statusAndReason(response: Response, isSearch = true): string {
  const reason =
    isSearch && response.isStructured
      ? reasonOf(member(response.body, "error") ?? response.body)
      : shortened(response.http.text.trim().replace(/\s*\n\s*/g, " "), 300);
  return `${response.http.status}${reason && `: ${reason}`}`;
}

/** The failure of a request that the server refused, and nothing expected it to. */
export function refusal(step: RequestStep, response: Response, variables: Variables, isSearch: boolean): Failure {
  return {
    at: (isSearch ? namedPlace(step, errorIn(response), variables) : undefined) ?? step.at,
    message: `${formatRequest(step)} failed with ${statusAndReason(response, isSearch)}`,
    hint: response.http.status < 400 ? "Redirects are not followed. Give the server's own address." : undefined,
    request: step,
  };
}

function namedPlace(step: RequestStep, error: Value, variables: Variables): Place | undefined {
  const inScript = scriptPositionOf(error);
  return [
    inScript && placeInScript(step.body, inScript),
    ...positionsOf(error).map(({ line, column }) => placeInBody(step, variables, line, column)),
  ].find(Boolean);
}

/** An error that comes from what the server lacks is not the one that a page means, unless its pattern says so. */
export function checkServed(step: RequestStep, response: Response, server: ClusterInfo, { evidence }: Variables): void {
  if (step.catch?.kind === "pattern") return;
  const refused = { request: step, status: response.http.status, error: errorIn(response) };
  const got = `${formatRequest(step)} fails as expected, but only because this server`;
  const kind = absentFeature(refused, server)?.kind;
  if (kind === "component" || kind === "security")
    fail(step.at, `${got} cannot serve it: ${statusAndReason(response)}`);
  if (!lacksEndpoint(refused) || step.catch?.kind === "any") return;
  const message = `${got} has no such endpoint. Correct the method or the path, or catch that error by a /pattern/.`;
  evidence.add({ at: step.at, code: "absent-endpoint", message });
}
