import type { SpawnOptions } from "node:child_process";
import fs from "node:fs";
import type { Ending, Watchdog } from "./watchdog.js";

export interface Logging {
  readonly watchdog: Watchdog;
  /** A file, unlike a pipe, is still there for a server that is kept, and never makes it wait for its reader. */
  readonly file: string;
  /** A file for its standard input. By default it has none. */
  readonly input?: string;
  readonly write: (chunk: Buffer) => void;
}

export interface LoggedProcess {
  readonly pid?: number;
  /** Resolves once all of its output has been passed on. */
  readonly ended: Promise<Ending>;
  /** Passes on what it has printed since the last call. */
  readOutput(): void;
  /** Stops following its output. */
  close(): void;
}

/** Starts a server's process, and follows its output. */
export function spawnLogged(
  command: string,
  args: readonly string[],
  options: SpawnOptions,
  { watchdog, file, input, write }: Logging,
): LoggedProcess {
  const output = fs.openSync(file, "a+");
  const stdin = input === undefined ? "ignore" : fs.openSync(input, "r");
  const { child, ended } = watchdog.spawn(command, args, { ...options, stdio: [stdin, output, output] });
  if (stdin !== "ignore") fs.closeSync(stdin);

  let position = 0;
  let open = true;
  const buffer = Buffer.alloc(64 * 1024);
  const readOutput = (): void => {
    while (open) {
      const length = fs.readSync(output, buffer, 0, buffer.length, position);
      if (length === 0) return;
      position += length;
      write(buffer.subarray(0, length));
    }
  };
  const timer = setInterval(readOutput, 100).unref();
  const close = (): void => {
    if (!open) return;
    readOutput();
    clearInterval(timer);
    fs.closeSync(output);
    open = false;
  };
  return { pid: child.pid, ended: ended.finally(close), readOutput, close };
}
