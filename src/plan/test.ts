import type { LosslessNumber } from "lossless-json";
import type { Fact } from "../api/facts.js";
import type { VersionRange } from "../api/version.js";
import type { Snippet } from "../extract/snippet.js";
import type { Tree } from "../json/node.js";
import type { Value } from "../json/value.js";
import type { DoubtCode } from "../text/codes.js";
import type { Problem } from "../text/problem.js";
import type { Place, SourceFile } from "../text/source-file.js";
import type { Reading, Verbatim } from "./http/exchange.js";

export interface Test {
  readonly page: string;
  readonly source: SourceFile;
  /** `line_N` on a page; the title in a suite. */
  readonly name: string;
  readonly line: number;
  /** It covers these lines and all between them. */
  readonly firstLine: number;
  readonly lastLine: number;
  /** The `id` of each of its snippets that has one. */
  readonly ids: readonly string[];
  /** The title of the section that it stands in. */
  readonly title?: string;
  /** Digests that survive edits elsewhere in the page: of its first request, and of all that it says. */
  readonly digests: { readonly opening: string; readonly whole: string };
  /** Why the page itself skips it. */
  readonly skip?: string;
  readonly conditions: readonly Condition[];
  /** Why it cannot run. */
  readonly problem?: Problem;
  /** It carries on from the test before it, with no clean-up between: `isolation: page`. */
  readonly inOrder: boolean;
  /** The page's setup. If it fails, `after` does not run. */
  readonly before: readonly Stage[];
  /** Named setups and snippets, in order. */
  readonly stages: readonly Stage[];
  /** Named teardowns. They run whether the test passed or not. */
  readonly teardowns: readonly Stage[];
  /** The page's teardown. */
  readonly after: readonly Stage[];
}

export interface Stage {
  readonly role: "setup" | "example" | "teardown";
  /** For messages: `setup "twitter"`, `TESTSETUP`. Tests that use the same stage hold the same object. */
  readonly label: string;
  readonly steps: readonly Step[];
  /** A named setup may open with these. They hold for each test that uses it. */
  readonly prerequisites?: readonly Prerequisites[];
}

/** What a `skip` or `requires` step says. */
export interface Prerequisites {
  readonly skip?: string;
  readonly conditions: readonly Condition[];
}

export type Step = RequestStep | ResultStep | StoreStep | AssertionStep | AnalyzersStep;

/** A reason to think that a pass proves little. */
export interface Doubt {
  readonly at: Place;
  readonly code: DoubtCode;
  readonly message: string;
  /** For a failure inside a 200, or on the scratch index: its request, and what the server said of the part that failed. */
  readonly refusal?: { readonly request: RequestStep; readonly error: Value | undefined };
}

export interface RequestStep {
  readonly kind: "request";
  readonly at: Place;
  readonly method: string;
  /** The path's segments, not yet encoded. */
  readonly path: readonly string[];
  /**
   * In a `console` request, percent escapes in the path stay. An `api` call's values are encoded whole. `http` is a
   * `curl` command or a raw HTTP message, whose path is sent as it is.
   */
  readonly syntax: "console" | "api" | "http";
  /** What an `http` request sends. Its `query` and `body` then only say what the request is about. */
  readonly verbatim?: Verbatim;
  readonly reading?: Reading;
  readonly query: readonly (readonly [name: string, value: string])[];
  readonly headers: readonly (readonly [name: string, value: string])[];
  /** Its JSON values. */
  readonly body: readonly Tree[];
  /** Whether `$name` is a reference. In docs that were never marked up it is text. */
  readonly references: boolean;
  readonly catch?: Catch;
  /** Statuses that count as success. */
  readonly ignore: readonly number[];
  readonly warnings: readonly ExpectedWarning[];
  readonly checkShards: boolean;
  /** For this long it is sent again, until it and the checks that follow it hold. */
  readonly eventuallyMs?: number;
  readonly nodeSelector?: NodeSelector;
  /** Those that its text alone gives. */
  readonly doubts?: readonly Doubt[];
  /** In a page, as a YAML step or in a `.console` file. Advice differs: only a page has directives. */
  readonly written: "snippet" | "step" | "file";
}

export type Catch =
  | { readonly kind: "status"; readonly name: string; readonly status: number }
  | { readonly kind: "pattern"; readonly pattern: string }
  /** `request`: any error without a name of its own. `any`: an inferred result that shows an error. */
  | { readonly kind: "request" | "any" | "param" };

export interface ExpectedWarning {
  readonly text: string;
  readonly isPattern: boolean;
  readonly required: boolean;
}

export interface NodeSelector {
  readonly versions?: readonly VersionRange[];
  readonly attributes: readonly (readonly [name: string, value: string])[];
}

/** A result block: the body that the latest response should have. */
export interface ResultStep {
  readonly kind: "result";
  readonly at: Place;
  /** Absent for an empty block. */
  readonly expected?: Tree;
  /** `expected` is plain text that `curl` prints, and no pattern. */
  readonly isText?: boolean;
  readonly references: boolean;
  readonly snippet: Snippet;
  readonly substitutions: readonly Substitution[];
  /** Those that matched nothing. */
  readonly idle: readonly Substitution[];
  /** Those that its text alone gives. */
  readonly doubts?: readonly Doubt[];
}

export interface Substitution {
  readonly pattern: string;
  readonly replacement: string;
  readonly at: Place;
  /** One of the four that `non_json` stands for. */
  readonly nonJson: boolean;
}

export interface StoreStep {
  readonly kind: "store";
  readonly at: Place;
  readonly name: string;
  readonly from:
    | { readonly path: string }
    | { readonly credentials: readonly [string, string] }
    | { readonly text: string };
}

export type Assertion =
  | { readonly name: "is_true" | "is_false" | "exists" | "not_exists" }
  | { readonly name: "match"; readonly expected: Tree }
  | { readonly name: "matches_in_any_order"; readonly expected: Tree }
  | { readonly name: "contains" | "length" | "gt" | "gte" | "lt" | "lte" | "is_after"; readonly expected: Tree }
  | { readonly name: "close_to"; readonly expected: Tree; readonly error: LosslessNumber };

export interface AssertionStep {
  readonly kind: "assertion";
  readonly at: Place;
  readonly path: string;
  readonly assertion: Assertion;
}

export interface AnalyzersStep {
  readonly kind: "analyzers";
  readonly at: Place;
  readonly index: string;
  readonly first: string;
  readonly second: string;
}

/** The test is skipped, for `reason`, on a cluster where `fact` is not as `wanted`. */
export interface Condition {
  readonly fact: Fact;
  readonly wanted: boolean;
  readonly reason: string;
}

/** In the order in which they run. */
export function stagesOf(test: Test): readonly Stage[] {
  return [...test.before, ...test.stages, ...test.teardowns, ...test.after];
}

export function stepsOf(test: Test): readonly Step[] {
  return stagesOf(test).flatMap((stage) => stage.steps);
}
