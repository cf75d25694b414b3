import fs from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { unzipSync } from "fflate";
import { Parser, type ReadEntry } from "tar";
import { MEGABYTE } from "../../limits.js";
import { type ArchiveLimits, ArchiveWriter, archiveBudget, UnsafeArchive } from "./archive-writer.js";
import { isProgram } from "./zip.js";

const ZIP_BATCH_BYTES = 64 * MEGABYTE;

/** Unpacks a `.zip` or a `.tar.gz` into an empty folder, and writes nowhere else. */
export async function unpack(
  archive: string,
  folder: string,
  signal: AbortSignal,
  limits?: ArchiveLimits,
): Promise<void> {
  const writer = new ArchiveWriter(folder, limits);
  await (archive.endsWith(".zip") ? unpackZip(archive, writer, signal, limits) : unpackTar(archive, writer, signal));
  writer.finish();
}

async function unpackTar(archive: string, writer: ArchiveWriter, signal: AbortSignal): Promise<void> {
  let failure: unknown;
  let open: number | undefined;
  const close = (): void => {
    if (open !== undefined) fs.closeSync(open);
    open = undefined;
  };
  const unlessFailed = (action: () => void): void => {
    try {
      if (failure === undefined) action();
    } catch (error) {
      failure = error;
    }
  };
  const take = (entry: ReadEntry): void => {
    const { type, path: name, linkpath = "", size, mode = 0 } = entry;
    if (type === "Directory") writer.folder(name);
    else if (type === "SymbolicLink" || type === "Link")
      writer.link(name, linkpath, type === "Link" ? "hard" : "symbolic");
    else if (type === "File" || type === "OldFile" || type === "ContiguousFile") {
      const descriptor = writer.file(name, size, (mode & 0o100) !== 0);
      open = descriptor;
      entry.on("end", close).on("data", (chunk) => unlessFailed(() => fs.writeFileSync(descriptor, chunk)));
    } else throw new UnsafeArchive(`${JSON.stringify(name)} is neither a file, a folder nor a link`);
  };
  const parser = new Parser({
    strict: true,
    onReadEntry(entry) {
      unlessFailed(() => take(entry));
      entry.resume();
    },
  });
  parser.on("ignoredEntry", (entry: ReadEntry) => unlessFailed(() => take(entry)));
  parser.on("error", (error: unknown) => {
    failure ??= error;
  });
  try {
    // The parser does all its work within `write`, since each entry is read at once.
    for await (const chunk of fs.createReadStream(archive, { signal })) {
      parser.write(chunk);
      if (failure !== undefined) throw failure;
    }
    parser.end();
    if (failure !== undefined) throw failure;
  } finally {
    close();
  }
}

/** In batches, since all of a server would not fit in memory beside its zip. */
async function unpackZip(archive: string, writer: ArchiveWriter, signal: AbortSignal, limits?: ArchiveLimits) {
  const zip = fs.readFileSync(archive);
  const admit = archiveBudget(limits);
  const batchOf = new Map<string, number>();
  let bytes = 0;
  unzipSync(zip, {
    filter({ name, originalSize }) {
      admit(name, originalSize);
      if (!name.endsWith("/")) batchOf.set(name, Math.floor(bytes / ZIP_BATCH_BYTES));
      bytes += originalSize;
      return false;
    },
  });
  for (const batch of new Set(batchOf.values())) {
    await nextTurn(undefined, { signal });
    for (const [name, content] of Object.entries(
      unzipSync(zip, { filter: ({ name }) => batchOf.get(name) === batch }),
    )) {
      const descriptor = writer.file(name, content.length, isProgram(name));
      try {
        fs.writeFileSync(descriptor, content);
      } finally {
        fs.closeSync(descriptor);
      }
    }
  }
}
