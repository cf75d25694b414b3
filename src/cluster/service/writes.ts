import type { ServiceConfig } from "../../config/config.js";
import type { HttpRequest } from "../../http/message.js";

/** The headers and parameters by which web frameworks let a request pose as another method. */
const OVERRIDE_HEADER = /^x-(http-)?method(-override)?$/i;
const OVERRIDE_PARAMETER = /[?&;](_|%5f)method=/i;

/** Of a service, all that is known is what HTTP promises: these methods change nothing. */
export function isReadMethod(method: string): boolean {
  return method === "GET" || method === "HEAD" || method === "OPTIONS";
}

export function isWrite({ method, target, headers = {} }: HttpRequest): boolean {
  const isOverridden =
    OVERRIDE_PARAMETER.test(target) || Object.keys(headers).some((name) => OVERRIDE_HEADER.test(name));
  return isOverridden || !isReadMethod(method);
}

export function onlyTakesReads(service: ServiceConfig | undefined): boolean {
  return service?.origin.kind === "url" && !service.origin.writes;
}
