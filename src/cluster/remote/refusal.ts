import { RequestError } from "../../http/message.js";

/** `what` completes "it would ...". */
export function refusal(what: string): RequestError {
  return new RequestError(
    "invalid",
    `the request was not sent: it would ${what}, and that could not be put back. ` +
      "Run this page on a server that docs-test starts.",
  );
}
