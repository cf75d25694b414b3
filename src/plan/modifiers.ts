import { milliseconds } from "../config/cluster-config.js";
import { DURATION } from "../config/schema.js";
import type { Directive } from "../extract/snippet.js";
import { collecting, type Problem, ProblemError } from "../text/problem.js";
import type { Place } from "../text/source-file.js";
import { didYouMean, pastedCharacterNote, shortened } from "../text/wording.js";
import { readCatch } from "./catch.js";
import type { Catch, Substitution } from "./test.js";

export type Modifier = { readonly at: Place; readonly directive: "TEST" | "TESTRESPONSE" } & Meaning;

type Meaning =
  | { readonly kind: "substitute"; readonly pattern: string; readonly replacement: string }
  | { readonly kind: "skip"; readonly reason: string }
  | { readonly kind: "setup" | "teardown"; readonly names: readonly string[] }
  | { readonly kind: "catch"; readonly catch: Catch }
  | { readonly kind: "eventually"; readonly ms: number }
  | { readonly kind: "warning"; readonly text: string }
  | { readonly kind: "continued" | "skip_shard_failures" | "non_json" };

interface Form {
  readonly name: string;
  readonly in: readonly Modifier["directive"][];
  readonly pattern: RegExp;
  readonly read: (first: string, second: string, at: Place) => Meaning;
}

const BOTH = ["TEST", "TESTRESPONSE"] as const;
const flag = (kind: "continued" | "skip_shard_failures" | "non_json", directive: Modifier["directive"]): Form => ({
  name: kind,
  in: [directive],
  pattern: new RegExp(`${kind}(?=\\s|$|s/)`, "y"),
  read: () => ({ kind }),
});
const named = (kind: "setup" | "teardown"): Form => ({
  name: `${kind}:NAME`,
  in: ["TEST"],
  pattern: new RegExp(`${kind}:\\s*([^\\s\\],]+(?:,\\s*[^\\s\\],]+)*)`, "y"),
  read: (names) => ({ kind, names: names.split(/,\s*/) }),
});

const FORMS: readonly Form[] = [
  {
    name: "s/PATTERN/REPLACEMENT/",
    in: BOTH,
    pattern: /s\/((?:\\\/|[^/])+)\/((?:\\\/|[^/])*)\//y,
    read: (pattern, replacement) => ({ kind: "substitute", pattern, replacement }),
  },
  {
    name: "skip:REASON",
    in: BOTH,
    pattern: /skip:(.*)/sy,
    read: (reason) => ({ kind: "skip", reason: reason.trim() }),
  },
  {
    name: "catch:ERROR",
    in: ["TEST"],
    pattern: /catch:\s*(\/(?:\\\/|[^/])+\/|[^\s\]]+)/y,
    read: (text, _, at) => ({ kind: "catch", catch: readCatch(text, at) }),
  },
  {
    name: "warning:TEXT",
    in: ["TEST"],
    pattern: /warning:(.+)/sy,
    read: (text) => ({ kind: "warning", text: text.trim() }),
  },
  {
    name: "eventually:DURATION",
    in: ["TEST"],
    pattern: /eventually:\s*([^\s\]]+)/y,
    read: (text, _, at) => ({ kind: "eventually", ms: readWait(text, at) }),
  },
  named("setup"),
  named("teardown"),
  flag("continued", "TEST"),
  flag("skip_shard_failures", "TEST"),
  flag("non_json", "TESTRESPONSE"),
  { ...flag("non_json", "TESTRESPONSE"), pattern: /_cat(?=\s|$)/y }, // Its name in older editions.
];

const LONGEST_DIRECTIVE = 100_000;
const LONGEST_WAIT = "10m";

function readWait(text: string, at: Place): number {
  if (!DURATION.test(text)) {
    const message = `eventually takes a duration with its unit, such as 500ms, 10s or 2m, and not "${shortened(text, 40)}".`;
    throw new ProblemError(at, "bad-modifier", message);
  }
  if (milliseconds(text) > milliseconds(LONGEST_WAIT))
    throw new ProblemError(
      at,
      "over-limit",
      `eventually:${shortened(text, 40)} is longer than the limit of ${LONGEST_WAIT}.`,
    );
  return milliseconds(text);
}

/** The modifiers of all `directives`, in order. */
export function readModifiers(directives: readonly Directive[], problems: Problem[]): Modifier[] {
  const modifiers: Modifier[] = [];
  for (const { name: directive, argument, at } of directives) {
    if (argument === undefined || (directive !== "TEST" && directive !== "TESTRESPONSE")) continue;
    collecting(problems, () => {
      if (argument.length > LONGEST_DIRECTIVE) {
        throw new ProblemError(
          at,
          "over-limit",
          `this directive is longer than the limit of ${LONGEST_DIRECTIVE} characters.`,
        );
      }
      let afterSubstitution = false;
      for (let rest = argument.trimStart(); rest !== ""; ) {
        const [meaning, length] = readOne(rest, directive, at, afterSubstitution);
        afterSubstitution = meaning.kind === "substitute";
        modifiers.push({ ...meaning, directive, at });
        rest = rest.slice(length).trimStart();
      }
    });
  }
  return modifiers;
}

function readOne(
  text: string,
  directive: Modifier["directive"],
  at: Place,
  afterSubstitution: boolean,
): [Meaning, number] {
  for (const form of FORMS) {
    form.pattern.lastIndex = 0;
    const match = form.pattern.exec(text);
    if (!match) continue;
    if (!form.in.includes(directive)) {
      throw new ProblemError(
        at,
        "bad-modifier",
        `${form.name} belongs in ${form.in[0]}[...], not in ${directive}[...].`,
      );
    }
    return [form.read(match[1] ?? "", match[2] ?? "", at), match[0].length];
  }
  if (afterSubstitution && text.includes("/") && !text.startsWith("s/")) {
    const message = `a slash ends this substitution too early, and "${shortened(text, 40)}" is left over. Write \\/ for a slash inside it.`;
    throw new ProblemError(at, "bad-modifier", message);
  }
  throw new ProblemError(
    at,
    "bad-modifier",
    `unknown modifier "${shortened(text, 40)}" in ${directive}.${advice(text, directive)}`,
  );
}

function advice(text: string, directive: Modifier["directive"]): string {
  if (text.startsWith("s/")) return " A substitution is s/PATTERN/REPLACEMENT/, with \\/ for a slash inside it.";
  const forms = [...new Set(FORMS.filter((form) => form.in.includes(directive)).map((form) => form.name))];
  const word = /^\w*/.exec(text)?.[0] ?? "";
  const form = forms.find((name) => name.startsWith(`${word}:`));
  const words = forms.map((name) => name.split(":")[0] ?? name);
  return (
    pastedCharacterNote(text) ||
    (form ? ` Write it as ${form}.` : didYouMean(word, words)) ||
    ` It takes ${forms.join(", ")}, separated by spaces.`
  );
}

export function modifiersOf<Kind extends Modifier["kind"]>(
  modifiers: readonly Modifier[],
  kind: Kind,
): (Modifier & { readonly kind: Kind })[] {
  return modifiers.filter((modifier): modifier is Modifier & { readonly kind: Kind } => modifier.kind === kind);
}

/** They turn a text table into a pattern in comments mode, where white space has to be spelled out. */
const NON_JSON = [
  ["^", "/"],
  ["\\n$", "\\\\s*/"],
  ["( +)", "$1\\\\s+"],
  ["\\n", "\\\\s*\n"],
] as const;

export function substitutionsOf(modifiers: readonly Modifier[]): Substitution[] {
  return modifiers.flatMap((modifier): Substitution[] => {
    const { at } = modifier;
    if (modifier.kind === "non_json")
      return NON_JSON.map(([pattern, replacement]) => ({ pattern, replacement, at, nonJson: true }));
    return modifier.kind === "substitute"
      ? [{ pattern: modifier.pattern, replacement: modifier.replacement, at, nonJson: false }]
      : [];
  });
}
