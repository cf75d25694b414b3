import path from "node:path";
import type { Config } from "../config/config.js";
import { UsageError } from "../errors.js";
import type { Test } from "../plan/test.js";
import type { SelectOptions } from "../project/selection.js";
import type { CheckEvent } from "../report/events.js";
import { shellWord } from "../text/terminal.js";

/** The flags of `docs-test check`, by the same names. */
export interface CheckOptions extends SelectOptions {
  /** Only the pages that differ from the merge base with this ref, or with the default branch for `true`. */
  readonly changed?: string | boolean;
  /** `I/N` */
  readonly shard?: string;
  /** Delete the indices and data streams of the cluster at `url` instead of refusing it. */
  readonly erase?: boolean;
  readonly jobs?: number;
  readonly isolate?: boolean;
  /** A doubt fails its test. By default, as the configuration says. */
  readonly strict?: boolean;
  readonly bail?: boolean;
  readonly update?: boolean;
  readonly repeat?: number;
  readonly shuffle?: boolean;
  readonly seed?: number;
  readonly runSkipped?: boolean;
  readonly knownFailures?: string;
  readonly updateKnownFailures?: boolean;
  /** Adds `apis` to the report. The `html` reporter and `shard` turn it on. */
  readonly apis?: boolean;
  readonly verbose?: boolean;
  readonly keep?: boolean;
  /** Stops the run. It then resolves with the report so far, marked `incomplete`. */
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: CheckEvent) => void;
}

export function checkOptions(options: CheckOptions, config: Config): void {
  for (const [name, least] of [
    ["jobs", 1],
    ["repeat", 1],
    ["seed", 0],
  ] as const) {
    const value = options[name];
    if (value !== undefined && !(Number.isSafeInteger(value) && value >= least))
      throw new UsageError(`--${name} takes a whole number from ${least} up.`);
  }
  if (options.updateKnownFailures && options.knownFailures === undefined) {
    throw new UsageError("--update-known-failures needs --known-failures FILE.");
  }
  if (options.erase && config.service) throw new UsageError("--erase is for a search cluster, not for a service.");
  if (options.erase && config.cluster.origin.kind !== "url")
    throw new UsageError("--erase is for a running cluster, so it needs --url.");
  if (options.keep && options.update)
    throw new UsageError("--keep stops at the first failure, so it cannot go with --update.");
}

/** A command that runs one test as this run did. `--erase` is left for the user to say again. */
export function reproduction(test: Test, options: CheckOptions, config: Config, flaky: boolean): string {
  const page = path.relative(options.cwd ?? ".", path.resolve(config.root, test.page));
  const flags = {
    config: options.config,
    server: options.server,
    provider: options.provider,
    image: options.image,
    url: options.url?.replace(/\/\/.*@/, "//"),
    repeat: flaky ? options.repeat : undefined,
    seed: options.shuffle ? options.seed : undefined,
  };
  const words = Object.entries(flags).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}`, String(value)],
  );
  const target = `${page.startsWith("-") ? "./" : ""}${page}:${test.line}`;
  return [
    "docs-test",
    "check",
    target,
    ...words,
    ...(["shuffle", "strict"] as const).filter((name) => options[name]).map((name) => `--${name}`),
  ]
    .map(shellWord)
    .join(" ");
}
