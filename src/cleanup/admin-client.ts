import { ClusterError, codeOf, messageOf } from "../errors.js";
import type { HttpClient } from "../http/client.js";
import type { HttpResponse } from "../http/message.js";
import { type Literal, parseIfJson, textAt, toValue } from "../json/access.js";
import { isList, isMap, member, toJson, type Value } from "../json/value.js";

/** The requests that docs-test sends on its own account. */
export interface AdminClient {
  /** The reply's JSON, or undefined without one and for a tolerated status. Rejects with a ClusterError. */
  call(method: string, target: string, options?: CallOptions): Promise<Value | undefined>;
}

export interface CallOptions {
  readonly body?: Literal;
  readonly tolerate?: readonly number[];
}

/** The server answered, but not with success. */
export class ApiError extends ClusterError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** The server did not answer, so there is no use in asking for more. */
export class NoAnswerError extends ClusterError {
  constructor(
    /** Of the system error behind it. */
    readonly code: string | undefined,
    message: string,
  ) {
    super(message);
  }
}

/** Something answered with success, but not as a search cluster does. */
export class UnexpectedReplyError extends ClusterError {}

/** Apart from the configured `timeout`, which may be far too short for deleting indices. */
const TIMEOUT_MS = 60_000;

export function adminClient(client: HttpClient, signal?: AbortSignal): AdminClient {
  return {
    async call(method, target, { body, tolerate = [] } = {}) {
      const label = `${method} ${target.split("?", 1)[0]?.slice(0, 200)}`;
      const request = { method, target, body: body === undefined ? undefined : toJson(toValue(body)) };
      const response = await client.send(request, TIMEOUT_MS, signal).catch((error: unknown) => {
        signal?.throwIfAborted();
        throw new NoAnswerError(codeOf(error), `${label}: ${messageOf(error)}`);
      });
      if (tolerate.includes(response.status)) return undefined;
      if (response.status >= 300) {
        throw new ApiError(response.status, `${label} answered ${response.status}${reasonOf(response)}`);
      }
      if (response.text === "" && method !== "GET") return undefined;
      const reply = parseIfJson(response.text);
      if (!isMap(reply) && !isList(reply)) throw new UnexpectedReplyError(`${label} did not answer with JSON`);
      if (member(reply, "acknowledged") === false) throw new ClusterError(`${label} was not acknowledged in time`);
      return reply;
    },
  };
}

function reasonOf(response: HttpResponse): string {
  // The reason for a 401 quotes the user's name or the key's id.
  if (response.status === 401) return "";
  const reply = parseIfJson(response.text);
  const reason = textAt(reply, "error", "reason") ?? textAt(reply, "error");
  if (reason === undefined) return "";
  return `: ${reason.replace(/\b(user|User|API key id) \[[^\]]*\]/g, "$1 [hidden]").slice(0, 400)}`;
}
