import type { Config } from "../config/config.js";
import { Budget } from "../text/budget.js";
import type { MappedText } from "../text/mapped-text.js";
import { type Problem, ProblemError, problemAt } from "../text/problem.js";
import { type Place, placeOfLine } from "../text/source-file.js";
import { ATTRIBUTE_REFERENCE, AttributeScope } from "./asciidoctor.js";
import type { Surroundings } from "./book.js";
import { Includer } from "./includes.js";
import { type Filling, type Resolution, type Site, withValues } from "./site-page.js";
import type { Snippet } from "./snippet.js";

/** Resolves includes and attributes in those snippets of one AsciiDoc page that are `wanted`. */
export async function resolveSnippets(
  all: readonly Snippet[],
  wanted: ReadonlySet<Snippet>,
  surroundings: () => Pick<Surroundings, "locked" | "entries">,
  { config, files, dependencies }: Site,
): Promise<Resolution> {
  const snippets: Snippet[] = [];
  const errors: Problem[] = [];
  let scopes: { readonly shown: PageScope; readonly alone: PageScope } | undefined;
  const budget = new Budget();
  const spendTime = budget.stopwatch();
  for (const snippet of all) {
    const at = placeOfLine(snippet.source, snippet.line);
    spendTime(at);
    try {
      if (!wanted.has(snippet)) {
        snippets.push(snippet);
        continue;
      }
      scopes ??= await scopesOf(surroundings(), config);
      const [shown, alone] = [await scopes.shown.at(at), await scopes.alone.at(at)];
      const included = await new Includer(files, shown, dependencies, spendTime).expand(snippet.content);
      const filled = (scope: AttributeScope): MappedText =>
        snippet.wantsAttributes ? withValues(included, attributesIn(included, scope, config)) : included;
      const content = filled(shown);
      budget.spend(at, "characters", content.text.length);
      // Digests are of the page as it stands alone, so that a change to its book makes no known failure a new one.
      const own = filled(alone).text;
      const digested = own === snippet.content.text ? (snippet.digested ?? own) : own.replace(/<\d+>/g, "");
      snippets.push({ ...snippet, content, digested });
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      const problem = problemAt(error.at, error.code, error.message);
      errors.push(problem);
      snippets.push({ ...snippet, problem });
    }
  }
  return { snippets, errors };
}

async function scopesOf(
  { locked, entries }: Pick<Surroundings, "locked" | "entries">,
  config: Config,
): Promise<{ shown: PageScope; alone: PageScope }> {
  return {
    shown: new PageScope(await AttributeScope.create(locked), entries),
    alone: new PageScope(
      await AttributeScope.create(config.attributes),
      entries.filter(({ isForeign }) => !isForeign),
    ),
  };
}

/** Takes in the entries of a page as its snippets come up, from the top down. */
class PageScope {
  private next = 0;

  constructor(
    private readonly scope: AttributeScope,
    private readonly entries: Surroundings["entries"],
  ) {}

  async at(place: Place): Promise<AttributeScope> {
    // Those from before the page go in apart, so that a conditional which is still open there hides none of its own.
    for (const before of [1, place.line]) {
      const first = this.next;
      while ((this.entries[this.next]?.line ?? before) < before) this.next++;
      if (this.next > first)
        await this.scope.define(
          this.entries.slice(first, this.next).map(({ text }) => text),
          place,
        );
    }
    return this.scope;
  }
}

function* attributesIn(content: MappedText, scope: AttributeScope, config: Config): Generator<Filling> {
  for (const { 0: reference, index } of content.text.matchAll(ATTRIBUTE_REFERENCE)) {
    const text = Object.hasOwn(config.substitutions, reference.slice(1, -1)) ? reference : scope.resolve(reference);
    if (text !== reference) yield { start: index, end: index + reference.length, text };
  }
}
