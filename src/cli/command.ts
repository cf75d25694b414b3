import type { Argv, Options } from "yargs";

export const EXIT = { ok: 0, failed: 1, usage: 2, cluster: 3 } as const;

export interface Invocation {
  readonly cwd: string;
  /** Aborted by SIGINT and SIGTERM. */
  readonly signal: AbortSignal;
}

/** Flags in, library call, exit code out. `run` imports what it needs, so that no command pays for another. */
export interface Command<Flags> {
  /** In yargs' notation: `check [paths..]`. */
  readonly usage: string;
  readonly description: string;
  flags(yargs: Argv): Argv<Flags>;
  run(flags: Awaited<Argv<Flags>["argv"]>, invocation: Invocation): Promise<number>;
}

export function defineCommand<Flags>(command: Command<Flags>): Command<Flags> {
  return command;
}

/** A flag with one value. Given twice, the last counts. */
export function text(description: string, group?: string) {
  const coerce = (value: string | string[]): string => [value].flat().at(-1) ?? "";
  return { type: "string", requiresArg: true, description, group, coerce } as const satisfies Options;
}

/** A flag that may be given many times. */
export function texts(description: string, group?: string) {
  const coerce = (value: string | string[]): string[] => [value].flat();
  return { type: "string", requiresArg: true, description, group, coerce } as const satisfies Options;
}

export function toggle(description: string, group?: string) {
  return { type: "boolean", description, group } as const satisfies Options;
}

export const PATHS = { type: "string", array: true, description: "Folders, pages, or PAGE:LINE for one test" } as const;
export const CONFIG = text("The configuration file. By default, the nearest docs-test.yml");
export const SHOW_ALL = toggle("Print every failure and warning, instead of counting similar ones");
export const REPORTER = texts("The output: pretty, json, junit, github or html. Add =FILE to write a file");

const WHERE = "Where to run:";
export const CLUSTER_FLAGS = {
  server: text("The server to start, such as opensearch:2.19.6", WHERE),
  provider: {
    type: "string",
    choices: ["container", "local"],
    description: "Start it in Docker, or on this machine",
    group: WHERE,
  },
  image: text("A container image to start", WHERE),
} as const;

export function print(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${line}\n`).join(""));
}
