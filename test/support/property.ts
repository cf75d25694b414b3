import fc from "fast-check";

/** Seeded and quick. PROPERTY_RUNS multiplies the number of cases, and PROPERTY_SEED picks others. */
export function settings(numRuns) {
  return {
    numRuns: numRuns * Number(process.env.PROPERTY_RUNS ?? 1),
    seed: Number(process.env.PROPERTY_SEED ?? 20_240_302),
  };
}

const key = fc.oneof(
  fc.constantFrom("a", "b", "count", "10", "2", "__proto__", "a.b", "é", "two words"),
  fc.stringMatching(/^[a-z]{1,6}$/),
);
const number = fc.oneof(
  fc.integer().map(String),
  fc.constantFrom("9007199254740993", "-9223372036854775808", "0.5", "1.25e-7"),
);
const text = fc.oneof(fc.stringMatching(/^[a-z .,:"\\\n{}é-]{0,12}$/), fc.constantFrom("", "...", "// no", "'", "😀"));

/** The text of a JSON value. Values that are spelled differently are different values. */
export const { value: jsonText, object: jsonObjectText } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    number,
    text.map((string) => JSON.stringify(string)),
    fc.constantFrom("true", "false", "null"),
    tie("list"),
    tie("object"),
  ),
  list: fc.array(tie("value"), { maxLength: 4 }).map((items) => `[${items.join(",")}]`),
  object: fc
    .uniqueArray(fc.tuple(key, tie("value")), { maxLength: 4, selector: ([name]) => name })
    .map((entries) => `{${entries.map(([name, value]) => `${JSON.stringify(name)}:${value}`).join(",")}}`),
}));
