import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ClusterError, codeOf } from "../../errors.js";
import { filesIn } from "../file-tree.js";
import { Watchdog } from "../process/watchdog.js";
import type { ServerRequest } from "../server.js";
import { cacheFolder } from "./cache.js";

export type Waiting = Pick<ServerRequest, "observer" | "signal">;

/** Fills `folder`. Its processes and temporary folders belong to `watchdog`. */
export type Fill = (folder: string, watchdog: Watchdog) => Promise<void>;

const MANIFEST = "manifest.json";
const STALE_LOCK_MS = 20_000;

/**
 * The folder of the cache called `name`, filled first if it is missing or damaged. It appears whole or not at all,
 * and only one run fills it at a time.
 */
export async function cacheEntry(name: string, waiting: Waiting, fill: Fill): Promise<string> {
  const entry = path.join(cacheFolder(), name);
  if (isIntact(entry)) return entry;
  try {
    fs.mkdirSync(path.dirname(entry), { recursive: true, mode: 0o700 });
    const unlock = await lock(entry, waiting);
    try {
      if (!isIntact(entry)) await replace(entry, waiting, fill);
    } finally {
      await unlock().catch(() => {});
    }
    return entry;
  } catch (error) {
    const code = codeOf(error);
    if (code !== "EACCES" && code !== "EROFS" && code !== "ENOTDIR") throw error;
    throw new ClusterError(
      `Cannot write to the cache in ${cacheFolder()} (${code}). Set DOCS_TEST_CACHE to a folder that you can write to.`,
    );
  }
}

/** The folder of the cache called `name`, if it is there and whole. */
export function cachedEntry(name: string): string | undefined {
  const entry = path.join(cacheFolder(), name);
  return isIntact(entry) ? entry : undefined;
}

/** Whether a process that is still alive is filling the folder called `name`. */
export function isBeingFilled(name: string): boolean {
  const renewed = fs.statSync(path.join(cacheFolder(), `${name}.lock`), { throwIfNoEntry: false })?.mtimeMs;
  return renewed !== undefined && Date.now() - renewed < STALE_LOCK_MS;
}

async function replace(entry: string, { observer }: Waiting, fill: Fill): Promise<void> {
  if (fs.existsSync(entry)) observer.progress(`${entry} is damaged, so it is made again`);
  const parent = path.dirname(entry);
  const prefix = `${path.basename(entry)}.partial-`;
  // Left by a run that went down together with its watchdog, as in a power cut.
  for (const name of fs.readdirSync(parent)) {
    if (name.startsWith(prefix)) fs.rmSync(path.join(parent, name), { recursive: true, force: true });
  }
  const watchdog = new Watchdog();
  try {
    const partial = watchdog.temporaryFolder(parent, prefix);
    await fill(partial, watchdog);
    const sizes = filesIn(partial).map((file) => [file, fs.statSync(path.join(partial, file)).size]);
    fs.writeFileSync(path.join(partial, MANIFEST), JSON.stringify(Object.fromEntries(sizes)));
    fs.rmSync(entry, { recursive: true, force: true });
    fs.renameSync(partial, entry);
  } finally {
    await watchdog.removeAll();
  }
}

function isIntact(entry: string): boolean {
  try {
    const sizes = Object.entries(JSON.parse(fs.readFileSync(path.join(entry, MANIFEST), "utf8")));
    return sizes.every(([file, size]) => fs.statSync(path.join(entry, file)).size === size);
  } catch {
    return false;
  }
}

async function lock(entry: string, { observer, signal }: Waiting): Promise<() => Promise<void>> {
  const { default: lockfile } = await import("proper-lockfile");
  for (let attempt = 0; ; attempt++) {
    signal.throwIfAborted();
    try {
      // Losing the lock, as after a laptop's sleep, costs at worst a second download.
      return await lockfile.lock(entry, {
        realpath: false,
        stale: STALE_LOCK_MS,
        update: 2000,
        onCompromised: () => {},
      });
    } catch (error) {
      if (codeOf(error) !== "ELOCKED") throw error;
    }
    if (attempt === 0) observer.progress(`Waiting for another job or run that is filling ${entry}`);
    await sleep(100);
  }
}
