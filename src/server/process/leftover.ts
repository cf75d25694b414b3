import { spawnSync } from "node:child_process";
import { rm } from "node:fs/promises";
import { codeOf } from "../../errors.js";

/** Something made for a server that must not outlive it. */
export type Leftover =
  /** A process with all its children. Outside Windows it leads a process group. */
  | { readonly kind: "process"; readonly pid: number }
  | { readonly kind: "folder"; readonly path: string }
  /** The containers and networks that carry this label. */
  | { readonly kind: "docker"; readonly label: string };

export async function removeLeftover(leftover: Leftover): Promise<void> {
  switch (leftover.kind) {
    case "process":
      return killTree(leftover.pid);
    case "folder":
      // A process that was just killed may hold or add files for a moment.
      return rm(leftover.path, { recursive: true, force: true, maxRetries: 10, retryDelay: 50 });
    case "docker": {
      const { removeLabelled } = await import("../docker/remove-labelled.js");
      return removeLabelled(leftover.label);
    }
  }
}

export function killTree(pid: number, signal: NodeJS.Signals = "SIGKILL"): void {
  if (process.platform === "win32") {
    spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { stdio: "ignore", windowsHide: true });
    return;
  }
  try {
    process.kill(-pid, signal);
  } catch (error) {
    // macOS answers EPERM for a group that holds only zombies.
    if (codeOf(error) !== "ESRCH" && codeOf(error) !== "EPERM") throw error;
  }
}

/** For a shell: it removes the processes and folders that are left. */
export function stopCommand(left: readonly Leftover[]): string {
  const pids = left.flatMap((leftover) => (leftover.kind === "process" ? [leftover.pid] : []));
  const folders = left.flatMap((leftover) => (leftover.kind === "folder" ? [leftover.path] : []));
  if (process.platform === "win32") {
    const removals = folders.map((folder) => `rmdir /s /q "${folder}"`);
    return [`taskkill /t /f ${pids.map((pid) => `/pid ${pid}`).join(" ")}`, ...removals].join(" & ");
  }
  const quoted = folders.map((folder) => `'${folder.replaceAll("'", "'\\''")}'`);
  return `kill -KILL ${pids.map((pid) => `-${pid}`).join(" ")}; rm -rf ${quoted.join(" ")}`;
}
