import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { MEGABYTE } from "../../limits.js";
import { cacheFolder } from "../download/cache.js";
import { filesIn, makeFolder } from "../file-tree.js";
import type { Watchdog } from "../process/watchdog.js";

/** The private folders of one cluster. */
export interface Workspace {
  /** On disk, since the server loads native libraries from here and shared memory often forbids that. */
  readonly folder: string;
  /** In memory where there is room. */
  readonly data: string;
  /** Who the server runs as, if not this user. */
  readonly user?: { readonly uid: number; readonly gid: number };
}

const NOBODY = { uid: 65534, gid: 65534 } as const;
const SHARED_MEMORY = "/dev/shm";
const ROOM_FOR_DATA = 1024 * MEGABYTE;

/** A server refuses to run as root, so root's server runs as nobody, in folders that only those two can enter. */
export function createWorkspace(watchdog: Watchdog, home: string): Workspace {
  const user = process.getuid?.() === 0 ? NOBODY : undefined;
  const make = (parent: string): string => {
    const folder = watchdog.temporaryFolder(fs.realpathSync(parent));
    if (user) fs.chownSync(folder, 0, user.gid);
    if (user) fs.chmodSync(folder, 0o750);
    return folder;
  };
  const folder = make(user ? (isOpenToAll(os.tmpdir()) ? os.tmpdir() : "/tmp") : folderNear(home));
  return { folder, data: hasRoomInMemory() ? make(SHARED_MEMORY) : folder, user };
}

/** Hard links cannot cross disks, and a copy of a full server is a gigabyte. */
function folderNear(home: string): string {
  const diskOf = (folder: string): number | undefined => fs.statSync(folder, { throwIfNoEntry: false })?.dev;
  const isCached = home.startsWith(cacheFolder() + path.sep);
  if (!isCached || process.platform === "win32" || diskOf(os.tmpdir()) === diskOf(home)) return os.tmpdir();
  try {
    fs.accessSync(cacheFolder(), fs.constants.W_OK);
    return cacheFolder();
  } catch {
    return os.tmpdir();
  }
}

/** Makes a folder that the server can write to. */
export function writableFolder({ user }: Workspace, folder: string): string {
  makeFolder(folder);
  if (user) fs.chownSync(folder, user.uid, user.gid);
  return folder;
}

/** Whether any user can get into a folder. */
export function isOpenToAll(folder: string): boolean {
  const real = fs.realpathSync(folder);
  return (fs.statSync(real).mode & 0o001) !== 0 && (path.dirname(real) === real || isOpenToAll(path.dirname(real)));
}

/** Shows the server a folder that it must not change, and that its user may have no way into. */
export function mirrorFolder(from: string, to: string): void {
  makeFolder(to);
  if (fs.existsSync(from)) for (const file of filesIn(from)) mirrorFile(path.join(from, file), path.join(to, file));
}

export function mirrorFile(from: string, to: string): void {
  // A file that is there already may be a link, which a copy would write through.
  fs.rmSync(to, { force: true });
  makeFolder(path.dirname(to));
  const { mode, atime, mtime } = fs.statSync(from);
  // Windows cannot remove a link to a file that another job's server has open.
  if (process.platform !== "win32" && (mode & 0o006) === 0o004 && tryLink(from, to)) return;
  fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
  fs.chmodSync(to, mode & 0o100 ? 0o755 : 0o644);
  // A class-data archive is tied to the times of its jars.
  fs.utimesSync(to, atime, mtime);
}

function tryLink(from: string, to: string): boolean {
  try {
    fs.linkSync(fs.realpathSync.native(from), to);
    return true;
  } catch {
    return false;
  }
}

function hasRoomInMemory(): boolean {
  try {
    fs.accessSync(SHARED_MEMORY, fs.constants.W_OK);
    const { bavail, bsize } = fs.statfsSync(SHARED_MEMORY);
    const memory = Math.min(os.freemem(), process.constrainedMemory() || Infinity);
    return bavail * bsize >= ROOM_FOR_DATA && memory >= 2 * ROOM_FOR_DATA;
  } catch {
    return false;
  }
}
