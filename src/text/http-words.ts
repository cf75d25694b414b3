const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;

/** They belong to the connection, or would make a proxy send the request elsewhere or as something else. */
const RESERVED_HEADER = new RegExp(
  "^(host|connection|keep-alive|te|trailer|transfer-encoding|upgrade|expect|content-length|accept-encoding|" +
    "http2-settings|proxy-.*|forwarded|x-forwarded-.*|x-original-ur[il]|x-rewrite-url|x-found-cluster|" +
    "x-(http-)?method(-override)?)$",
);

/** Services have methods of their own, such as LIST and COPY. CONNECT opens a tunnel, and TRACE echoes credentials. */
export function isSendableMethod(method: string): boolean {
  return /^[A-Z][A-Z-]{1,30}$/.test(method) && method !== "CONNECT" && method !== "TRACE";
}

export function isHeaderName(name: string): boolean {
  return HEADER_NAME.test(name);
}

export function isHeaderValue(value: string): boolean {
  return HEADER_VALUE.test(value);
}

/** `name` is in lower case. */
export function isReservedHeader(name: string): boolean {
  return RESERVED_HEADER.test(name);
}
