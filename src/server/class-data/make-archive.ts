import fs from "node:fs";
import path from "node:path";
import { cachedEntry, cacheEntry, type Waiting } from "../download/cache-entry.js";
import { textFile, writeTree } from "../file-tree.js";
import { runToEnd, type Supervision } from "../process/run-to-end.js";
import { ARCHIVE_FILES, type ArchiveSubject, entriesOf } from "./class-archive.js";
import { dumpLists, readRecording } from "./recording.js";

/** Has the JVM make the archive from the recording in the cache. It runs none of the server's code. */
export async function makeArchive(subject: ArchiveSubject, waiting: Waiting): Promise<void> {
  const entries = entriesOf(subject);
  const recording = cachedEntry(entries.recording);
  if (recording === undefined) return;
  const { jars, lists } = dumpLists(readRecording(recording), (jar) => fs.existsSync(path.join(subject.home, jar)));
  await cacheEntry(entries.archive, waiting, async (folder, watchdog) => {
    for (const list of lists) if (await dump(subject, jars, list, folder, { watchdog, signal: waiting.signal })) return;
  });
  fs.rmSync(recording, { recursive: true, force: true });
}

/** Gives whether `folder` now has an archive. */
async function dump(
  { home, java, flags }: ArchiveSubject,
  jars: readonly string[],
  list: string,
  folder: string,
  supervision: Supervision,
): Promise<boolean> {
  const scratch = supervision.watchdog.temporaryFolder(folder);
  const [listFile, file] = [path.join(scratch, "classes.txt"), path.join(scratch, ARCHIVE_FILES.archive)];
  fs.writeFileSync(listFile, list);
  const args = [
    ...flags,
    "-Xshare:dump",
    `-XX:SharedClassListFile=${listFile}`,
    `-XX:SharedArchiveFile=${file}`,
    `-XX:ErrorFile=${path.join(scratch, "crash.log")}`,
    ...["-cp", jars.join(path.delimiter)],
  ];
  const options = { cwd: home, env: { SystemRoot: process.env.SystemRoot } };
  const { ending, output } = await runToEnd(java, args, options, supervision);
  // These may pass, so they must not be remembered as a JDK that makes no archive.
  const wasKilled = ending.signal !== null && ending.signal !== "SIGABRT";
  if (ending.error || wasKilled || /No space left|insufficient memory/.test(output)) throw new Error(output);
  const isMade = ending.code === 0 && fs.existsSync(file);
  if (isMade) {
    fs.chmodSync(file, 0o644);
    fs.renameSync(file, path.join(folder, ARCHIVE_FILES.archive));
    writeTree(folder, new Map([[ARCHIVE_FILES.jars, textFile(jars.join("\n"))]]));
  }
  fs.rmSync(scratch, { recursive: true });
  return isMade;
}
