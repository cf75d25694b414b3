import fs from "node:fs";
import path from "node:path";
import { RECORDING_FILES, type RecordingFacts } from "./class-archive.js";
import { classList, loadedClasses } from "./class-list.js";

/** What a server's JVM wrote of the classes that it loaded. */
export interface Recording extends RecordingFacts {
  readonly log: Buffer;
  readonly hints: string;
}

export function readRecording(folder: string): Recording {
  const read = (name: string): Buffer => fs.readFileSync(path.join(folder, name));
  const facts: RecordingFacts = JSON.parse(read(RECORDING_FILES.facts).toString());
  return { ...facts, log: read(RECORDING_FILES.log), hints: read(RECORDING_FILES.hints).toString() };
}

/**
 * The best list comes first: the JVM may refuse a module's class, and then the whole list. `paths` are those of the
 * system that the server ran on.
 */
export function dumpLists(
  { log, hints, home, started }: Recording,
  isInstalled: (jar: string) => boolean,
  paths = path,
): { jars: string[]; lists: string[] } {
  const classes = loadedClasses(log.toString(), home, paths);
  // The JVM looks at a jar's file when it takes the jar's first class from an archive, with the rights of the caller.
  // A script has none, so the archive covers only the jars that the server has used before any script can run.
  const early = loadedClasses(log.subarray(0, started).toString(), home, paths);
  const jars = [...new Set(early.flatMap(({ place, jar }) => (place === "lib" && jar) || []))].sort();
  const modules = new Set(classes.flatMap(({ place, jar }) => (place === "module" && jar) || []));
  const installed = [...modules].filter(isInstalled);
  return { jars, lists: [[...jars, ...installed], jars].map((all) => classList(classes, new Set(all), hints)) };
}
