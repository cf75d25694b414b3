import type { Snippet } from "../extract/snippet.js";
import type { Problem } from "../text/problem.js";
import type { Step } from "./test.js";

/** What a block of `curl` commands or of raw HTTP comes to. */
export interface HttpExample {
  /** Its requests, and the responses that the block itself shows. */
  readonly steps: readonly Step[];
  /** Why it is not run: it is broken, or it cannot be sent. */
  readonly problem?: Problem;
  readonly warnings: readonly Problem[];
  /** It ends with a request and shows no response to it, so the next block may. */
  readonly awaitsResponse: boolean;
}

export interface HttpExamples {
  readonly byBlock: ReadonlyMap<Snippet, HttpExample>;
  /** The blocks that show a file which a command sends. */
  readonly payloads: ReadonlySet<Snippet>;
}

export const NO_EXAMPLES: HttpExamples = { byBlock: new Map(), payloads: new Set() };
