import assert from "node:assert/strict";
import { LIMITS } from "../../src/limits.js";
import { compileJavaPattern, PatternError } from "../../src/regex/java-pattern.js";
import { applyEdits } from "./oracle.js";

const raw = String.raw;

function replace(pattern: string, text: string, replacement: string): string {
  return applyEdits(text, compileJavaPattern(pattern).replacements(text, replacement));
}

function assertFails(work: () => unknown, message: RegExp): void {
  assert.throws(work, (error) => {
    assert.ok(error instanceof PatternError);
    assert.match(error.message, message);
    return true;
  });
}

describe("compileJavaPattern", () => {
  describe("matching", () => {
    const examples: readonly (readonly [behaviour: string, pattern: string, text: string, marked: string])[] = [
      ["$ matches before a final newline too", "$", "a\n", "a<>\n<>"],
      ["no line starts at the end of the text", "(?m)^", "a\r\nb\n", "<>a\r\n<>b\n"],
      ["flags last to the end of their group", "((?i)a)a(?s:.).", "Aa\nb AA\nb", "<Aa\nb> AA\nb"],
      ["(?i) is for ASCII unless (?u) is on", "(?i)é|(?u)ü", "ÉÜ", "É<Ü>"],
      ["\\s is for ASCII, and \\h is not", raw`\s\h`, "\xa0  \xa0", "\xa0<  >\xa0"],
      ["\\b sees letters of any script", raw`\b.`, "café x", "<c>afé< ><x>"],
      ["quotes and escaped punctuation are literal", raw`\Q.*\E\"\-]}`, '.*"-]}', '<.*"-]}>'],
      ["classes nest and intersect", "[a-z&&[^e]]+", "hello", "<h>e<llo>"],
      ["POSIX, category and script classes exist", raw`\p{Alpha}\p{Lu}\p{IsGreek}`, "aÉω", "<aÉω>"],
      ["possessive and atomic parts give nothing back", "a*+a|(?>bc|b)c", "aa bc bcc", "aa bc <bcc>"],
      ["backreferences count only the pattern's own groups", raw`a++(?<q>['"])b\k<q>\1`, "a'b''", "<a'b''>"],
      ["a lookbehind may hold one open run", raw`(?<=id: \d+),`, "id: 12, 3,", "id: 12<,> 3,"],
      ["a repeated group may be empty", raw`(\d*,?)+;`, "1,2,;", "<1,2,;>"],
      ["a surrogate pair is one character", ".", "a😀", "<a><😀>"],
    ];
    for (const [behaviour, pattern, text, marked] of examples) {
      it(behaviour, () => assert.equal(replace(pattern, text, "<$0>"), marked));
    }

    it("finds a match anywhere, but matches only the whole text", () => {
      const pattern = compileJavaPattern("a|ab");
      assert.deepEqual(pattern.find("cab"), { start: 1, end: 2 });
      assert.equal(pattern.find("c"), undefined);
      assert.deepEqual([pattern.matches("ab"), pattern.matches("ab\n")], [true, false]);
    });

    it("ignores white space and comments only in comments mode", () => {
      assert.equal(compileJavaPattern("a b # c", { comments: true }).matches("ab"), true);
      assert.equal(compileJavaPattern("a b # c").matches("ab"), false);
    });

    it("tells a table of 100 lines from a changed copy", () => {
      const rows = Array.from({ length: 100 }, (_, row) => `green open index-${row} 1 0 ${row} 12.4kb nœud\n`);
      const table = rows.join("");
      const source = table.replaceAll("12.4kb", raw`\d+(\.\d+)?[km]?b`).replace(/\s/g, " \\s+ ");
      const pattern = compileJavaPattern(source, { comments: true });
      assert.deepEqual(pattern.find(table), { start: 0, end: table.length });
      assert.equal(pattern.find(table.replace("index-99", "index-98")), undefined);
    });
  });

  describe("replacing", () => {
    it("gives each group as its place in the text", () => {
      assert.deepEqual(compileJavaPattern("a(?<n>b)").replacements("-ab", "\\$${n}$10"), [
        { start: 1, end: 3, parts: ["$", { start: 2, end: 3 }, { start: 2, end: 3 }, "0"] },
      ]);
    });

    it("reports a bad replacement only when there is a match", () => {
      assert.equal(replace("a", "b", "$host"), "b");
      assertFails(() => replace("a", "a", "$host"), /write \\\$ for a dollar/);
      assertFails(() => replace("a", "a", "$1"), /uses \$1, but the pattern has no such group/);
    });

    it("refuses a group that Java would keep from an earlier round", () => {
      assert.equal(replace(raw`(?:(\d+),)+`, "1,22,", "$1"), "22");
      assertFails(() => replace("(?:(a)|b)+", "ab", "$1"), /using group 1 in the replacement is not supported/);
    });
  });

  describe("errors", () => {
    const faults: readonly (readonly [pattern: string, message: RegExp])[] = [
      ['"hits": {', /write \\\{ for a brace \(at ""hits": \{"\)/],
      ["(a", /a \( is not closed/],
      ["[a", /a \[ is not closed/],
      ["*a", /nothing to repeat/],
      [raw`\y`, /\\y is not an escape/],
      [raw`\Ga`, /\\G is not supported/],
      [raw`\b{g}`, /must start a count/],
      [raw`\p{InGreek}`, /\\p\{InGreek\} is not supported/],
      [raw`(a)?\1`, /backreference to group 1/],
      [raw`(?i)(a)\1`, /backreference under \(\?i\)/],
      ["(|a)*", /may match nothing/],
      ["(?<=a*b*)c", /no obvious maximum length/],
      ["(?<=a*b)😀", /no obvious maximum length/],
    ];
    for (const [pattern, message] of faults) {
      it(`explains what is wrong with ${pattern}`, () => assertFails(() => compileJavaPattern(pattern), message));
    }
  });

  describe("limits", () => {
    it("stops a pattern that backtracks without end, and can use it again", () => {
      const pattern = compileJavaPattern("(a+)+b");
      assertFails(() => pattern.find("a".repeat(100)), new RegExp(`time limit of ${LIMITS.patternMs} ms`));
      assert.deepEqual(pattern.find("aab"), { start: 0, end: 3 });
    });

    it("refuses deep nesting", () => {
      for (const opener of "([") {
        assertFails(() => compileJavaPattern(opener.repeat(50_000)), new RegExp(`limit of ${LIMITS.nesting}`));
      }
    });

    it("refuses patterns that are too large", () => {
      assertFails(() => compileJavaPattern("a".repeat(1_000_000)), /passes the limit of \d+ characters/);
      assertFails(() => compileJavaPattern(raw`\P{L}`.repeat(10_000)), /limit of \d+ ranges/);
      assertFails(() => compileJavaPattern(raw`\b`.repeat(1000)).find("é"), /its translation passes the limit/);
    });

    it("reports a search that overflows the engine's stack", () => {
      assertFails(() => compileJavaPattern("(a|b)*c").matches("a".repeat(LIMITS.snippetLength)), /too large/);
    });

    it("limits the length of the replaced text", () => {
      const half = "a".repeat(LIMITS.snippetLength / 2);
      const pattern = compileJavaPattern("a+");
      assert.equal(pattern.replacements(half, "$0$0").length, 1);
      assertFails(() => pattern.replacements(half, "$0$0!"), new RegExp(`limit of ${LIMITS.snippetLength}`));
    });

    it("limits the number of replaced parts", () => {
      assertFails(() => replace("", "a".repeat(2000), "$0".repeat(1000)), new RegExp(`limit of ${LIMITS.values}`));
    });
  });
});
