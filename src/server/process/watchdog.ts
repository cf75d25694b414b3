import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { createRequire } from "node:module";
import { Socket } from "node:net";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { killTree, type Leftover, removeLeftover } from "./leftover.js";

export interface WatchedProcess {
  readonly child: ChildProcess;
  /** Resolves when it has ended or could not be started. */
  readonly ended: Promise<Ending>;
}

export interface Ending {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly error?: Error;
}

/** Keeps the list of what was made for one server. A process on a pipe removes it all if this one dies first. */
export class Watchdog {
  readonly #leftovers = new Set<Leftover>();
  readonly #running = new Map<Leftover, WatchedProcess>();
  #process: ChildProcess | undefined;

  watch(leftover: Leftover): void {
    this.#leftovers.add(leftover);
    this.#tell();
  }

  /** Makes a folder with an unguessable name that only this user can enter. */
  temporaryFolder(parent: string, prefix = "docs-test-"): string {
    const folder = mkdtempSync(path.join(parent, prefix));
    this.watch({ kind: "folder", path: folder });
    return folder;
  }

  /** The process gets a group of its own, so Ctrl-C reaches docs-test alone and does not look like a crash. */
  spawn(command: string, args: readonly string[], options: SpawnOptions): WatchedProcess {
    // Without `detached` on Windows, a process would end with this one even after `dismiss`. A shell is the
    // exception: detached, it opens a console window.
    const child = spawn(command, args, { ...options, detached: !options.shell, windowsHide: true });
    const ended = new Promise<Ending>((resolve) => {
      child.once("error", (error) => resolve({ code: null, signal: null, error }));
      child.once("exit", (code, signal) => resolve({ code, signal }));
    });
    const { pid } = child;
    if (pid === undefined) return { child, ended };

    const leftover: Leftover = { kind: "process", pid };
    this.#running.set(leftover, { child, ended });
    this.watch(leftover);
    child.once("exit", () => {
      // Its children go now: later, the number may be someone else's.
      if (process.platform !== "win32") killTree(pid);
      this.#running.delete(leftover);
      if (this.#leftovers.delete(leftover)) this.#tell();
    });
    return { child, ended };
  }

  /** Removes everything, newest first. Never rejects: what fails here, the watchdog's process tries again. */
  async removeAll(): Promise<void> {
    const endings = [...this.#running.values()].map(({ ended }) => ended);
    for (const leftover of this.#running.keys()) await this.#remove(leftover);
    await Promise.all(endings);
    for (const leftover of [...this.#leftovers].reverse()) await this.#remove(leftover);
    if (this.#leftovers.size === 0) return this.#end();
    this.#tell();
    this.#process?.stdin?.end();
  }

  /** Lets everything outlive this process. Gives what is left. */
  async dismiss(): Promise<readonly Leftover[]> {
    const left = [...this.#leftovers];
    this.#leftovers.clear();
    for (const { child } of this.#running.values()) child.unref();
    await this.#end();
    return left;
  }

  #remove(leftover: Leftover): Promise<unknown> {
    return removeLeftover(leftover).then(
      () => this.#leftovers.delete(leftover),
      () => {},
    );
  }

  #tell(): void {
    this.#process ??= startWatchdogProcess();
    this.#process.stdin?.write(`${JSON.stringify([...this.#leftovers])}\n`);
  }

  async #end(): Promise<void> {
    const child = this.#process;
    this.#process = undefined;
    if (child?.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
    child.ref();
    await new Promise((resolve) => child.once("exit", resolve).kill("SIGKILL"));
  }
}

function startWatchdogProcess(): ChildProcess {
  const extension = path.extname(fileURLToPath(import.meta.url));
  const script = fileURLToPath(new URL(`./watchdog-main${extension}`, import.meta.url));
  // From the sources, it needs the loader that this process has.
  const loader =
    extension === ".ts" ? ["--import", pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href] : [];
  const child = spawn(process.execPath, [...loader, script], {
    detached: true,
    windowsHide: true,
    stdio: ["pipe", "ignore", "ignore"],
    env: { ...process.env, NODE_OPTIONS: "" },
  });
  // Without its watchdog a run still cleans up after itself, unless it is killed.
  child.on("error", () => {});
  child.stdin?.on("error", () => {});
  child.unref();
  if (child.stdin instanceof Socket) child.stdin.unref();
  return child;
}
