import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** Where this user's downloads are kept. It may not exist yet. */
export function cacheFolder(): string {
  const { DOCS_TEST_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (DOCS_TEST_CACHE) return path.resolve(DOCS_TEST_CACHE);
  switch (process.platform) {
    case "win32":
      return path.join(LOCALAPPDATA || path.join(os.homedir(), "AppData", "Local"), "docs-test", "Cache");
    case "darwin":
      return path.join(os.homedir(), "Library", "Caches", "docs-test");
    default: {
      const base = XDG_CACHE_HOME && path.isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : undefined;
      return path.join(base ?? path.join(os.homedir(), ".cache"), "docs-test");
    }
  }
}

/** A cache may be shared between users, so each has folders of their own in it. It may not exist yet. */
export function userFolder(name: string): string {
  return path.join(cacheFolder(), `${name}-${process.getuid?.() ?? "user"}`);
}

/** Whether there is such a folder, and no other user can enter it. */
export function isPrivateFolder(folder: string): boolean {
  const stats = fs.lstatSync(folder, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return false;
  return process.platform === "win32" || (stats.uid === process.getuid?.() && !(stats.mode & 0o077));
}
