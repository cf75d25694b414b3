import path from "node:path";
import type { Config } from "../config/config.js";
import { LIMITS } from "../limits.js";
import { collecting } from "../text/problem.js";
import { isInside, readDocsFile } from "../text/read-file.js";
import type { SourceFile } from "../text/source-file.js";
import { antoraAttributes, includedFile } from "./antora.js";
import { extractAsciidoc } from "./asciidoc.js";
import { INCLUDE, lineFilter, type OutlineLine, PlainAttributes } from "./outline.js";
import type { SiteFiles } from "./site-files.js";

/** An `include::` between the blocks of a page. Paths are absolute. */
export interface Inclusion {
  readonly from: string;
  readonly line: number;
  readonly file: string;
  /** The text between its brackets. */
  readonly attributes: string;
}

export interface Entry extends OutlineLine {
  /** It comes from the site or the book, and not from the page or the configuration. */
  readonly isForeign?: boolean;
}

/** What the files around a page do to it. */
export interface Surroundings {
  /** The attributes that no entry can change. */
  readonly locked: Readonly<Record<string, string>>;
  /** The attribute entries and conditionals that bear on it, each by the line of the page that it comes on, or 0. */
  readonly entries: readonly Entry[];
  readonly inclusions: readonly Inclusion[];
}

/** One reading, from the top of a file down through its includes. */
interface Reading {
  readonly attributes: PlainAttributes;
  readonly entries: Entry[];
  /** The files that were opened, in order. */
  readonly files: string[];
  readonly seen: Set<string>;
  readonly onInclusion: (inclusion: Inclusion, depth: number) => void;
}

/** Where a file is first included, and how far the reading of its book had come by then. */
interface Position {
  readonly inclusion: Inclusion;
  readonly reading: Reading;
  readonly entries: number;
  readonly files: number;
}

/** How the AsciiDoc pages include one another. That takes reading them all, so it is found out only when asked. */
export class Books {
  private readonly outlines = new Map<string, readonly OutlineLine[]>();
  private readonly partlyIncluded = new Map<string, SourceFile | undefined>();
  private index?: { readonly positions: ReadonlyMap<string, Position>; readonly includers: readonly string[] };

  constructor(
    private readonly config: Config,
    private readonly files: SiteFiles,
    private readonly allPages: () => readonly string[],
  ) {}

  includerOf(page: string): Inclusion | undefined {
    return this.indexed().positions.get(page)?.inclusion;
  }

  /** `outline` is that of the page. Without `withBook`, what includes the page is left out. Throws a ProblemError. */
  around(page: string, outline: readonly OutlineLine[], dependencies: Set<string>, withBook: boolean): Surroundings {
    const { positions, includers } = withBook ? this.indexed() : { positions: undefined, includers: [] };
    const position = positions?.get(page);
    const inclusions: Inclusion[] = [];
    const { locked, reading } = this.open(page, dependencies, (inclusion, depth) => {
      if (depth === 0) inclusions.push(inclusion);
    });
    for (const { text } of position?.reading.entries.slice(0, position.entries) ?? [])
      take(reading, { line: 0, text, isForeign: true });
    this.read(page, outline, reading, 0);
    // A page that no book includes may have been in one until this change.
    const before = position ? position.reading.files.slice(0, position.files) : includers;
    for (const file of [...before, ...reading.files]) if (file !== page) dependencies.add(file);
    return { locked, entries: reading.entries, inclusions };
  }

  /** The includes between a page's blocks. Those that only its book can resolve are left out unless `withBook`. */
  inclusionsIn(
    page: string,
    outline: readonly OutlineLine[],
    dependencies: Set<string>,
    withBook = true,
  ): readonly Inclusion[] {
    const includes = outline.filter(({ text }) => INCLUDE.test(text));
    if (withBook && includes.some(({ text }) => text.includes("{")))
      return collecting([], () => this.around(page, outline, dependencies, true).inclusions) ?? [];
    const attributes = new PlainAttributes(this.config.attributes);
    return outline.flatMap((item) => {
      attributes.define(item.text);
      return this.inclusion(page, item, attributes, dependencies) ?? [];
    });
  }

  /** Which lines of its file an include takes. */
  takenBy({ file, attributes }: Inclusion): (line: number) => boolean {
    if (!/\b(tags?|lines)\s*=/.test(attributes)) return () => true;
    if (!this.partlyIncluded.has(file)) this.partlyIncluded.set(file, this.source(file));
    const source = this.partlyIncluded.get(file);
    return source ? lineFilter(source, attributes) : () => false;
  }

  /** A file that cannot be read is reported where it is tested, or by the site's own build. */
  source(file: string): SourceFile | undefined {
    return isInside(this.config.root, file) ? collecting([], () => readDocsFile(this.config.root, file)) : undefined;
  }

  private open(
    page: string,
    dependencies: Set<string>,
    onInclusion: Reading["onInclusion"],
  ): { locked: Surroundings["locked"]; reading: Reading } {
    const antora = antoraAttributes(page, this.files, dependencies);
    const locked = { ...antora.locked, ...this.config.attributes };
    const reading = {
      attributes: new PlainAttributes(locked),
      entries: [],
      files: [],
      seen: new Set<string>(),
      onInclusion,
    };
    for (const [name, value] of Object.entries({ docdir: path.dirname(page), ...antora.defaults }))
      take(reading, { line: 0, text: `:${name}: ${value}`, isForeign: true });
    for (const file of this.config.attributeFiles) {
      dependencies.add(file);
      for (const { text } of this.outlineOf(file, true)) if (!INCLUDE.test(text)) take(reading, { line: 0, text });
    }
    return { locked, reading };
  }

  /** `at` is the line of the outermost file that led here. */
  private read(from: string, outline: readonly OutlineLine[], reading: Reading, depth: number, at?: number): void {
    reading.files.push(from);
    for (const { line, text } of outline) {
      if (!INCLUDE.test(text)) take(reading, { line: at ?? line, text, isForeign: depth > 0 });
      const inclusion = this.inclusion(from, { line, text }, reading.attributes, new Set());
      if (!inclusion) continue;
      const { file } = inclusion;
      reading.onInclusion(inclusion, depth);
      // Reading each part once keeps the work in step with the size of the book, however its files include each other.
      const part = `${file}\n${inclusion.attributes}`;
      if (reading.seen.has(part) || depth >= LIMITS.includeDepth) continue;
      reading.seen.add(part);
      const whole = this.outlineOf(file);
      const isTaken = whole.length > 0 ? this.takenBy(inclusion) : () => true;
      this.read(
        file,
        whole.filter((item) => isTaken(item.line)),
        reading,
        depth + 1,
        at ?? line,
      );
    }
  }

  private inclusion(
    from: string,
    { line, text }: OutlineLine,
    attributes: PlainAttributes,
    dependencies: Set<string>,
  ): Inclusion | undefined {
    const [, written, list = ""] = INCLUDE.exec(text) ?? [];
    const target = written && attributes.resolve(written);
    if (!target || /\{|:\/\//.test(target)) return undefined;
    const file = collecting([], () => includedFile(target, from, this.files, dependencies));
    return file && isInside(this.config.root, file)
      ? { from, line, file, attributes: attributes.resolve(list) }
      : undefined;
  }

  private outlineOf(file: string, isConfigured = false): readonly OutlineLine[] {
    let outline = this.outlines.get(file);
    if (outline) return outline;
    const source = isConfigured ? readDocsFile(this.config.root, file) : this.source(file);
    const lines = source && /^(:!?\w|include::|ifn?def::)/m.test(source.text) ? extractAsciidoc(source).outline : [];
    // A slice of a page's text would keep all of it in memory.
    outline = structuredClone(lines);
    this.outlines.set(file, outline);
    return outline;
  }

  private indexed(): NonNullable<typeof this.index> {
    if (this.index) return this.index;
    const positions = new Map<string, Position>();
    const includers = this.allPages().filter((page) => this.outlineOf(page).some(({ text }) => INCLUDE.test(text)));
    const named = new Set(
      includers.flatMap((page) =>
        this.outlineOf(page).flatMap(({ text }) => {
          const target = INCLUDE.exec(text)?.[1];
          return target === undefined ? [] : [path.resolve(path.dirname(page), target)];
        }),
      ),
    );
    // A book's main file comes first: no other names it, and it is near the top of the folders.
    const rank = (page: string): number => (named.has(page) ? 1000 : 0) + page.split(path.sep).length;
    for (const page of includers.toSorted((a, b) => rank(a) - rank(b))) {
      if (positions.has(page)) continue;
      collecting([], () => {
        const { reading } = this.open(page, new Set(), (inclusion) => {
          if (inclusion.file === page || positions.has(inclusion.file)) return;
          positions.set(inclusion.file, {
            inclusion,
            reading,
            entries: reading.entries.length,
            files: reading.files.length,
          });
        });
        this.read(page, this.outlineOf(page), reading, 0);
      });
    }
    this.index = { positions, includers };
    return this.index;
  }
}

function take(reading: Reading, entry: Entry): void {
  reading.attributes.define(entry.text);
  reading.entries.push(entry);
}
