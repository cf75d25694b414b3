import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import path from "node:path";
import { killTree, type Leftover, removeLeftover } from "./leftover.js";
import { entrust, removeInBackground, withdraw } from "./watchdog-process.js";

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

  watch(leftover: Leftover): void {
    this.#leftovers.add(leftover);
    entrust(this.#leftovers);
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
      if (this.#leftovers.delete(leftover)) entrust(this.#leftovers);
    });
    return { child, ended };
  }

  /** Removes everything, newest first. Never rejects: what fails here, the watchdog's process tries again. */
  async removeAll(): Promise<void> {
    const endings = [...this.#running.values()].map(({ ended }) => ended);
    for (const leftover of this.#running.keys()) await this.#remove(leftover);
    await Promise.all(endings);
    for (const leftover of [...this.#leftovers].reverse()) await this.#remove(leftover);
    if (this.#leftovers.size > 0) removeInBackground([...this.#leftovers]);
    await withdraw(this.#leftovers);
  }

  /** Lets everything outlive this process. Gives what is left. */
  async dismiss(): Promise<readonly Leftover[]> {
    const left = [...this.#leftovers];
    this.#leftovers.clear();
    for (const { child } of this.#running.values()) child.unref();
    await withdraw(this.#leftovers);
    return left;
  }

  #remove(leftover: Leftover): Promise<unknown> {
    return removeLeftover(leftover).then(
      () => this.#leftovers.delete(leftover),
      () => {},
    );
  }
}
