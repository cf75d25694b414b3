import fc, { type Arbitrary } from "fast-check";
import type { Case } from "./oracle.js";

const words = (list: string): readonly string[] => list.trim().split(/\s+/);
const oneOf = (items: readonly string[]): Arbitrary<string> => fc.constantFrom(...items);
const joined = (item: Arbitrary<string>, minLength: number, maxLength: number): Arbitrary<string> =>
  fc.array(item, { minLength, maxLength, size: "max" }).map((items) => items.join(""));
const concat = (...parts: Arbitrary<string>[]): Arbitrary<string> => fc.tuple(...parts).map((all) => all.join(""));
const mostly = (usual: Arbitrary<string>, weight: number, ...rare: Arbitrary<string>[]): Arbitrary<string> =>
  fc.oneof({ arbitrary: usual, weight }, ...rare);

// Only characters whose properties are the same in every Unicode version that a JDK or Node may have.
const CHARACTERS = [
  ..."abABkKsSiI019_-&^]}#. \t\n\r\v\x85\xa0\u2028éÉßẞſ\u212aİıµσςΣǅᾀᾈ\u0301٣中😀𐐀𐐨",
  "\r\n",
  "\ud83d",
  "\ude00",
];
const ESCAPES = words(String.raw`
  \d \D \s \S \w \W \h \H \v \V \n \r \t \e \a \f \. \- \\ \] \[ \& \# \é \x61 \x{1F600} \u0041 \uD83D\uDE00 \uDE00
  \0141 \012 \0777 \cJ \Qa.\E \Q1]\E \Q\E`);
const PROPERTIES = words(`
  Lower Upper ASCII Alpha Digit Alnum Punct Graph Print Blank Cntrl XDigit Space L Lu Ll Lt LC LD L1 all M Mn N Nd P
  So Z C Cs IsL IsLu IsLatin IsGREEK IsHan sc=Grek script=deseret gc=Ll gc=Alpha IsAlphabetic IsLowercase IsUppercase
  IsTitlecase IsLetter IsWhite_Space IsPunctuation IsControl IsHex_Digit IsAssigned IsIdeographic IsWord IsAlnum
  IsGraph IsPrint IsBlank IsLower javaLowerCase javaUpperCase javaTitleCase javaWhitespace javaLetterOrDigit
  javaSpaceChar javaMirrored lower InGreek`);
const ANCHORS = words(String.raw`^ $ \A \z \Z \b \B`);
const FLAGS = words("i s m x u d U iu iU md sd ms -i -x -u i-s xd");
const OPENERS = words("( ( ( ( (?: (?: (?<n> (?> (?= (?! (?<= (?<!");
const COUNTS = words("? ? * * + + {2} {0} {1} {0,1} {1,2} {0,2} {2,} {2,3}");
const SYNTAX = words(String.raw`
  ( ) ) [ [ ] ] [^ { } {1 , 2} * + ? | \ - - && & ^ $ . # (? (?< (?x) (?-x) (?i: < > = ! : a b z n 0 1 7 \Q \E \p \p{ L
  \x \u 00 \0 \c \k \k<n> (?<n> \1 \b \v \d \y \G`);

const namedClass = concat(oneOf(["\\p{", "\\P{"]), oneOf(PROPERTIES), fc.constant("}"));
const character = mostly(oneOf(CHARACTERS), 3, oneOf(ESCAPES), namedClass);
const range = oneOf(words(String.raw`a-z A-Z 0-9 a-k J-a à-ÿ α-ω \x00-\x7f \n-\r 𐐀-😀 \v-a ſ-ſ`));
const { characterClass } = fc.letrec<{ characterClass: string }>((tie) => ({
  characterClass: concat(
    oneOf(["[", "[", "[^"]),
    joined(
      fc.oneof({ maxDepth: 2 }, character, character, range, range, fc.constant("&&"), tie("characterClass")),
      1,
      4,
    ),
    fc.constant("]"),
  ),
}));

function patternOf(leaf: Arbitrary<string>, opener: Arbitrary<string>, depth: number): Arbitrary<string> {
  const atom =
    depth === 0 ? leaf : mostly(leaf, 1, concat(opener, patternOf(leaf, opener, depth - 1), fc.constant(")")));
  const quantifier = mostly(fc.constant(""), 1, concat(oneOf(COUNTS), oneOf(["", "", "", "", "?", "+"])));
  const sequence = mostly(joined(concat(atom, quantifier), 1, depth === 0 ? 2 : 3), 15, fc.constant(""));
  return mostly(sequence, 3, concat(sequence, fc.constant("|"), sequence));
}

function casesOf(pattern: Arbitrary<string>, text: Arbitrary<string>, replacement: Arbitrary<string>): Arbitrary<Case> {
  return fc.record({ pattern, text, replacement, comments: fc.constantFrom(false, false, true) });
}

const flags = concat(fc.constant("(?"), oneOf(FLAGS), fc.constant(")"));
const scopedFlags = concat(fc.constant("(?"), oneOf(FLAGS), fc.constant(":"));
const someFlags = mostly(flags, 2, fc.constant(""));
const anyText = joined(oneOf(CHARACTERS), 0, 12);
const showGroups = oneOf(["<$0>", "<$1>", "<$1>", "<$2>", "<$3>"]);
const showMatch = fc.constant("<$0>");
const opener = oneOf(OPENERS);

/** Each family draws on few enough characters that its patterns often match. */
export const FAMILIES: Readonly<Record<string, Arbitrary<Case>>> = {
  "repeats, groups and backreferences": casesOf(
    patternOf(mostly(oneOf(words("a a b b c . [ab]")), 8, oneOf(words(String.raw`\1 \1 \2 ^ $ \b`))), opener, 2),
    joined(oneOf([..."aaabbc "]), 0, 8),
    showGroups,
  ),
  "lines and anchors": casesOf(
    concat(
      someFlags,
      patternOf(oneOf([...ANCHORS, ...words(String.raw`a . \R \R \n \r \s`)]), mostly(opener, 2, scopedFlags), 1),
    ),
    joined(oneOf([..."aa\n\n\r\x85\u2028", "\r\n"]), 0, 6),
    showGroups,
  ),
  "surrogate pairs and word boundaries": casesOf(
    patternOf(oneOf(words(String.raw`a . . 😀 \x{1F600} [^a] \S \w \p{L} \b \B ^ \uDE00 \uD83D \1`)), opener, 1),
    joined(oneOf([..."aa _é\u0301😀😀𐐀\u{1d167}", "\ud83d", "\ude00"]), 0, 6),
    showGroups,
  ),
  "classes, escapes and letter case": casesOf(
    concat(someFlags, joined(fc.oneof(character, characterClass, characterClass), 1, 2)),
    mostly(anyText, 1, fc.constant(CHARACTERS.join(""))),
    showMatch,
  ),
  "everything at once": casesOf(
    concat(
      someFlags,
      patternOf(mostly(character, 4, characterClass, oneOf(ANCHORS), flags), mostly(opener, 3, scopedFlags), 1),
    ),
    anyText,
    showGroups,
  ),
  "stray syntax": casesOf(
    joined(mostly(oneOf(SYNTAX), 5, oneOf([" ", " ", "\n", "\r"])), 1, 6),
    joined(oneOf([..."aabzn01-&^]}#, \n"]), 0, 10),
    showMatch,
  ),
  "stray syntax in classes": casesOf(
    concat(
      fc.constant("["),
      joined(oneOf([..."abz[]]^--&& #\n", "&&", "[a]", "[^b]", "\\d", "\\v"]), 1, 6),
      fc.constant("]"),
    ),
    fc.constant("abcz0[]^-& #\n\v"),
    showMatch,
  ),
  replacements: casesOf(
    oneOf(["a", "(a)(b)?", "(?<n>a)|(?<m1>b)", "(a)()()()()()()()()(b?)(.?)", "x*"]),
    joined(oneOf([..."abc"]), 0, 4),
    joined(oneOf(words(String.raw`$ $0 $1 $1 $2 0 1 2 \ \\ \$ { } n x 😀 $& ${"${n} ${m1} ${1} ${x} ${n"}`)), 0, 4),
  ),
};
