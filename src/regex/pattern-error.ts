/** A pattern or replacement that is invalid, cannot be translated faithfully, or passes a limit. */
export class PatternError extends Error {
  override readonly name = "PatternError";
}

/** Java may accept this, but JavaScript's engine cannot be made to give Java's answer. */
export class UnsupportedPatternError extends PatternError {
  constructor(what: string, advice?: string) {
    super(`${what} is not supported${advice ? `: ${advice}` : ""}`);
  }
}

/** Its size, its depth or its time passes a limit. */
export class PatternLimitError extends PatternError {}
