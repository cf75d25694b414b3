// What docs-test adds to a request that a reader would not, and how to take it out of the response again.
import { randomUUID } from "node:crypto";
import type { HttpRequest } from "../http/message.js";
import { isList, isMap, type Value } from "../json/value.js";
import type { Product } from "./product.js";

const OPAQUE_ID_PREFIX = "docs-test-";

/** OpenSearch gives each deprecation warning only once for each `X-Opaque-Id`, so each request gets a new one. */
export function withOpaqueId(request: HttpRequest, product: Product): HttpRequest {
  if (product !== "opensearch") return request;
  return { ...request, headers: { "x-opaque-id": OPAQUE_ID_PREFIX + randomUUID(), ...request.headers } };
}

export function mayShowOpaqueId(responseText: string): boolean {
  return responseText.includes(OPAQUE_ID_PREFIX);
}

/** A task shows the headers of the request that started it. */
export function withoutOpaqueIds(body: Value): Value {
  return without(body, (key, value) => key === "X-Opaque-Id" && String(value).startsWith(OPAQUE_ID_PREFIX));
}

/** The Gradle plugin asks for stack traces, and some results count on them. */
export function addedParameters(query: readonly (readonly [name: string, value: string])[]): string[] {
  return query.some(([name]) => name === "error_trace") ? [] : ["error_trace=true"];
}

export const STACK_TRACE = "stack_trace";

/** The errors as they are without `error_trace=true`. */
export function withoutStackTraces(body: Value): Value {
  return without(body, (key, _, parent) => key === STACK_TRACE && parent.has("type"));
}

function without(
  value: Value,
  isAdded: (key: string, value: Value, parent: ReadonlyMap<string, Value>) => boolean,
): Value {
  if (isList(value)) return value.map((item) => without(item, isAdded));
  if (!isMap(value)) return value;
  const kept = [...value].filter(([key, item]) => !isAdded(key, item, value));
  return new Map(kept.map(([key, item]) => [key, key === "_source" ? item : without(item, isAdded)]));
}
