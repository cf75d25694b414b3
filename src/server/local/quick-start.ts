import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { titleOf } from "../../api/product.js";
import { messageOf } from "../../errors.js";
import { cacheEntry, type Waiting } from "../download/cache-entry.js";
import { namesIn, writeTree } from "../file-tree.js";
import type { Installation } from "./installation.js";
import { type Jdk, javacCommand } from "./jdk.js";
import { hasLauncher } from "./node-command.js";

/** Goes up when the shortcuts, or the flags that an archive depends on, change. */
const FORMAT = 3;
/** The JVM drops an archive whose jars have another time, and copying a cache may change times. */
const JAR_TIME = new Date("2020-01-01T00:00:00Z");

/**
 * A folder of files that make a cached server start and work faster when they are laid over its home. It is made
 * once for each server and JDK. A server runs without it too, so a failure to make it is only reported.
 */
export async function quickStartFor(
  installation: Installation,
  jdk: Jdk,
  waiting: Waiting,
): Promise<string | undefined> {
  // A server with a launcher is made of Java modules, which a jar on the class path cannot shadow.
  if (hasLauncher(installation) || !fs.existsSync(javacCommand(jdk.home))) return undefined;
  const { home, server } = installation;
  try {
    fixJarTimes(path.join(home, "lib"));
    const name = `quick-start-${FORMAT}/${server.product}-${server.version}-java-${jdk.major}-${buildOf(jdk)}`;
    const entry = await cacheEntry(name, waiting, async (folder, watchdog) => {
      waiting.observer.progress(`Preparing ${titleOf(server)} to start faster from now on`);
      const [{ shortcutsFor }, { addArchive }] = await Promise.all([
        import("./shortcuts.js"),
        import("./class-archive.js"),
      ]);
      const supervision = { watchdog, signal: waiting.signal };
      writeTree(folder, await shortcutsFor(installation, jdk, supervision));
      fixJarTimes(folder);
      await addArchive(folder, installation, jdk, supervision);
    });
    fixJarTimes(entry);
    return entry;
  } catch (error) {
    waiting.signal.throwIfAborted();
    waiting.observer.progress(`${titleOf(server)} runs without its quick start: ${messageOf(error).split("\n")[0]}`);
    return undefined;
  }
}

function fixJarTimes(folder: string): void {
  for (const jar of namesIn(folder).flatMap((name) => (name.endsWith(".jar") ? [path.join(folder, name)] : []))) {
    if (fs.statSync(jar).mtimeMs !== JAR_TIME.getTime()) fs.utimesSync(jar, JAR_TIME, JAR_TIME);
  }
}

/** An archive fits one build of the JDK only. */
function buildOf({ home }: Jdk): string {
  const files = ["release", "lib/modules", "lib/server/libjvm.so", "lib/server/libjvm.dylib", "bin/server/jvm.dll"];
  const sizes = files.map((file) => fs.statSync(path.join(home, file), { throwIfNoEntry: false })?.size);
  return createHash("sha256").update(`${process.arch} ${sizes}`).digest("hex").slice(0, 8);
}
