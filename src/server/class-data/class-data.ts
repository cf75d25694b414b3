import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { cacheFolder } from "../download/cache.js";
import { cachedEntry, cacheEntry, isBeingFilled } from "../download/cache-entry.js";
import { ownScript } from "../process/own-script.js";
import {
  type ArchiveSubject,
  type ClassArchive,
  cachedArchive,
  entriesOf,
  RECORDING_FILES,
  RECORDING_MS,
  type RecordingFacts,
  recordingFlags,
} from "./class-archive.js";

/** Of the jobs of one run, one is enough. */
const archivesInHand = new Set<string>();

/**
 * One server's part in the class-data archive. No run waits for an archive: the first server notes which classes it
 * loads, and a process in the background has the JVM make the archive for later ones. A server runs without it too,
 * so whatever goes wrong here is only left for another time.
 */
export class ClassData {
  readonly archive?: ClassArchive;
  readonly #entries: ReturnType<typeof entriesOf>;
  #isRecording = false;
  #recorded: { readonly logs: string; readonly facts: RecordingFacts } | undefined;
  #finished: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly subject: ArchiveSubject) {
    this.#entries = entriesOf(subject);
    const cached = cachedArchive(this.#entries.archive);
    if (cached !== "none") this.archive = cached;
    if (cached !== undefined || archivesInHand.has(this.#entries.archive)) return;
    this.#isRecording = cachedEntry(this.#entries.recording) === undefined;
    if (this.#isRecording) archivesInHand.add(this.#entries.archive);
    // The process of an earlier run may have been ended early, as at the end of a CI job.
    else this.#makeInBackground();
  }

  /** For the first node, whose JVM runs in `home`. */
  recordingFlags(home: string, logs: string): string[] {
    if (!this.#isRecording) return [];
    // Relative, since -Xlog takes the colon of a Windows path for a separator.
    return recordingFlags((name) => path.relative(home, path.join(logs, name)));
  }

  /** The server is ready, and has had no request of a page. */
  started(home: string, logs: string): void {
    const started = fs.statSync(path.join(logs, RECORDING_FILES.log), { throwIfNoEntry: false })?.size;
    if (started === undefined) return;
    this.#recorded = { logs, facts: { home, started } };
    this.#timer = setTimeout(() => void this.finish(), RECORDING_MS).unref();
  }

  /** Call it before the server's folders go. Safe to call twice; never rejects. */
  finish(): Promise<void> {
    clearTimeout(this.#timer);
    this.#finished ??= this.#saveRecording()
      .catch(() => {})
      .finally(() => this.#isRecording && archivesInHand.delete(this.#entries.archive));
    return this.#finished;
  }

  async #saveRecording(): Promise<void> {
    if (this.#recorded === undefined || cachedEntry(this.#entries.archive) !== undefined) return;
    const { logs, facts } = this.#recorded;
    const waiting = { observer: { progress: () => {}, log: () => {} }, signal: AbortSignal.timeout(1000) };
    await cacheEntry(this.#entries.recording, waiting, async (folder) => {
      for (const name of [RECORDING_FILES.log, RECORDING_FILES.hints]) {
        fs.copyFileSync(path.join(logs, name), path.join(folder, name));
      }
      fs.writeFileSync(path.join(folder, RECORDING_FILES.facts), JSON.stringify(facts));
    });
    this.#makeInBackground();
  }

  #makeInBackground(): void {
    if (isBeingFilled(this.#entries.archive)) return;
    // It must hold neither this command's working folder, nor its output, nor its credentials.
    const child = spawn(
      process.execPath,
      [...ownScript("archive-main", import.meta.url), JSON.stringify(this.subject)],
      {
        cwd: path.parse(cacheFolder()).root,
        env: { DOCS_TEST_CACHE: cacheFolder(), SystemRoot: process.env.SystemRoot },
        detached: true,
        windowsHide: true,
        stdio: "ignore",
      },
    );
    child.on("error", () => {}).unref();
  }
}
