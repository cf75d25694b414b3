import type { Snippet } from "../extract/snippet.js";
import { shortened } from "../text/wording.js";
import { lineAbove } from "./responses.js";

const REQUEST_LINE = /^ *(GET|PUT|POST|DELETE|HEAD|OPTIONS|PATCH)[ \t]+(\S.{0,2000})/gim;
/** What may follow the target on its line: a body, a comment, a version. */
const AFTER_TARGET = /\s(?:\{\s*(?:"|\}|$)|#|\/\/|HTTP\/).*/;
/** An index name with date math, such as `<logs-{now/d}>`, is meant as it stands. */
const DATE_MATH = /(?:<|%3C)[^<>]*\{now\b[^<>]*(?:>|%3E)|\{now\b[^}]*\}+/gi;
const NAME = String.raw`[\p{L}_][^<>{}"/&=]{0,80}`;
const IN_PATH = new RegExp(
  String.raw`\$?\{\{? ?${NAME}\}\}?|<${NAME}>|\[[^\]]*\]?|(?<=^|/)(?::|\$(?!body))[a-z_]\w*|(?<![a-z\d])your[-_][\w-]+|\.\.\.|…`,
  "iu",
);
const IN_QUERY = new RegExp(
  String.raw`(?<=^|[&=,])(?:\$?\{\{?${NAME}\}\}?|<${NAME}>|your[-_][\w-]+|\.\.\.|…)(?=$|[&=,])`,
  "iu",
);
/** Strings, comments and request lines are passed over. */
const BODY_TOKENS =
  /"""[\s\S]*?(?:"""|(?![\s\S]))|"(?:[^"\\\n]|\\.)*"?|\/\/.*|^ *(?:#|[A-Z]{3,7} ).*|(<[a-z_][\w -]{0,80}>|(?<=: ?)\{[a-z_][\w-]{0,80}\})/gim;
const ENDPOINTS =
  /^\W*(?:(?:api |available |supported |http )?(?:endpoints?|routes?)|(?:paths?|urls?) and (?:http )?methods?|(?:http )?methods? and (?:paths?|urls?)|(?:request |url )?syntax)\W*$/i;

/** Why a block that nothing marks as a test describes an API instead of calling it. `text` is what would be sent. */
export function whyTemplate(snippet: Snippet, text: string): string | undefined {
  const requests = Array.from(text.matchAll(REQUEST_LINE), ([, method = "", target = ""]) => ({ method, target }));
  for (const { target } of requests) {
    const [path = "", query = ""] = target.replace(AFTER_TARGET, "").replace(DATE_MATH, "").split("?");
    const placeholder = (IN_PATH.exec(path) ?? IN_QUERY.exec(query))?.[0];
    if (placeholder) return `a template: its URL holds the placeholder ${shortened(placeholder, 40)}`;
  }
  if (/<[a-z_]|: ?\{[a-z_]/i.test(text))
    for (const [, placeholder] of text.matchAll(BODY_TOKENS))
      if (placeholder) return `a template: its body holds the placeholder ${shortened(placeholder, 40)}`;
  if (requests.length === 0 || /^\s*[{[]|\s\{/m.test(text)) return undefined;
  const isHeaded = [snippet.section?.title ?? "", lineAbove(snippet)].some(
    (title) => title.length < 60 && ENDPOINTS.test(title),
  );
  return isHeaded || areSynonyms(requests)
    ? "a list of endpoints: it names an API, and is no example of it"
    : undefined;
}

/** Nobody sends both `GET /_analyze` and `POST /_analyze`: the block lists two ways to call one API. */
function areSynonyms(requests: readonly { readonly method: string; readonly target: string }[]): boolean {
  const targetsOf = (...methods: string[]): Set<string> =>
    new Set(requests.filter(({ method }) => methods.includes(method)).map(({ target }) => target));
  const [posted, others] = [targetsOf("POST"), targetsOf("GET", "PUT")];
  return posted.size > 0 && 2 * posted.size === requests.length && [...posted].every((target) => others.has(target));
}
