import { isLosslessNumber, parse, stringify } from "lossless-json";
import { ClusterError, messageOf } from "../errors.js";
import type { HttpClient } from "../http/client.js";
import type { HttpResponse } from "../http/message.js";

/** The requests that docs-test sends on its own account. Numbers in replies are exact: read them with `textAt`. */
export interface Api {
  /** The reply's JSON, or undefined without one and for a tolerated status. Rejects with a ClusterError. */
  call(method: string, target: string, options?: CallOptions): Promise<unknown>;
}

export interface CallOptions {
  /** A string goes as it is. */
  readonly body?: unknown;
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
export class NoAnswerError extends ClusterError {}

/** Apart from the configured `timeout`, which may be far too short for deleting indices. */
const TIMEOUT_MS = 60_000;

export function apiOf(client: HttpClient, signal?: AbortSignal): Api {
  return {
    async call(method, target, { body, tolerate = [] } = {}) {
      const label = `${method} ${target.split("?", 1)[0]?.slice(0, 200)}`;
      const request = { method, target, body: typeof body === "string" ? body : stringify(body) };
      const response = await client.send(request, TIMEOUT_MS, signal).catch((error: unknown) => {
        signal?.throwIfAborted();
        throw new NoAnswerError(`${label}: ${messageOf(error)}`);
      });
      if (tolerate.includes(response.status)) return undefined;
      if (response.status >= 300) {
        throw new ApiError(response.status, `${label} answered ${response.status}${reasonOf(response)}`);
      }
      if (response.text === "" && method !== "GET") return undefined;
      const reply = parseExactly(response.text);
      if (typeof reply !== "object" || reply === null) throw new ClusterError(`${label} did not answer with JSON`);
      if (at(reply, "acknowledged") === false) throw new ClusterError(`${label} was not acknowledged in time`);
      return reply;
    },
  };
}

/** Undefined for text that is not JSON. */
export function parseExactly(text: string): unknown {
  try {
    return parse(text, null, { onDuplicateKey: ({ newValue }) => newValue });
  } catch {
    return undefined;
  }
}

function reasonOf(response: HttpResponse): string {
  // The reason for a 401 quotes the user's name or the key's id.
  if (response.status === 401) return "";
  const reply = parseExactly(response.text);
  const reason = textAt(reply, "error", "reason") ?? textAt(reply, "error");
  if (reason === undefined) return "";
  return `: ${reason.replace(/\b(user|User|API key id) \[[^\]]*\]/g, "$1 [hidden]").slice(0, 400)}`;
}

export function at(value: unknown, ...path: readonly string[]): unknown {
  return path.reduce(
    (node, key) =>
      typeof node === "object" && node !== null && Object.hasOwn(node, key) ? Reflect.get(node, key) : undefined,
    value,
  );
}

/** A string, number or boolean, as text. */
export function textAt(value: unknown, ...path: readonly string[]): string | undefined {
  const found = at(value, ...path);
  return isLosslessNumber(found) || ["string", "number", "boolean"].includes(typeof found) ? String(found) : undefined;
}

export function entriesAt(value: unknown, ...path: readonly string[]): [string, unknown][] {
  const found = at(value, ...path);
  return typeof found === "object" && found !== null ? Object.entries(found) : [];
}

export function itemsAt(value: unknown, ...path: readonly string[]): readonly unknown[] {
  const found = at(value, ...path);
  return Array.isArray(found) ? found : [];
}
