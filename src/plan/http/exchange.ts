import type { Tree } from "../../json/node.js";
import type { Path } from "../../match/difference.js";
import type { Place } from "../../text/source-file.js";

/** The headers that curl sends unless told otherwise. Some servers answer it differently from a browser. */
export const CURL_DEFAULTS: Readonly<Record<string, string>> = {
  "user-agent": "curl/8.0.0 (docs-test)",
  accept: "*/*",
};

/** The parts of a request that go out exactly as `curl` or a raw HTTP block has them. */
export interface Verbatim {
  /** Where the page sends it, as `http://localhost:8200`. */
  readonly origin?: string;
  /** With its `?`, or "". */
  readonly query: string;
  readonly body?: string;
  /** The body, if it is not UTF-8. */
  readonly bytes?: Uint8Array;
}

/** How a reader gets to see the response to a request, and what the page shows of it. */
export interface Reading {
  readonly followsRedirects?: boolean;
  /** A redirect does not turn a POST into a GET. */
  readonly keepsMethod?: boolean;
  /** The command says that its response may never end. */
  readonly isStream?: boolean;
  readonly maxTimeMs?: number;
  /** The part of the body that is printed. */
  readonly select: Path;
  /** Why the body is not printed as it came. */
  readonly hidden?: string;
  /** Only the status is printed. */
  readonly printsStatus?: boolean;
  readonly shown?: Shown;
}

export interface Shown {
  readonly head?: ShownHead;
  /** A result step compares it. Several JSON values are one list. */
  readonly body?: Tree;
  /** How many JSON values the body has: 0 for text. */
  readonly values: number;
}

export interface ShownHead {
  readonly at: Place;
  readonly status: number;
  readonly headers: readonly ShownHeader[];
}

export interface ShownHeader {
  readonly at: Place;
  /** Lower case. */
  readonly name: string;
  /** The name as the page spells it. */
  readonly written: string;
  readonly text: string;
}
