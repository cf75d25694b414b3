import assert from "node:assert/strict";
import { listed, spelled } from "../support/pages.js";
import { checked, sentBy } from "../support/real-server.js";

const suite = (text, more = {}) => ({
  "docs-test.yml": `suites: ["*.yaml"]\n${more["api/birds.json"] ? "apiSpec: api" : ""}`,
  "birds.yaml": text,
  ...more,
});
const DOCUMENT =
  '{ name: Coot, count: 2, zero: 0, none: 0.0, no: "False", id: 9007199254740993, day: 2024-03-02, list: [a, b], nests: [{ eggs: 7, at: reeds }], empty: [], a.b: 1 }';
const SETUP = `setup:\n  - do: { index: { index: log, id: 1, body: ${DOCUMENT} } }\n`;
const testsOf = (steps) =>
  SETUP +
  steps.map((step, index) => `---\n"${index}":\n  - do: { get_source: { index: log, id: 1 } }\n  - ${step}\n`).join("");

/** Each assertion that holds, beside those like it that must not. */
const ASSERTIONS = [
  ["match: { name: Coot }", "match: { name: coot }", "match: { nothing: Coot }"],
  ["match: { count: 2.0 }", 'match: { count: "2" }', "match: { count: null }"],
  ["match: { id: 9007199254740993 }", "match: { id: 9007199254740992 }"],
  ["match: { day: 2024-03-02 }", "match: { day: 2024-03-03 }"],
  ["match: { nothing.deeper: null }", "match: { list.2: null }", "match: { name.deeper: null }"],
  ["match: { 'a\\.b': 1 }", "match: { a.b: 1 }"],
  ["match: { nests.0: { at: reeds, eggs: 7 } }", "match: { nests.0: { eggs: 7 } }", "match: { list: [b, a] }"],
  ["match: { name: '/^C o+ t$ # a bird/' }", "match: { name: /^oot/ }", "match: { count: /2/ }"],
  ["match: { name: $body.name }", "match: { name: $body.nothing }", "match: { name: $unset }"],
  ["is_true: none", "is_true: zero", "is_true: no", "is_true: nothing"],
  ["is_true: empty", "is_false: empty", "is_false: name", "is_false: list.5"],
  ["is_false: zero", "is_false: ''"],
  ["exists: zero", "exists: nothing"],
  ["length: { list: 2 }", "length: { list: 3 }", "length: { nothing: 0 }", "length: { count: 1 }"],
  ["length: { name: 4 }", "length: { nests.0: 1 }"],
  ["gt: { count: 1.5 }", "gt: { count: 2 }", "gt: { name: 1 }", "gt: { nothing: -1 }"],
  ["gte: { count: 2 }", "gte: { count: 3 }", "gte: { nothing: 0 }"],
  ["lt: { id: 9007199254740994 }", "lt: { id: 9007199254740993 }"],
  ["lte: { count: 2 }", "lte: { count: 1 }", "lte: { nothing: 0 }"],
  ["contains: { nests: { eggs: 7 } }", "contains: { nests: { eggs: 8 } }", "contains: { nothing: a }"],
  ["contains: { list: a }", "contains: { list: c }", "contains: { name: x }"],
  [
    "close_to: { count: { value: 2.1, error: 0.2 } }",
    "close_to: { count: { value: 2.3, error: 0.2 } }",
    "close_to: { name: { value: 0, error: 9 } }",
  ],
  ["is_after: { day: 2024-03-01 }", "is_after: { day: 2024-03-02 }"],
  [
    "set: { nests.0._arbitrary_key_: key }\n  - match: { nests.0.$key: 7 }",
    "set: { name: key }\n  - match: { count: $key }",
  ],
  [
    "transform_and_set: { login: '#base64EncodeCredentials(name,day)' }\n  - match: { $login: Q29vdDoyMDI0LTAzLTAy }",
    "transform_and_set: { login: text }\n  - match: { $login: other }",
  ],
  [
    "do: { exists: { index: log, id: 2 } }\n  - is_false: ''",
    "do: { exists: { index: log, id: 1 } }\n  - is_false: ''",
  ],
  ["do: { get: { index: log, id: 2, ignore: [404] } }", "do: { get: { index: log, id: 2, ignore: 400 } }"],
  [
    "do: { catch: missing, get: { index: log, id: 2 } }",
    "do: { catch: missing, get: { index: log, id: 1 } }",
    "do: { catch: /wrong/, search: { index: nothing } }",
  ],
  ["do: { catch: param, get: {} }", "do: { get: { index: log, id: 1, nonsense: 1 } }"],
  [
    "do: { allowed_warnings: [maybe], info: {} }",
    "do: { warnings: [surely], info: {} }",
    "do: { warnings_regex: ['.*'], info: {} }",
  ],
  [
    "do: { warnings_regex: ['Deprecated field .*'], search: { body: { query: { common: { name: { query: a } } } } } }",
    "do: { allowed_warnings_regex: [Deprecated], search: { body: { query: { common: { name: { query: a } } } } } }",
  ],
  [
    "do: { headers: { Accept: application/yaml }, get: { index: log, id: 1 } }\n  - match: { _source.count: 2 }",
    "do: { headers: { Accept: application/yaml }, get: { index: log, id: 1 } }\n  - match: { _source.count: 3 }",
  ],
  [
    "do: { node_selector: { version: '7.0.0 - ', attribute: { habitat: marsh } }, info: {} }",
    "do: { node_selector: { attribute: { habitat: sea } }, info: {} }",
    "do: { node_selector: { version: ' - 6.9.9' }, info: {} }",
  ],
];

describe("YAML suites", () => {
  describe("assertions", () => {
    const verdicts = new Map();
    before(async () => {
      const steps = ASSERTIONS.flat();
      const { tests, errors } = await checked(suite(testsOf(steps)));
      assert.deepEqual(errors, []);
      for (const test of tests) verdicts.set(steps[Number(test.name)], test);
    });
    for (const [right, ...wrong] of ASSERTIONS) {
      it(`passes ${right.split("\n")[0]}, and fails what is wrong`, () => {
        assert.deepEqual([verdicts.get(right).status, verdicts.get(right).failure], ["passed", undefined]);
        for (const step of wrong) assert.equal(verdicts.get(step).status, "failed", step);
      });
    }
  });

  for (const [prerequisite, status] of [
    ["skip: { version: all, reason: r }", "skipped"],
    ["skip: { version: ' - 7.1.99, 7.6.2 - 7.6.2', reason: r }", "skipped"],
    ["skip: { version: '7.6.3 - ', reason: r }", "passed"],
    ["skip: { features: [headers, no_xpack] }", "passed"],
    ["skip: { features: xpack }", "skipped"],
    ["skip: { features: telepathy }\n  - read_mind: {}", "skipped"],
    ["skip: { awaits_fix: a bug, reason: r }", "skipped"],
    ["requires: { cluster_features: gte_v7.6.0, test_runner_features: [close_to], reason: r }", "passed"],
    ["requires: { cluster_features: [gte_v7.6.0, some.feature], reason: r }", "skipped"],
    ["skip: { known_issues: [{ cluster_feature: gte_v7.0.0, fixed_by: gte_v7.7.0 }], reason: r }", "skipped"],
    ["requires: { capabilities: [{ method: GET, path: /_search }], reason: r }", "skipped"],
  ]) {
    it(`gives ${status} for ${prerequisite.split("\n")[0]}`, async () => {
      const { tests, errors } = await checked(suite(`A bird:\n  - ${prerequisite}\n  - do: { info: {} }\n`));
      assert.deepEqual(
        [tests.map((test) => [test.page, test.name, test.status]), errors],
        [[["birds.yaml", "A bird", status]], []],
      );
    });
  }

  it("lets a skip in setup cover the file", async () => {
    const { tests } = await listed(
      suite("setup:\n  - skip: { version: all, reason: why }\n---\na:\n  - do: { info: {} }\n"),
    );
    assert.equal(tests[0].skipReason, "why");
  });

  it("picks the fullest path, and encodes arguments", async () => {
    const { sent } = await sentBy(
      suite(
        "a:\n  - do: { get: { index: log, id: a/b c%, stored_fields: [x, y], routing: '', preference: null, _source: [], ignore: 404 } }\n",
      ),
    );
    assert.deepEqual(
      sent.map(({ target }) => target),
      ["/log/_doc/a%2Fb%20c%25?stored_fields=x%2Cy&routing=&error_trace=true"],
    );
  });

  it("calls an API that only apiSpec knows, and runs teardown after a failure", async () => {
    const spec = '{ "birds.count": { "url": { "paths": [{ "path": "/{place}/_count", "methods": ["GET"] }] } } }';
    const { lines } = await sentBy(
      suite("teardown:\n  - do: { ping: {} }\n---\na:\n  - do: { birds.count: { place: marsh } }\n", {
        "api/birds.json": spec,
      }),
    );
    assert.deepEqual(lines, ["GET /marsh/_count", "HEAD /"]);
  });

  it("reads brackets whose lines are indented too little, and keeps their lines", async () => {
    const { tests } = await checked(
      suite('a:\n  - do:\n      search:\n        body: {\n  "size": 0\n}\n  - match: { timed_out: true }\n'),
    );
    assert.deepEqual([tests[0].failure.line, tests[0].failure.differences[0].path], [7, "timed_out"]);
  });

  it("reports an unknown step, a doubled name and a step with two keys", async () => {
    const { errors } = await listed(suite("a:\n  - is_ture: x\n---\na:\n  - match: { a: 1, b: 2 }\n"));
    assert.match(
      spelled(errors).join("\n"),
      /^birds.yaml:2: unknown step.*\nbirds.yaml:4: "a" is already.*\nbirds.yaml:5: match takes one key/,
    );
  });
});
