import fs from "node:fs";
import path from "node:path";

/** As many as Linux follows. */
const MOST_LINKS = 40;

interface Trail {
  /** Where the path leads. The file need not exist. */
  readonly real: string;
  /** Every folder, link and file on the way there, each in its real folder. */
  readonly stops: readonly string[];
}

/** Follows paths through their symbolic links. It remembers what it saw, so it serves one look at the disk. */
export class Links {
  private readonly trails = new Map<string, Trail>();

  /** `file` is absolute. */
  follow(file: string, followed = 0): Trail {
    const trail = this.trails.get(file) ?? this.trailOf(file, followed);
    this.trails.set(file, trail);
    return trail;
  }

  /** The name that git has for a file: a link stands for itself, and not for what it leads to. */
  inRealFolder(file: string): string {
    return path.join(this.follow(path.dirname(file)).real, path.basename(file));
  }

  /** The links in a folder and, through them, in other folders. */
  under(folder: string, seen = new Set<string>()): string[] {
    const { real } = this.follow(folder);
    if (seen.has(real) || !attempt(() => fs.statSync(real).isDirectory())) return [];
    seen.add(real);
    return (attempt(() => fs.readdirSync(real, { withFileTypes: true })) ?? [])
      .filter((entry) => !entry.isFile())
      .flatMap((entry) => {
        const file = path.join(real, entry.name);
        return [...(entry.isSymbolicLink() ? [file] : []), ...this.under(file, seen)];
      });
  }

  private trailOf(file: string, followed: number): Trail {
    if (path.dirname(file) === file) return { real: file, stops: [] };
    const folder = this.follow(path.dirname(file), followed);
    const own = path.join(folder.real, path.basename(file));
    const isLink =
      followed < MOST_LINKS && attempt(() => fs.lstatSync(own, { throwIfNoEntry: false })?.isSymbolicLink());
    const onward = isLink ? this.follow(path.resolve(folder.real, fs.readlinkSync(own)), followed + 1) : undefined;
    return { real: onward?.real ?? own, stops: [...new Set([...folder.stops, own, ...(onward?.stops ?? [])])] };
  }
}

/** What cannot be looked at leads nowhere. Whoever reads it reports that. */
function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
