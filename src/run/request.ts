import { withOpaqueId } from "../api/additions.js";
import { reasonOf } from "../api/server-error.js";
import { inRanges } from "../api/version.js";
import { isSearchCluster, type ServerInfo } from "../cluster/cluster.js";
import { formatDirective } from "../extract/snippet.js";
import { type HttpRequest, type HttpResponse, RequestError } from "../http/message.js";
import { isList, member } from "../json/value.js";
import type { RequestStep } from "../plan/test.js";
import type { Place } from "../text/source-file.js";
import { checkCaught } from "./caught.js";
import type { RunContext } from "./context.js";
import { fail, StepFailed } from "./failure.js";
import { formatRequest, httpRequest } from "./http-request.js";
import { PrintedResponse } from "./printed-response.js";
import { readAsPrinted } from "./reading.js";
import { checkServed, refusal } from "./refusal.js";
import { Response } from "./response.js";
import { checkHead, isShownToFail } from "./shown.js";
import type { Variables } from "./variables.js";
import { checkWarnings } from "./warnings.js";

/** With `given`, it takes that for the answer and sends nothing. */
export async function runRequest(
  step: RequestStep,
  variables: Variables,
  context: RunContext,
  given?: HttpResponse,
): Promise<void> {
  if (step.catch?.kind === "param") return;
  const { info } = context.cluster;
  const isSearch = isSearchCluster(info);
  const request = {
    ...variables.shownIds.inRequest(httpRequest(step, variables, isSearch)),
    node: selectNode(step, info),
  };
  const answer = given ?? (await answerTo(step, request, context));
  const missedWrite = variables.evidence.writeMissedBy(step);
  const response = step.reading
    ? new PrintedResponse(answer, step, step.reading, missedWrite)
    : new Response(answer, step.method, step.at, missedWrite);
  variables.received = response;
  const { status, warnings } = response.http;
  const succeeded =
    status < 300 || step.ignore.includes(status) || (isSearch && step.method === "HEAD" && status === 404);
  if (step.catch) checkCaught(step, step.catch, response, succeeded);
  else if (!succeeded && !isShownToFail(step, response, context.rules))
    throw new StepFailed(refusal(step, response, variables, isSearch));
  else if (isSearch && succeeded) checkWarnings(step, request, warnings);
  if (step.catch && isSearch) checkServed(step, response, info, variables);
  variables.latest = response;
  checkHead(step, response, context.rules);
  if (isSearch && step.checkShards) checkShards(step, response);
  if (isSearch && status < 300) variables.evidence.answered(step, request, response);
}

function answerTo(step: RequestStep, request: HttpRequest, context: RunContext): Promise<HttpResponse> {
  const { info } = context.cluster;
  const { reading } = step;
  const sendOne = (one: HttpRequest): Promise<HttpResponse> =>
    send(isSearchCluster(info) ? withOpaqueId(one, info.product) : one, step.at, context, step);
  return reading ? readAsPrinted(step, reading, request, info.address, sendOne) : sendOne(request);
}

export async function send(
  request: HttpRequest,
  at: Place,
  context: RunContext,
  step?: RequestStep,
): Promise<HttpResponse> {
  try {
    const response = await context.cluster.send(request, context.signal);
    context.onExchange?.(request, response);
    return response;
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    context.onExchange?.(request);
    const name = step ? formatRequest(step) : `${request.method} ${request.target}`;
    const hint =
      error.kind === "timeout" ? 'If it is meant to take that long, raise "timeout" in the configuration.' : undefined;
    return fail(at, `${name} failed: ${error.message}`, { hint, request: step, unanswered: error.kind });
  }
}

function selectNode({ nodeSelector, at }: RequestStep, info: ServerInfo): string | undefined {
  if (!nodeSelector) return undefined;
  if (!isSearchCluster(info)) return fail(at, "a service has no nodes, so node_selector cannot be used.");
  const { nodes, product } = info;
  const { versions, attributes } = nodeSelector;
  const node = nodes.find(
    (candidate) =>
      (!versions || inRanges(candidate.version, versions, product === "opensearch")) &&
      attributes.every(([name, value]) => candidate.attributes[name] === value),
  );
  return node?.id ?? fail(at, "no node of the cluster fits this node_selector.");
}

/** A search whose shards failed in part still answers 200. */
function checkShards(step: RequestStep, response: Response): void {
  const failures = response.http.text.includes("failures") ? member(response.body, "_shards", "failures") : undefined;
  if (failures === undefined || failures === null) return;
  const reason = isList(failures) ? reasonOf(member(failures[0], "reason")) : "";
  fail(step.at, `${formatRequest(step)} failed on some shards${reason ? `: ${reason}` : "."}`, {
    hint: `If the example is meant to show that, add ${formatDirective(step.at.file, "TEST[skip_shard_failures]")}`,
  });
}
