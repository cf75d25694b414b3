import fs from "node:fs";
import path from "node:path";
import ignore, { type Ignore } from "ignore";
import picomatch from "picomatch";
import type { Config } from "../config/config.js";
import { codeOf, UsageError } from "../errors.js";
import { compareText } from "../text/problem.js";
import { isInside, nameWithin } from "../text/read-file.js";

export interface DocsFile {
  /** Absolute. */
  readonly path: string;
  readonly name: string;
  readonly kind: "page" | "suite";
}

const PAGE_EXTENSION = /\.(asciidoc|adoc|asc|md|markdown|mdx)$/i;

/** Which files are pages and suites, by the configuration's globs and the `.gitignore` files under the docs root. */
export class FileFinder {
  private readonly isPage: picomatch.Matcher;
  private readonly isSuite: picomatch.Matcher;
  private readonly isExcluded: picomatch.Matcher;
  private readonly ignores = new Map<string, Ignore | undefined>();
  /** The folders that the globs start in. */
  readonly bases: readonly string[];

  constructor(private readonly config: Config) {
    const normal = (glob: string): string => glob.replace(/^(!?)\.\//, "$1").replace(/\/$/, "");
    const positive = (globs: readonly string[]): string[] => globs.map(normal).filter((glob) => !glob.startsWith("!"));
    const negated = [...config.include, ...config.suites].map(normal).filter((glob) => glob.startsWith("!"));
    const excluded = [...config.exclude.map(normal), ...negated.map((glob) => glob.slice(1))];
    this.isPage = picomatch(positive(config.include), { nocase: true, dot: true });
    this.isSuite = picomatch(positive(config.suites), { nocase: true, dot: true });
    this.isExcluded = picomatch(
      excluded.flatMap((glob) => [glob, `${glob}/**`]),
      { dot: true },
    );
    const bases = positive([...config.include, ...config.suites]).map((glob) =>
      path.resolve(config.root, picomatch.scan(glob).base),
    );
    this.bases = [...new Set(bases)];
  }

  /** Every page and suite, or those under `folder`, in page order. */
  under(folder?: string): DocsFile[] {
    const found = new Map<string, DocsFile>();
    for (const base of this.bases) {
      const start = folder === undefined || isInside(folder, base) ? base : isInside(base, folder) ? folder : undefined;
      const stats = start === undefined ? undefined : fs.statSync(start, { throwIfNoEntry: false });
      if (start === undefined || !stats) continue;
      for (const file of stats.isDirectory() ? this.walk(start) : [start]) {
        const match = this.matching(file);
        if (match) found.set(match.name, match);
      }
    }
    return [...found.values()].sort((a, b) => compareText(a.name, b.name));
  }

  /** A file that the user named. It is a page even where no glob says so, unless the configuration excludes it. */
  named(file: string): DocsFile | undefined {
    const name = nameWithin(this.config.root, file);
    if (this.isExcluded(name)) return undefined;
    if (this.isSuite(name)) return { path: file, name, kind: "suite" };
    return this.isPage(name) || PAGE_EXTENSION.test(name) ? { path: file, name, kind: "page" } : undefined;
  }

  /** Whether a file is left out only because no glob names it. */
  overlooks(file: string): boolean {
    const name = nameWithin(this.config.root, file);
    return !this.isPage(name) && !this.isExcluded(name);
  }

  /** Whether a search does not go into this folder. */
  passesOver(folder: string): boolean {
    const name = nameWithin(this.config.root, folder);
    if (["node_modules", ".git"].includes(path.basename(folder))) return true;
    return name !== "" && (this.isExcluded(name) || this.isIgnored(folder, "/"));
  }

  private matching(file: string): DocsFile | undefined {
    const name = nameWithin(this.config.root, file);
    const kind = this.isSuite(name) ? "suite" : this.isPage(name) ? "page" : undefined;
    return kind && !this.isExcluded(name) && !this.isIgnored(file, "") ? { path: file, name, kind } : undefined;
  }

  /** A link to a folder is not followed: it leads to pages that are found anyway, or out of the docs. */
  private *walk(folder: string): Generator<string> {
    for (const entry of this.entries(folder)) {
      const file = path.join(folder, entry.name);
      if (!entry.isDirectory()) yield file;
      else if (!this.passesOver(file)) yield* this.walk(file);
    }
  }

  private entries(folder: string): fs.Dirent[] {
    try {
      return fs.readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      if (codeOf(error) === "ENOENT") return [];
      throw new UsageError(
        `cannot look for pages in ${folder} (${codeOf(error)}). Make it readable, or add it to "exclude".`,
      );
    }
  }

  private isIgnored(file: string, suffix: "/" | ""): boolean {
    for (let folder = path.dirname(file); isInside(this.config.root, folder); folder = path.dirname(folder)) {
      const verdict = this.ignoreIn(folder)?.test(nameWithin(folder, file) + suffix);
      if (verdict?.ignored || verdict?.unignored) return verdict.ignored;
      if (folder === this.config.root) break;
    }
    return false;
  }

  private ignoreIn(folder: string): Ignore | undefined {
    if (!this.ignores.has(folder)) {
      const file = path.join(folder, ".gitignore");
      const exists = fs.lstatSync(file, { throwIfNoEntry: false })?.isFile();
      this.ignores.set(
        folder,
        exists ? ignore({ ignorecase: false, allowRelativePaths: true }).add(fs.readFileSync(file, "utf8")) : undefined,
      );
    }
    return this.ignores.get(folder);
  }
}
