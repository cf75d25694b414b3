import { formatDirective } from "../extract/snippet.js";
import { isList, member, toText, type Value } from "../json/value.js";
import { catchName } from "../plan/catch.js";
import type { RequestStep } from "../plan/test.js";
import type { Place } from "../text/source-file.js";
import { shortened } from "../text/wording.js";
import type { Failure } from "./failure.js";
import { formatRequest, placeInBody } from "./http-request.js";
import type { Response } from "./response.js";
import type { Variables } from "./variables.js";

/** An error and its causes, outermost first. */
function causesOf(error: Value | undefined): Value[] {
  if (error === undefined) return [];
  const shards = member(error, "failed_shards");
  const cause = isList(shards) && shards.length > 0 ? member(shards[0], "reason") : member(error, "caused_by");
  return [error, ...causesOf(cause)];
}

/** What the server says went wrong, without its stack traces. */
export function reasonOf(error: Value | undefined): string {
  const causes = causesOf(error);
  const type = member(causes.at(-1), "type");
  const reasons = causes
    .map((cause) =>
      toText(member(cause, "reason") ?? (member(cause, "type") ? "" : cause)).replace(/\s+at \[Source: .*/s, ""),
    )
    .filter((reason, index, all) => reason !== "" && !all.slice(0, index).some((outer) => outer.includes(reason)))
    .filter((reason, _, all) => reason !== "all shards failed" || all.length === 1);
  return `${shortened(reasons.join(": "), 1000)}${type ? ` (${toText(type)})` : ""}`.trim();
}

export function statusAndReason(response: Response): string {
  const reason = response.isStructured
    ? reasonOf(member(response.body, "error") ?? response.body)
    : shortened(response.http.text.trim(), 300);
  return `${response.http.status}${reason && `: ${reason}`}`;
}

/** The failure of a request that the server refused, and nothing expected it to. */
export function refusal(step: RequestStep, response: Response, variables: Variables): Failure {
  const error = response.isStructured ? member(response.body, "error") : undefined;
  const { status } = response.http;
  const index = member(error, "type") === "index_not_found_exception" ? member(error, "index") : undefined;
  const cures: Record<RequestStep["written"], string | undefined> = {
    snippet: `If the example is meant to fail, add ${formatDirective(step.at.file, `TEST[catch:${catchName(status)}]`)}`,
    step: `If the call is meant to fail, add beside it: catch: ${catchName(status)}`,
    file: undefined,
  };
  return {
    at: namedPlace(step, causesOf(error), variables) ?? step.at,
    message: `${formatRequest(step)} failed with ${statusAndReason(response)}`,
    hint: status < 400 ? "Redirects are not followed. Give the cluster's own address." : cures[step.written],
    request: step,
    regardlessOfData: /^(parsing|x_content_parse|json_parse)_exception$/.test(toText(member(error, "type") ?? "")),
    missingIndex: typeof index === "string" ? index : undefined,
  };
}

/** The innermost cause that names a position names the most exact one. */
function namedPlace(step: RequestStep, causes: readonly Value[], variables: Variables): Place | undefined {
  for (const cause of causes.toReversed()) {
    const reason = toText(member(cause, "reason") ?? "");
    const [, line = member(cause, "line"), column = member(cause, "col")] = /^\[(\d+):(\d+)\]/.exec(reason) ?? [];
    const place =
      line && column ? placeInBody(step, variables, Number(toText(line)), Number(toText(column))) : undefined;
    if (place) return place;
  }
  return undefined;
}
