import { dependableGroups } from "./captures.js";
import { worstCaseSteps } from "./cost.js";
import { collectEdits, type Edit, type Range } from "./edits.js";
import { parsePattern } from "./parse-pattern.js";
import { parseReplacement, type Template } from "./parse-replacement.js";
import { PatternError, PatternLimitError, UnsupportedPatternError } from "./pattern-error.js";
import { Searcher } from "./searcher.js";
import type { Syntax } from "./syntax.js";
import { withinTimeLimit } from "./time-limit.js";
import { type Alphabet, alphabetOf } from "./write-set.js";

export type { Edit, Range };
export { PatternError, PatternLimitError };

/** Each method throws a PatternError when it passes a limit, or could not give Java's answer. */
export interface JavaPattern {
  /** Matcher.find(): the first match. */
  find(text: string): Range | undefined;
  /** Matcher.matches(). */
  matches(text: string): boolean;
  /** Matcher.replaceAll(), as edits in order. As in Java, a bad replacement is an error only if there is a match. */
  replacements(text: string, replacement: string): readonly Edit[];
}

const MAX_SOURCE = 100_000;
/** Up to these sizes, work takes a small part of the time limit. */
const BRIEF = { source: 300, steps: 20_000_000, text: 50_000 } as const;
/** In characters of patterns and of their translations, and ranges of their classes. */
const CACHE_CAPACITY = 200_000;

const cache = new Map<string, JavaPattern>();
let cacheWeight = 0;

/** `comments` is Pattern.COMMENTS. */
export function compileJavaPattern(source: string, options: { readonly comments?: boolean } = {}): JavaPattern {
  if (source.length > MAX_SOURCE)
    throw new PatternLimitError(`the pattern passes the limit of ${MAX_SOURCE} characters`);
  const comments = options.comments ?? false;
  const key = `${comments}:${source}`;
  const cached = cache.get(key);
  if (cached) return cached;
  const pattern = withinTimeLimit(source.length <= BRIEF.source, () => {
    const syntax = parsePattern(source, comments);
    makeRoom(key.length + syntax.ranges);
    return new TranslatedPattern(syntax);
  });
  cache.set(key, pattern);
  return pattern;
}

function makeRoom(weight: number): void {
  cacheWeight += weight;
  if (cacheWeight <= CACHE_CAPACITY) return;
  cache.clear();
  cacheWeight = weight;
}

class TranslatedPattern implements JavaPattern {
  private readonly dependable: ReadonlySet<number>;
  private readonly searchers = new Map<Alphabet, Searcher>();

  constructor(private readonly syntax: Syntax) {
    this.dependable = dependableGroups(syntax.root);
    // Translating now refuses what is unsupported before there is any text.
    this.searcher("ascii");
  }

  find(text: string): Range | undefined {
    const match = this.run(text, (searcher) => searcher.search(text, 0, false));
    return match && { start: match.index, end: match.index + match[0].length };
  }

  matches(text: string): boolean {
    return this.run(text, (searcher) => searcher.matches(text));
  }

  replacements(text: string, replacement: string): readonly Edit[] {
    return this.run(text, (searcher) =>
      searcher.search(text, 0, false) ? collectEdits(searcher, text, this.template(replacement)) : [],
    );
  }

  private run<T>(text: string, work: (searcher: Searcher) => T): T {
    const alphabet = alphabetOf(text);
    const brief = text.length <= BRIEF.text && worstCaseSteps(this.syntax.root, text.length) <= BRIEF.steps;
    return withinTimeLimit(brief, () => work(this.searcher(alphabet)));
  }

  private searcher(alphabet: Alphabet): Searcher {
    const known = this.searchers.get(alphabet);
    if (known) return known;
    const searcher = new Searcher(this.syntax.root, alphabet);
    makeRoom(searcher.size);
    this.searchers.set(alphabet, searcher);
    return searcher;
  }

  private template(replacement: string): Template {
    const template = parseReplacement(replacement, this.syntax);
    const group = template.find((part) => typeof part === "number" && !this.dependable.has(part));
    if (group === undefined) return template;
    throw new UnsupportedPatternError(
      `using group ${group} in the replacement`,
      "it lies in a repeat, lookaround or atomic group, where it may keep text from another attempt",
    );
  }
}
