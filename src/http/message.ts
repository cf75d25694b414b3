export interface HttpRequest {
  readonly method: string;
  /** Path and query, already percent-encoded, starting with a slash. */
  readonly target: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** What goes out in the place of `body`, if that is not UTF-8. */
  readonly bytes?: Uint8Array;
  /** It gets no content type that it does not name. */
  readonly isVerbatim?: boolean;
  /** With this, a response that has begun and does not end is no error: it is cut at the timeout, or sooner. */
  readonly cut?: { readonly afterMs?: number; readonly isEnough?: (text: string) => boolean };
  /** The id of the node to ask. By default, the first. */
  readonly node?: string;
}

export interface HttpResponse {
  readonly status: number;
  /** Lower case, or "" without the header. */
  readonly contentType: string;
  /** Each `Warning` header as it came. */
  readonly warnings: readonly string[];
  /** By their names in lower case. */
  readonly headers?: Readonly<Record<string, string | readonly string[] | undefined>>;
  readonly text: string;
  /** `text` is only the start of a response that went on. */
  readonly isCut?: boolean;
}

/** A request that got no usable response. */
export class RequestError extends Error {
  constructor(
    /** `invalid`: it was never sent. `connection`: the server may be dead. */
    readonly kind: "timeout" | "connection" | "too-large" | "invalid",
    message: string,
    /** Of the system error behind it, such as `ECONNREFUSED`. */
    readonly code?: string,
  ) {
    super(message);
  }
}
