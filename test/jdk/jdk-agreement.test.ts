import assert from "node:assert/strict";
import fc from "fast-check";
import { FAMILIES } from "./arbitraries.js";
import { type Answer, askJdk, askTranslation, type Case } from "./oracle.js";

const numRuns = Number(process.env.PATTERN_RUNS ?? 750);
const seed = Number(process.env.PATTERN_SEED ?? 1);

describe("Java patterns, against the JDK", function () {
  this.timeout(0);
  const families = Object.entries(FAMILIES);
  let cases: readonly Case[];
  let jdk: ReturnType<typeof askJdk>;

  before(() => {
    cases = families.flatMap(([, arbitrary]) => fc.sample(arbitrary, { numRuns, seed, unbiased: true }));
    jdk = askJdk(cases);
    assert.equal(jdk.answers.length, cases.length);
  });

  for (const [family, [name]] of families.entries()) {
    it(`gives the JDK's answer, or refuses, on ${name}`, () => {
      let matched = 0;
      for (let index = family * numRuns; index < (family + 1) * numRuns; index++) {
        const [example, theirs] = [cases[index], jdk.answers[index]];
        assert.ok(example && theirs);
        if (jdk.version >= 19 && changedInJdk19(example)) continue;
        const ours = askTranslation(example);
        if (ours === "refused") continue;
        assert.deepEqual({ example, answer: ours }, { example, answer: allowRefusedGroup(theirs, ours) });
        if (typeof ours === "object" && ours.found !== "none" && ours.replaced !== "refused") matched++;
      }
      // Refusing everything would agree too.
      assert.ok(matched > numRuns / 40, `only ${matched} of ${numRuns} cases were compared on a match`);
    });
  }
});

function allowRefusedGroup(theirs: Answer, ours: Answer): Answer {
  const refused = typeof ours === "object" && ours.replaced === "refused";
  return refused && typeof theirs === "object" ? { ...theirs, replaced: "refused" } : theirs;
}

/** Later JDKs limit the words of `\b` to ASCII; the translation follows the earlier ones. */
function changedInJdk19({ pattern, text }: Case): boolean {
  return /\\b/i.test(pattern) && /[\x80-\uffff]/.test(text);
}
