import fs from "node:fs";
import path from "node:path";
import { LIMITS, MEGABYTE } from "../../limits.js";
import { makeFolder } from "../file-tree.js";

/** Something in an archive that no vendor would put there. The message follows "because". */
export class UnsafeArchive extends Error {}

export type ArchiveLimits = Readonly<Record<"unpackedBytes" | "archiveEntries" | "archiveDepth", number>>;

const MOST_LINK_HOPS = 8;

/** The parts of an entry's name, without `.`. Throws if it could lead out of the archive's folder on any system. */
function safeParts(name: string): string[] {
  const parts = name.split(/[/\\]/).filter((part) => part !== "" && part !== ".");
  // Windows reads ".. " as "..".
  if (!/^[/\\]|[:\0]/.test(name) && !parts.some((part) => /^\.\.[. ]*$/.test(part))) return parts;
  throw new UnsafeArchive(`the path ${JSON.stringify(name)} points outside it`);
}

/** Counts what an archive says it holds, before any of it is unpacked. */
export function archiveBudget(limits: ArchiveLimits = LIMITS): (name: string, size: number) => string[] {
  let [entries, bytes] = [0, 0];
  return (name, size) => {
    const parts = safeParts(name);
    const over = (limit: string): Error => new UnsafeArchive(`it is over the limit of ${limit}`);
    bytes += size;
    if (++entries > limits.archiveEntries) throw over(`${limits.archiveEntries} files`);
    if (bytes > limits.unpackedBytes) throw over(`${limits.unpackedBytes / MEGABYTE} MB when unpacked`);
    if (parts.length > limits.archiveDepth) throw over(`${limits.archiveDepth} folders within each other`);
    return parts;
  };
}

/** Writes the entries of an archive into an empty folder. Links come last, so that nothing is written through one. */
export class ArchiveWriter {
  readonly #admit: ReturnType<typeof archiveBudget>;
  /** Both ends are relative to the root. */
  readonly #links = new Map<string, string>();

  constructor(
    private readonly root: string,
    limits?: ArchiveLimits,
  ) {
    this.#admit = archiveBudget(limits);
  }

  folder(name: string): void {
    makeFolder(path.join(this.root, ...this.#admit(name, 0)));
  }

  /** Gives the descriptor to write to. Of the archive's mode, only whether it is a program counts. */
  file(name: string, size: number, executable: boolean): number {
    const file = path.join(this.root, ...this.#admit(name, size));
    makeFolder(path.dirname(file));
    const descriptor = fs.openSync(file, "w");
    fs.fchmodSync(descriptor, executable ? 0o755 : 0o644);
    return descriptor;
  }

  /** A hard link's target is named from the root, and a symbolic link's from its own folder. */
  link(name: string, target: string, kind: "hard" | "symbolic"): void {
    const from = this.#admit(name, 0).join("/");
    const to = path.posix.join(kind === "hard" ? "." : path.posix.dirname(from), target.replaceAll("\\", "/"));
    if (/^[/\\]|[:\0]/.test(target) || /^\.\.(\/|$)/.test(to)) {
      throw new UnsafeArchive(`the link ${JSON.stringify(name)} points outside it, to ${JSON.stringify(target)}`);
    }
    makeFolder(path.dirname(path.join(this.root, from)));
    this.#links.set(from, safeParts(to).join("/"));
  }

  /** A link becomes a second name of its file. One that leads to no file is left out: a server needs none such. */
  finish(): void {
    for (const [from, first] of this.#links) {
      let to = first;
      for (let hops = 0; hops < MOST_LINK_HOPS; hops++) to = this.#links.get(to) ?? to;
      const [link, file] = [path.join(this.root, from), path.join(this.root, to)];
      if (!fs.existsSync(file) || !fs.statSync(file).isFile() || fs.existsSync(link)) continue;
      try {
        fs.linkSync(file, link);
      } catch {
        this.#admit(from, fs.statSync(file).size);
        fs.copyFileSync(file, link);
      }
    }
  }
}
