export interface HttpRequest {
  readonly method: string;
  /** Path and query, already percent-encoded, starting with a slash. */
  readonly target: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** The id of the node to ask. By default, the first. */
  readonly node?: string;
}

export interface HttpResponse {
  readonly status: number;
  /** Lower case, or "" without the header. */
  readonly contentType: string;
  /** Each `Warning` header as it came. */
  readonly warnings: readonly string[];
  readonly text: string;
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
