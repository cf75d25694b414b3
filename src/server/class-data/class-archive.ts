import fs from "node:fs";
import path from "node:path";
import { digest } from "../../text/digest.js";
import { cachedEntry } from "../download/cache-entry.js";
import { namesIn } from "../file-tree.js";

/** What an archive fits. The JVM checks this too, and runs without an archive that does not fit. */
export interface ArchiveSubject {
  /** For people who look into the cache. */
  readonly label: string;
  /** The unpacked server. */
  readonly home: string;
  /** The JDK's `bin/java`. */
  readonly java: string;
  /** Those of the server's flags that the JVM must also have when it makes the archive. */
  readonly flags: readonly string[];
}

/** The server's own classes, parsed and verified by the JVM, in a file that it maps into memory. */
export interface ClassArchive {
  readonly file: string;
  /** The jars of `lib` that it covers. The class path must start with them. */
  readonly jars: readonly string[];
}

/** Of the server whose JVM wrote the log. */
export interface RecordingFacts {
  readonly home: string;
  /** The length of the log when it had started. */
  readonly started: number;
}

/** Goes up when the same recording gives another archive. */
const FORMAT = 1;

export const RECORDING_FILES = { log: "loaded-classes.log", hints: "loaded-classes.txt", facts: "facts.json" } as const;
export const ARCHIVE_FILES = { archive: "classes.jsa", jars: "jars.txt" } as const;

/** By then a server has loaded the classes that most pages need. */
export const RECORDING_MS = 15_000;

/** An archive holds objects and class pointers as these lay them out, and the classes of these modules. */
const SHAPES_ARCHIVE =
  /^-(Xm[sx]|Xbootclasspath\/a:|XX:[+-]Use(\w+GC|Compressed\w+|CompactObjectHeaders)$|-add-(modules|opens)=)/;

/** Java 17 crashes when an agent or the flight recorder looks at an archived class. */
const CLASHES = /^-(javaagent|agent|XX:StartFlightRecording|Xshare|XX:SharedArchiveFile|XX:AOT)/;

/** The flags to make an archive with, for a server that has these. Nothing, if its JVM could not use one. */
export function dumpFlags(serverFlags: readonly string[], java: number): string[] | undefined {
  if (java < 11 || serverFlags.some((flag) => CLASHES.test(flag))) return undefined;
  return ["-XX:-UsePerfData", ...serverFlags.filter((flag) => SHAPES_ARCHIVE.test(flag))];
}

/** `place` gives the path that the JVM writes a file of the recording to. */
export function recordingFlags(place: (name: string) => string): string[] {
  return [
    `-Xlog:class+load=debug:file=${place(RECORDING_FILES.log)}:tid:filecount=0`,
    `-XX:DumpLoadedClassList=${place(RECORDING_FILES.hints)}`,
  ];
}

/** The names of the cache's entries. A recording is kept only until the archive is made. */
export function entriesOf({ label, home, java, flags }: ArchiveSubject): { recording: string; archive: string } {
  const jvm = ["release", "lib/modules", "lib/server/libjvm.so", "lib/server/libjvm.dylib", "bin/server/jvm.dll"];
  const sizes = jvm.map((file) => fs.statSync(path.join(java, "../..", file), { throwIfNoEntry: false })?.size);
  // The JVM drops an archive whose jars have another time, and copying a cache may change times.
  const jars = namesIn(path.join(home, "lib")).flatMap((name) => {
    const stat = name.endsWith(".jar") && fs.statSync(path.join(home, "lib", name));
    return stat ? [[name, stat.size, Math.floor(stat.mtimeMs / 1000)]] : [];
  });
  const fit = digest(JSON.stringify([process.arch, sizes, jars, namesIn(path.join(home, "modules")), flags]));
  const archive = `class-data-${FORMAT}/${label}-${fit}`;
  return { archive, recording: `${archive}.recording` };
}

/** "none": the JDK has tried, and makes none of this server. */
export function cachedArchive(name: string): ClassArchive | "none" | undefined {
  const entry = cachedEntry(name);
  if (entry === undefined) return undefined;
  const file = path.join(entry, ARCHIVE_FILES.archive);
  if (!fs.existsSync(file)) return "none";
  return { file, jars: fs.readFileSync(path.join(entry, ARCHIVE_FILES.jars), "utf8").split("\n") };
}
