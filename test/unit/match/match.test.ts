import assert from "node:assert/strict";
import fc from "fast-check";
import { JsonParser } from "../../../src/json/parse-json.js";
import { parseValue } from "../../../src/json/parse-value.js";
import { isList, isMap } from "../../../src/json/value.js";
import { formatPath } from "../../../src/match/difference.js";
import { differences } from "../../../src/match/match.js";
import { volatilePaths } from "../../../src/match/volatile.js";
import { jsonText, settings } from "../../support/property.js";

const node = (text) => new JsonParser(text, {}).document();
const found = (expected, actual, rules) =>
  differences(node(expected), parseValue(actual), rules).map(({ kind, path }) => `${kind} ${formatPath(path)}`);

/** Every copy of a value that has one thing changed, added or taken away. */
function* changedCopies(value) {
  yield value === "other" ? "another" : "other";
  if (isList(value)) {
    yield [...value, null];
    for (const [index, item] of value.entries()) {
      yield value.toSpliced(index, 1);
      for (const copy of changedCopies(item)) yield value.with(index, copy);
    }
  } else if (isMap(value)) {
    yield new Map([...value, ["ADDED", null]]);
    for (const [key, item] of value) {
      yield new Map([...value].filter(([other]) => other !== key));
      for (const copy of changedCopies(item)) yield new Map([...value, [key, copy]]);
    }
  }
}

describe("matching", () => {
  for (const [behaviour, expected, actual, wanted, rules] of [
    ["ignores the order of keys", '{"a":1,"b":2}', '{"b":2,"a":1}', []],
    ["minds the order of items", "[1,2]", "[2,1]", ["changed 0", "changed 1"]],
    [
      "gives every difference with its path",
      '{"a":{"b.c":1,"d":2},"e":[1]}',
      '{"a":{"b.c":2,"f":2},"e":[1,2]}',
      ["changed a.b\\.c", "missing a.d", "extra a.f", "extra e.1"],
    ],
    ["counts one item too many as one difference", "[1,2,3]", "[1,9,2,3]", ["extra 1"]],
    [
      "tells 64-bit integers apart",
      "[9007199254740993,9007199254740993]",
      "[9007199254740992,9007199254740992.0]",
      ["changed 0", "changed 1"],
    ],
    ["compares decimals as doubles, and takes 1 for 1.0", "[0.10000000000000001,1,1e2]", "[0.1,1.0,100]", []],
    [
      "does not take text for a number, or null for nothing",
      '{"a":"1","b":null}',
      '{"a":1}',
      ["changed a", "missing b"],
    ],
    [
      "takes __proto__ for a plain key",
      '{"__proto__":{"a":1}}',
      '{"constructor":1}',
      ["missing __proto__", "extra constructor"],
    ],
    ["takes a nested pattern for text", '{"a":"/.*/"}', '{"a":"b"}', ["changed a"]],
    [
      "takes ... for any value, keys or items",
      '{"a":...,"b":[1,...,4,...,9],...}',
      '{"a":[0],"b":[1,2,3,4,9],"c":1}',
      [],
    ],
    [
      "still wants the key and the items beside ...",
      '{"a":...,"b":[...,2],"c":[1,...,1]}',
      '{"b":[2,3],"c":[1]}',
      ["missing a", "changed b.1", "missing c.1"],
    ],
    ["wants what stands between two ... to be there", "[...,7,...]", "[1,2]", ["changed 0"]],
    ["takes ... in quotes for text", '["..."]', "[1]", ["changed 0"]],
    [
      "lets a subset leave out keys, but not items",
      '{"a":[{"b":1}]}',
      '{"a":[{"b":1,"c":2},{}],"d":3}',
      ["extra a.1"],
      { subset: true },
    ],
    [
      "skips volatile values at their paths alone",
      '{"took":1,"hits":[{"s":1,"took":1}],"x":{"y":{"z":1}}}',
      '{"took":2,"hits":[{"s":2,"took":2}],"x":{"y":{"z":2}}}',
      ["changed hits.0.took"],
      { volatile: volatilePaths(["took", "hits.*.s", "**.z"]) },
    ],
    ["still wants a volatile key", '{"took":1}', "{}", ["missing took"], { volatile: volatilePaths(["took"]) }],
  ]) {
    it(behaviour, () => assert.deepEqual(found(expected, actual, rules), wanted));
  }

  it("finds that a value matches itself, and no changed copy", () => {
    fc.assert(
      fc.property(jsonText, (text) => {
        assert.deepEqual(found(text, text), []);
        for (const copy of changedCopies(parseValue(text))) assert.notDeepEqual(differences(node(text), copy), []);
      }),
      settings(500),
    );
  });
});
