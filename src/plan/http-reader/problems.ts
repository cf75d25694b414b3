import { type Location, ProblemError } from "../../text/problem.js";

/** The example may be right, but docs-test cannot send it as a reader would. Its test is skipped with `reason`. */
export function unsendable(at: Location, reason: string): ProblemError {
  return new ProblemError(at, "unsendable-example", reason);
}

/** A reader who pastes the command gets an error, or sends something else than the page says. */
export function broken(at: Location, reason: string): ProblemError {
  return new ProblemError(at, "broken-command", `this command is broken as printed: ${reason}`);
}

/** Unlike other unsendable requests, it cannot change what the requests beside it get from the server under test. */
export class OtherHost extends ProblemError {
  constructor(at: Location, reason: string) {
    super(at, "unsendable-example", reason);
  }
}
