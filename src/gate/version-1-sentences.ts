import type { Code } from "../text/codes.js";

/** What the docs say at an error, and what an entry says. */
interface Texts {
  readonly line: string;
  /** The block around the line, or else its file. */
  readonly block: string;
  readonly about: string;
  /** The part of the line that the entry quotes. */
  readonly quote: string;
}

/**
 * The first sentence of an error of release 0.1.0. `§` stands for text that it quotes, and `…` for a start or an end
 * that cannot be rebuilt. Where that does not tell it from others of its code, a condition on its line follows it.
 */
type Sentence = string | readonly [sentence: string, condition: RegExp | ((texts: Texts) => boolean)];

const count = (text: string, part: string | RegExp): number => text.split(part).length - 1;
const endsLine = ({ line, quote }: Texts): boolean => line.endsWith(quote) || quote.endsWith("…");
const isUnclosed = ({ block }: Texts): boolean => count(block, /[{[]/) > count(block, /[}\]]/);
const isKeyTwice = ({ block, quote }: Texts): boolean =>
  count(block.replace(/["'\s]/g, ""), `${quote.replace(/\s/g, "")}:`) > 1;
const holdsSecondKey = ({ line, about }: Texts): boolean => line.includes(/" and "([^"…]*)/.exec(about)?.[1] ?? "");

const EXPECTED = ["a value", "a key in double quotes", "a colon", "a comma or }", "a comma or ]", "the end"];

function jsonErrors(invalid: string, refused: string): Sentence[] {
  return [
    ...EXPECTED.map((what): Sentence => [`${invalid}: expected ${what}, found \`§\``, endsLine]),
    [`${invalid}: it ends where …`, isUnclosed],
    [`${invalid}: a comma stands before …`, /,\s*([}\]]|$)/],
    [`${invalid}: this string is not closed on its line`, /^[^"]*("[^"]*"[^"]*)*"[^"]*$|\\"/],
    [`${invalid}: a string holds a raw tab …`, /".*\p{Cc}/u],
    `${invalid}: § is not an escape`,
    [`${refused}: the key "§" stands twice in one object`, isKeyTwice],
    [`${refused}: this """ string is never closed`, /"""/],
    `${refused}: it is nested …`,
    `${refused}: it has more …`,
  ];
}

const UNREAD_RESULT = jsonErrors("this result is not JSON", "this result cannot be compared");
const SHOWN_RESULT = "as the reader sees it, this result is not JSON";

/** These are the format of version 1 files. They stay as they are, however today's messages are worded. */
export const SENTENCES: Partial<Record<Code, readonly Sentence[]>> = {
  "unreadable-file": [
    "there is no such file",
    "this file cannot be read: …",
    "this file has …",
    "this symbolic link …",
    "this is a symbolic link …",
    "this is not a regular file",
    "files in .git are not read",
  ],
  "bad-encoding": ["this file holds NUL bytes…", "this line is not UTF-8…", "this file looks like UTF-16…"],
  "over-limit": [
    "this page is not tested: …",
    ["this is nested deeper …", /^(?!.*TEST)/],
    "this YAML has more …",
    ["this directive is longer …", /TEST/],
    "there are more requests here …",
    "with its aliases, …",
    "with its attributes, …",
    'the attribute "…',
  ],
  "invalid-yaml": [
    "this is not valid YAML: §",
    "a key must be text, not a list or an object",
    ['the key "§" stands twice in one object', isKeyTwice],
    "the alias § has no anchor before it",
  ],
  "unclosed-block": [
    ["this block is never closed…", /[-`~.]{3}/],
    ["this startyaml has no endyaml", /startyaml/],
  ],
  "bad-include": [
    "cannot include §: …",
    "tag '§' …",
    "tags '…",
    "detected unclosed tag '…",
    "mismatched end tag …",
    "unexpected end tag …",
  ],
  "duplicate-name": [
    'the id "§" is already used by the block on line N',
    '"§" is already the name of the section on line N',
  ],
  "stray-directive": ["this § belongs to no snippet"],
  "conflicting-directives": [
    ["a snippet cannot be both continued and skipped", /continued/],
    ["a snippet cannot be both CONSOLE and NOTCONSOLE", /^(?!.*continued)/],
  ],
  "bad-modifier": [
    'unknown modifier "§" in TEST',
    'unknown modifier "§" in TESTRESPONSE',
    "§ belongs in TESTRESPONSE[...], not in TEST[...]",
    ...["continued", "setup:NAME", "teardown:NAME", "catch:ERROR", "warning:TEXT", "skip_shard_failures"].map(
      (form): Sentence => [`${form} belongs in TEST[…`, new RegExp(form.replace(/:.*/, ":"))],
    ),
  ],
  "bad-catch": ['unknown catch "§"'],
  "bad-pattern": ["bad pattern §: …"],
  "nothing-to-continue": ["there is no test to continue: …"],
  "unknown-setup": ['no setup named "§"', 'no teardown named "§"'],
  "ambiguous-setup": ['the setup "§" is both …', 'the teardown "§" is both …'],
  "no-request": ["there is no request here…"],
  "bad-request-line": [
    ["expected a request, found `§`", endsLine],
    "the path `§` has a space in it",
    ["a request goes to the cluster under test, …", /\/\/|:\d/],
    ["§ needs a path after it, such as / for the root", /^\w+$/],
  ],
  "invalid-body": [
    ...jsonErrors("this body is not JSON", "this body cannot be sent"),
    ...jsonErrors("this body is not JSON", "this body is not JSON").slice(-4),
    ["this body is not JSON: it holds a bare `...`", /\.\.\.|…/],
  ],
  "invalid-result": UNREAD_RESULT,
  "result-without-request": ["this result has no request: …"],
  "bad-step": [
    'unknown step "§"',
    'unknown key "§" in …',
    ["a do makes one call, …", holdsSecondKey],
    'a step takes one key, and "§" is a second',
    "§ takes one key, …",
    "§ can only be among the first steps of a section in a suite",
    "§ lacks an argument …",
    ["§ is empty", ({ line, quote }) => line.includes(`${quote}:`)],
    "a step is empty",
    "this § names no ground, …",
    ["this do names no API", /\bdo:\s*(\{\s*(\}|catch|headers|\w*warnings|node_selector).*)?$/],
    "this path starts or ends with …",
    "expected a list of steps, …",
    ["compare_analyzers needs …", /compare_analyzers/],
    "close_to needs …",
    "a known issue needs …",
    ["raw needs …", /\braw:/],
    "ignore takes …",
    "… must be keys with values…",
    "… must be text, not a list…",
  ],
  "unknown-api": ['no API named "§"'],
  "bad-version-range": ['"§" is not a version range'],
  // The configuration can make these errors.
  "near-directive": ["this looks like a …", "this is not a directive here"],
  "untested-block": ["this console block is not tested: …", "a § block is not tested"],
  "misplaced-modifier": ["this TEST follows a result block, …", "TEST[§] has no effect …"],
  "late-setup": ["this TESTSETUP applies …", "this TEARDOWN applies …"],
  "unread-result": UNREAD_RESULT,
  unconverted: ["this block could be a test, …"],
  "stale-allow-list": ['allowUnconverted lists "§", …'],
  "missing-language": ["this block has no language, …"],
  "json-language": ["a § block escapes …"],
  "needless-notconsole": ["a shell block with no curl …"],
  "console-mark": ["CONSOLE is the old mark for a test"],
  "idle-substitution": ["s/§/ matches nothing: …"],
  "invalid-json": [`${SHOWN_RESULT}: …`],
  "unchecked-result": ["after its substitutions …"],
  "rendered-differently": [
    "Asciidoctor …",
    "this block stands in a comment, …",
    "this page was not compared …",
    "the reader sees this §, …",
    ["the test drops this callout, …", /<\d+>/],
    "the test replaces §, …",
  ],
  "unused-setup": ['no page uses the setup "…', 'no page uses the teardown "…'],
  "unexplained-skip": ["this skip gives no reason, …"],
};
