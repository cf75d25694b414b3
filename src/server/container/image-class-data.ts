import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { hasFeaturesOf } from "../../api/version.js";
import { digest } from "../../text/digest.js";
import {
  ARCHIVE_FILES,
  dumpFlags,
  RECORDING_FILES,
  RECORDING_MS,
  recordingFlags,
} from "../class-data/class-archive.js";
import { dumpLists, readRecording } from "../class-data/recording.js";
import { cachedEntry, cacheEntry, type Waiting } from "../download/cache-entry.js";
import { type FileContent, type FileTree, textFile, writeTree } from "../file-tree.js";
import type { AttachedContainer } from "./attached-container.js";
import type { ServerImage } from "./image.js";

/** What a node's container gets beside its own. */
export interface Additions {
  readonly flags: readonly string[];
  /** By absolute path. */
  readonly files: FileTree;
}

const NOTHING: Additions = { flags: [], files: new Map() };
/** Files are copied in before a container has its /dev/shm, which is the one place that any user can write to. */
const [GIVEN, MADE] = ["/opt/docs-test", "/dev/shm"];
const DUMP_MS = 60_000;
/** The JVM's own ways to refuse a list. Any other end may be the machine's doing, and is not remembered. */
const REFUSALS = [1, 134];

/** Of the jobs of one run, one is enough. */
const inHand = new Set<string>();

/**
 * One cluster's part in the class-data archive of its image. The first notes which classes it loads. The second has
 * the JVM make the archive while the server starts, so that no container outlives its run. Later ones use it. A
 * server runs without it too, so whatever goes wrong here is only left for another time.
 */
export class ImageClassData {
  #step: "nothing" | "record" | "dump" | "use" = "nothing";
  #additions = NOTHING;
  #dumping: Promise<unknown> | undefined;
  #save: (() => Promise<unknown>) | undefined;
  #saved: Promise<unknown> | undefined;
  #timer: NodeJS.Timeout | undefined;
  readonly #flags: readonly string[];
  readonly #entry: string;

  /** `serverFlags` are all that the server's JVM gets, and `plugins` the names of the added ones. */
  constructor(
    private readonly image: ServerImage,
    serverFlags: readonly string[],
    plugins: readonly string[],
  ) {
    const { server, java = 0, details, libraries } = image;
    // From 8.3 on, the server's classes are in Java modules.
    const flags = hasFeaturesOf(server, "8.3") ? undefined : dumpFlags(serverFlags, java);
    this.#flags = flags ?? [];
    // The same layers may get another id, as when an image is built again.
    const fit = digest(JSON.stringify([details.RootFS.Layers, libraries, flags, plugins]));
    this.#entry = `image-class-data-1/${server.product}-${server.version}-${fit}`;
    try {
      if (flags) this.#chooseStep();
    } catch {
      this.#step = "nothing";
    }
    if (this.#step === "record" || this.#step === "dump") inHand.add(this.#entry);
  }

  additionsFor(node: number): Additions {
    return node === 0 || this.#step === "use" ? this.#additions : NOTHING;
  }

  /** The first node's container has started, and its server has not yet. */
  launched(container: AttachedContainer): void {
    if (this.#step === "dump") this.#dumping = this.#dump(container).catch(() => {});
  }

  /** The server is ready, and has had no request of a page. Never rejects. */
  async started(container: AttachedContainer, { observer, signal }: Waiting): Promise<void> {
    if (this.#dumping) observer.progress("Making a class-data archive, once, so that this image starts faster");
    const limit = AbortSignal.any([signal, AbortSignal.timeout(DUMP_MS)]);
    if (this.#dumping && !limit.aborted) await Promise.race([this.#dumping, once(limit, "abort")]);
    if (this.#step !== "record") return;
    const early = await container.read(`${MADE}/${RECORDING_FILES.log}`).catch(() => undefined);
    if (!early) return;
    this.#save = () => this.#saveRecording(container, early.length);
    this.#timer = setTimeout(() => void this.finish(), RECORDING_MS).unref();
  }

  /** Call it before the containers go. Safe to call twice; never rejects. */
  async finish(): Promise<void> {
    clearTimeout(this.#timer);
    this.#saved ??= this.#save?.().catch(() => {});
    await this.#saved;
    if (this.#step === "record" || this.#step === "dump") inHand.delete(this.#entry);
    this.#step = "nothing";
  }

  #chooseStep(): void {
    const made = cachedEntry(this.#entry);
    const file = made && path.join(made, ARCHIVE_FILES.archive);
    if (file && fs.existsSync(file)) {
      const inside = `${GIVEN}/${ARCHIVE_FILES.archive}`;
      const files = new Map([[inside, { bytes: fs.readFileSync(file) }]]);
      [this.#step, this.#additions] = ["use", { flags: ["-Xshare:auto", `-XX:SharedArchiveFile=${inside}`], files }];
    }
    if (made || inHand.has(this.#entry)) return;
    const recording = cachedEntry(`${this.#entry}.recording`);
    if (recording === undefined) {
      [this.#step, this.#additions] = ["record", { ...NOTHING, flags: recordingFlags((name) => `${MADE}/${name}`) }];
      return;
    }
    const { lists } = dumpLists(readRecording(recording), () => true, path.posix);
    const files = new Map(lists.map((list, index): [string, FileContent] => [`${GIVEN}/${index}.txt`, textFile(list)]));
    [this.#step, this.#additions] = ["dump", { flags: [], files }];
  }

  async #saveRecording(container: AttachedContainer, started: number): Promise<void> {
    const read = async (name: string): Promise<[string, FileContent]> => [
      name,
      { bytes: await container.read(`${MADE}/${name}`) },
    ];
    const files = new Map(await Promise.all([RECORDING_FILES.log, RECORDING_FILES.hints].map(read)));
    files.set(RECORDING_FILES.facts, textFile(JSON.stringify({ home: this.image.home, started })));
    await store(`${this.#entry}.recording`, files);
  }

  /** An entry without an archive says that this JVM makes none. */
  async #dump(container: AttachedContainer): Promise<void> {
    const { home } = this.image;
    const made = `${MADE}/${ARCHIVE_FILES.archive}`;
    const files = new Map<string, FileContent>();
    for (const list of this.#additions.files.keys()) {
      const dump = ["-Xshare:dump", `-XX:SharedClassListFile=${list}`, `-XX:SharedArchiveFile=${made}`];
      // The class path is the one that the server's script gives.
      const java = [`${home}/jdk/bin/java`, ...this.#flags, ...dump, "-XX:ErrorFile=/dev/null", "-cp", `${home}/lib/*`];
      const { code } = await container.run(java, home);
      if (REFUSALS.includes(code)) continue;
      if (code !== 0) return;
      files.set(ARCHIVE_FILES.archive, { bytes: await container.read(made) });
      break;
    }
    await store(this.#entry, files);
    const recording = cachedEntry(`${this.#entry}.recording`);
    if (recording) fs.rmSync(recording, { recursive: true, force: true });
  }
}

function store(entry: string, files: FileTree): Promise<string> {
  const waiting = { observer: { progress: () => {}, log: () => {} }, signal: AbortSignal.timeout(1000) };
  return cacheEntry(entry, waiting, async (folder) => writeTree(folder, files));
}
