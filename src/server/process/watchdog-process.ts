import { type ChildProcess, spawn } from "node:child_process";
import { Socket } from "node:net";
import type { Leftover } from "./leftover.js";
import { ownScript } from "./own-script.js";

/** One process serves all the lists, since a run may start hundreds of servers. */
const lists = new Set<ReadonlySet<Leftover>>();
let shared: ChildProcess | undefined;

/** Has what is on the list now removed if this process dies. */
export function entrust(list: ReadonlySet<Leftover>): void {
  lists.add(list);
  tellAll();
}

/** With the last list, the watchdog's process ends. */
export async function withdraw(list: ReadonlySet<Leftover>): Promise<void> {
  if (!lists.delete(list)) return;
  if (lists.size > 0) return tellAll();
  const child = shared;
  shared = undefined;
  if (child?.pid === undefined || !isRunning(child)) return;
  child.ref();
  await new Promise((resolve) => child.once("exit", resolve).kill("SIGKILL"));
}

/** Has another process remove these at once, without waiting for it. */
export function removeInBackground(leftovers: readonly Leftover[]): void {
  startProcess().stdin?.end(lineOf(leftovers));
}

function tellAll(): void {
  if (!shared || !isRunning(shared)) shared = startProcess();
  shared.stdin?.write(lineOf([...lists].flatMap((list) => [...list])));
}

function lineOf(leftovers: readonly Leftover[]): string {
  return `${JSON.stringify(leftovers)}\n`;
}

function isRunning(child: ChildProcess): boolean {
  return child.exitCode === null && child.signalCode === null;
}

function startProcess(): ChildProcess {
  const child = spawn(process.execPath, ownScript("watchdog-main", import.meta.url), {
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
