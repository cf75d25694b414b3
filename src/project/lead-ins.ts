import type { Inclusion } from "../extract/book.js";
import { INCLUDE } from "../extract/outline.js";
import { markupOf, type Snippet } from "../extract/snippet.js";
import { LIMITS } from "../limits.js";
import { modifiersOf, readModifiers } from "../plan/modifiers.js";
import { markedRole } from "../plan/roles.js";
import { examplesOf } from "../plan/shown-requests.js";
import { type Problem, problemAt } from "../text/problem.js";
import { lastAtMost, placeOfLine } from "../text/source-file.js";
import type { PageReader, ReadPage } from "./read-page.js";

export interface LeadIns {
  /** For a snippet, the snippets of other files that it carries on from, in the order in which they run. */
  readonly leadIns: ReadonlyMap<Snippet, readonly Snippet[]>;
  readonly warnings: readonly Problem[];
}

interface BookPage extends ReadPage {
  readonly path: string;
}

/** A request, and the page that it stands in. */
interface Found {
  readonly snippet: Snippet;
  readonly page: BookPage;
}

const isContinued = ({ directives }: Snippet): boolean =>
  modifiersOf(readModifiers(directives, []), "continued").length > 0;
const isFixture = (snippet: Snippet): boolean => markedRole(snippet) === "setup" || markedRole(snippet) === "teardown";

/** To a reader, the files of a book are one text. This finds what a page's results and `continued` snippets follow there. */
export class LeadInFinder {
  private readonly pages = new Map<string, Promise<BookPage | undefined>>();
  private readonly inclusions = new Map<string, readonly Inclusion[]>();

  /** `dependencies` collects each file that is looked at. */
  constructor(
    private readonly reader: PageReader,
    private readonly dependencies: Set<string>,
  ) {}

  async find(page: BookPage): Promise<LeadIns> {
    const leadIns = new Map<Snippet, readonly Snippet[]>();
    const warnings: Problem[] = [];
    if (markupOf(page.path) !== "asciidoc") return { leadIns, warnings };
    const includeLines = page.outline.filter(({ text }) => INCLUDE.test(text)).map(({ line }) => line);
    let previous: Snippet | undefined;
    for (const snippet of page.snippets.filter(markedRole)) {
      const after = previous?.line ?? 0;
      const includeLine =
        includeLines[lastAtMost(includeLines.length, (index) => includeLines[index] ?? 0, snippet.line)] ?? 0;
      const mayFollowOther = !previous || (after < includeLine && includeLine < snippet.line);
      const followsOwn = previous !== undefined && !isFixture(previous);
      previous = snippet;
      if (
        !mayFollowOther ||
        !(markedRole(snippet) === "result" || (markedRole(snippet) === "test" && isContinued(snippet)))
      )
        continue;
      if (after === 0 && markedRole(snippet) === "result" && showsRequestAbove(page, snippet)) continue;
      const chain: Found[] = [];
      const earlier = after > 0 ? this.between(page, after, snippet.line, new Set()) : this.before(page, snippet.line);
      for await (const found of earlier) if (chain.push(found) && !isContinued(found.snippet)) break;
      const first = chain.at(-1);
      const startsAnew = first !== undefined && !isContinued(first.snippet);
      const requests = chain.map((found) => found.snippet).reverse();
      if (startsAnew && followsOwn) warnings.push(unfollowedInclude(snippet, first.snippet));
      else if (startsAnew)
        leadIns.set(snippet, [...(first.page === page ? [] : first.page.snippets.filter(isFixture)), ...requests]);
      else if (first && followsOwn) leadIns.set(snippet, requests);
    }
    return { leadIns, warnings };
  }

  /** The requests above a line of a page, nearest first, up to the start of its book. */
  private async *before(start: BookPage, startLine: number): AsyncGenerator<Found> {
    const seen = new Set<string>();
    let [page, line]: [BookPage | undefined, number] = [start, startLine];
    while (page && !seen.has(page.path)) {
      seen.add(page.path);
      const inclusion = this.reader.books.includerOf(page.path);
      yield* this.between(page, 0, line, seen);
      [page, line] = [inclusion && (await this.page(inclusion.from)), inclusion?.line ?? 0];
    }
  }

  /** The requests between two lines of a page, nearest first, with those of the files that it includes there. */
  private async *between(
    page: BookPage,
    after: number,
    before: number,
    seen: Set<string>,
    isTaken = (_: number) => true,
  ): AsyncGenerator<Found> {
    const items = [...page.snippets.filter((snippet) => markedRole(snippet) === "test"), ...this.inclusionsIn(page)]
      .filter(({ line }) => after < line && line < before && isTaken(line))
      .sort((a, b) => b.line - a.line);
    for (const item of items) {
      if ("source" in item) {
        yield { snippet: item, page };
        continue;
      }
      const part = item.attributes.includes("=") ? `${item.file}\n${item.attributes}` : item.file;
      const included = seen.has(part) || seen.size > LIMITS.includesPerSnippet ? undefined : await this.page(item.file);
      seen.add(part);
      if (included) yield* this.between(included, 0, Number.POSITIVE_INFINITY, seen, this.reader.books.takenBy(item));
    }
  }

  private inclusionsIn({ path, outline }: BookPage): readonly Inclusion[] {
    const inclusions = this.inclusions.get(path) ?? this.reader.books.inclusionsIn(path, outline, this.dependencies);
    this.inclusions.set(path, inclusions);
    return inclusions;
  }

  private page(path: string): Promise<BookPage | undefined> {
    const page = this.pages.get(path) ?? this.read(path);
    this.pages.set(path, page);
    return page;
  }

  private async read(path: string): Promise<BookPage | undefined> {
    this.dependencies.add(path);
    const source = this.reader.books.source(path);
    return source && { ...(await this.reader.read(source, this.dependencies)), path };
  }
}

/** A result answers a request that stands above it on its own page, even one that is no test. */
function showsRequestAbove(page: BookPage, result: Snippet): boolean {
  return examplesOf(page).some(({ at, request, snippet }) => request && !snippet?.hidden && at.line < result.line);
}

function unfollowedInclude(snippet: Snippet, included: Snippet): Problem {
  const message = `this block is tested after the one above it in this file. But a reader sees the request in ${included.source.name}:${included.line} between them, and docs-test does not follow that include. Move the include, or the block.`;
  return problemAt(placeOfLine(snippet.source, snippet.line), "unfollowed-include", message);
}
