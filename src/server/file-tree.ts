import fs from "node:fs";
import path from "node:path";

/** Every file under `folder`, relative to it with forward slashes. Links are followed, and dead ones left out. */
export function filesIn(folder: string, above: readonly string[] = []): string[] {
  const real = fs.realpathSync(folder);
  if (above.includes(real)) return [];
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const child = path.join(folder, entry.name);
    const kind = entry.isSymbolicLink() ? fs.statSync(child, { throwIfNoEntry: false }) : entry;
    if (kind?.isDirectory()) return filesIn(child, [...above, real]).map((file) => `${entry.name}/${file}`);
    return kind?.isFile() ? [entry.name] : [];
  });
}

/** The names in `folder`, sorted; none if there is no such folder. */
export function namesIn(folder: string): string[] {
  return fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder).sort() : [];
}

export interface FileContent {
  readonly bytes: Uint8Array;
  readonly executable?: boolean;
}

/** Files in memory, by relative path with forward slashes. */
export type FileTree = ReadonlyMap<string, FileContent>;

export function readTree(folder: string, wanted: (file: string) => boolean = () => true): FileTree {
  const files = filesIn(folder).filter(wanted);
  return new Map(files.map((file) => [file, { bytes: fs.readFileSync(path.join(folder, file)) }]));
}

/** Whatever the umask, all can read the files: the server may be another user, and a folder above keeps others out. */
export function writeTree(folder: string, tree: FileTree): void {
  makeFolder(folder);
  for (const [name, { bytes, executable }] of tree) {
    const file = path.join(folder, name);
    makeFolder(path.dirname(file));
    // The old file may be a hard link into the cache or someone's server.
    fs.rmSync(file, { force: true });
    fs.writeFileSync(file, bytes);
    fs.chmodSync(file, executable ? 0o755 : 0o644);
  }
}

/** Makes a folder, and any above it, that all can enter. One that exists is left as it is. */
export function makeFolder(folder: string): void {
  if (fs.existsSync(folder)) return;
  makeFolder(path.dirname(folder));
  fs.mkdirSync(folder);
  fs.chmodSync(folder, 0o755);
}

export function textFile(text: string): FileContent {
  return { bytes: Buffer.from(text) };
}

export function textOf(file: FileContent | undefined): string {
  return file ? Buffer.from(file.bytes).toString("utf8") : "";
}
