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
