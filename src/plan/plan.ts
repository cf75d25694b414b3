import type { ApiTable } from "../api/api-table.js";
import type { Budget } from "../text/budget.js";
import type { MappedText } from "../text/mapped-text.js";
import type { Problem } from "../text/problem.js";
import type { Place } from "../text/source-file.js";
import type { HttpExamples } from "./http-example.js";
import type { Modifier } from "./modifiers.js";
import type { ClassifiedSnippet } from "./roles.js";
import type { Placeholders } from "./substitute.js";
import type { Stage, Step, Substitution, Test } from "./test.js";

/** What a page or a suite comes to. */
export interface Plan {
  readonly tests: readonly Test[];
  readonly snippets: readonly PlannedSnippet[];
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
}

export interface PlannedSnippet extends ClassifiedSnippet {
  readonly modifiers: readonly Modifier[];
  /** Its content after substitutions. */
  readonly text: MappedText;
  /** The substitutions that matched nothing. */
  readonly idle: readonly Substitution[];
  readonly steps: readonly Step[];
  readonly setups: readonly Stage[];
  readonly teardowns: readonly Stage[];
  /** What it carries on from in other files of its book. Those are tested where they stand; here they set it up. */
  readonly leadIn?: readonly PlannedSnippet[];
  readonly skip?: string;
  /** Problems of its directives. They count even where it is skipped. */
  readonly errors: readonly Problem[];
  /** Problems of its text. A skipped snippet may hold anything. */
  readonly contentErrors: readonly Problem[];
  readonly warnings: readonly Problem[];
}

export interface NamedStage {
  readonly stage: Stage;
  /** Problems in its own file. */
  readonly errors: readonly Problem[];
}

/** All that planning needs from outside a page. */
export interface PlanContext {
  readonly infer: boolean;
  readonly isolation: "snippet" | "page";
  /** Not a service, of whose answers nothing is known. */
  readonly isSearchCluster: boolean;
  readonly placeholders: Placeholders;
  readonly budget: Budget;
  readonly apis: () => ApiTable;
  readonly httpExamples: HttpExamples;
  /** Throws a ProblemError, at `at`, for an unknown name. */
  readonly named: (role: "setup" | "teardown", name: string, at: Place) => NamedStage;
}
