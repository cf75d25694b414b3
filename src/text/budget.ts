import { LIMITS, MEGABYTE } from "../limits.js";
import type { Location } from "./problem.js";
import { counted } from "./wording.js";

/** Unlike a ProblemError, it ends the reading of its page. */
export class PageTooCostly extends Error {
  constructor(
    readonly at: Location,
    message: string,
  ) {
    super(message);
  }
}

const COSTS = {
  characters: [LIMITS.pageLength, `its snippets grow past the limit of ${LIMITS.pageLength / MEGABYTE} MB`],
  values: [LIMITS.values, `its snippets pass the limit of ${counted(LIMITS.values, "value")}`],
  replacements: [LIMITS.values, `its substitutions pass the limit of ${counted(LIMITS.values, "replacement")}`],
  milliseconds: [LIMITS.pageMs, `its patterns and includes pass the limit of ${LIMITS.pageMs / 1000} seconds`],
} as const;

/** What all the snippets of one page may cost together. Each of them may be well within its own limits. */
export class Budget {
  private readonly spent = { characters: 0, values: 0, replacements: 0, milliseconds: 0 };

  spend(at: Location, cost: keyof typeof COSTS, amount: number): void {
    const [limit, reason] = COSTS[cost];
    this.spent[cost] += amount;
    if (this.spent[cost] > limit) throw new PageTooCostly(at, `this page is not tested: by this line, ${reason}.`);
  }

  /** Gives a function that spends the time since this call, or since its own last one. */
  stopwatch(): (at: Location) => void {
    let since = performance.now();
    return (at) => {
      const elapsed = performance.now() - since;
      since += elapsed;
      this.spend(at, "milliseconds", elapsed);
    };
  }
}
