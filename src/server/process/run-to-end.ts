import type { SpawnOptions } from "node:child_process";
import { killTree } from "./leftover.js";
import type { Ending, Watchdog } from "./watchdog.js";

export interface Supervision {
  readonly watchdog: Watchdog;
  readonly signal: AbortSignal;
}

export interface Finished {
  readonly ending: Ending;
  /** Both of its streams. */
  readonly output: string;
}

/** Runs a tool. An abort kills it and rejects with the signal's reason. */
export async function runToEnd(
  command: string,
  args: readonly string[],
  options: SpawnOptions,
  { watchdog, signal }: Supervision,
): Promise<Finished> {
  signal.throwIfAborted();
  const { child, ended } = watchdog.spawn(command, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  const chunks: Buffer[] = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk: Buffer) => chunks.push(chunk));
  const closed = new Promise((resolve) => child.once("close", resolve));
  const kill = (): void => {
    if (child.pid !== undefined) killTree(child.pid);
  };
  signal.addEventListener("abort", kill);
  const ending = await ended;
  signal.removeEventListener("abort", kill);
  signal.throwIfAborted();
  if (!ending.error) await closed;
  return { ending, output: Buffer.concat(chunks).toString("utf8") };
}
