import assert from "node:assert/strict";
import { LIMITS } from "../../src/limits.js";
import { block, listed, request, result, spelled } from "../support/pages.js";
import { checked } from "../support/real-server.js";

const ok = request("GET /");
const deep = "[".repeat(100_000);

describe("faults in pages", () => {
  for (const [name, page, line, message] of [
    [
      "an unknown modifier",
      request("GET /", "TEST[contineud]"),
      5,
      /unknown modifier "contineud".*Did you mean "continued"/,
    ],
    ["a modifier of the other directive", request("GET /", "TEST[non_json]"), 5, /belongs in TESTRESPONSE/],
    ["an unfinished substitution", request("GET /", "TEST[s/a/b]"), 5, /s\/PATTERN\/REPLACEMENT\//],
    ["an unknown catch", request("GET /", "TEST[catch:mising]"), 5, /Did you mean "missing"/],
    ["an unknown setup", request("GET /", "TEST[setup:bird]"), 5, /no setup named "bird". Did you mean "birds"/],
    ["a setup named by a path", request("GET /", "TEST[setup:../setups/birds]"), 5, /no setup named/],
    ["an unknown teardown", request("GET /", "TEST[teardown:birds]"), 5, /no teardown named/],
    ["an unknown modifier of a skipped test", request("GET /", "TEST[skip:no]", "TEST[what]"), 6, /unknown modifier/],
    ["a result before any request", result("{}"), 2, /no request: it comes before the first test/],
    ["a result after TESTSETUP", request("GET /", "TESTSETUP") + result("{}"), 8, /straight after TESTSETUP/],
    ["continued on the first snippet", request("GET /", "TEST[continued]"), 5, /no test to continue/],
    [
      "continued after TEARDOWN",
      request("GET /", "TEARDOWN") + request("GET /", "TEST[continued]"),
      11,
      /straight after TEARDOWN/,
    ],
    [
      "continued with skip",
      ok + request("GET /", "TEST[continued]", "TEST[skip:no]"),
      10,
      /both continued and skipped/,
    ],
    ["a directive after a paragraph", `${ok}Text.\n// TEST[continued]\n`, 7, /belongs to no snippet/],
    ["a block that runs to the end", "[source,console]\n----\nGET /\n", 2, /never closed/],
    ["a block that runs into the next", `[source,sh]\n----\nls\n\n${ok}`, 2, /never closed/],
    ["an id used twice", block("console,id=a", "GET /") + block("console,id=a", "GET /"), 6, /"a" is already used/],
    ["a bad pattern", request("GET /", "TEST[s/(/x/]"), 5, /bad pattern s\/\(\/x\//],
    ["a group that the pattern lacks", request("GET /", "TEST[s/GET/$2/]"), 5, /bad pattern/],
    ["a bad pattern as a result", ok + result("/(/"), 8, /bad pattern/],
    ["a body that is not JSON", request('PUT /a\n{\n  "b": 1,\n}'), 5, /not JSON: a comma stands before }/],
    ["a body that is cut off", request('PUT /a\n{\n  "b": 1'), 4, /not JSON: it ends/],
    ["a key twice in a body", request('PUT /a\n{ "b": 1,\n  "b": 2 }'), 5, /"b" stands twice/],
    ["a key twice in a result", ok + result('{ "b": 1,\n  "b": 2 }'), 9, /"b" stands twice/],
    ["a bare ... in a body", request("PUT /a\n{\n  ...\n}"), 5, /bare `...`/],
    ["prose after a request", request("PUT /a\n\nand so on"), 5, /expected a request/],
    ["a result that is not JSON", ok + result('{\n  "a": 1\n  "b": [2\n}'), 10, /result is not JSON/],
    ["text that is no request", request("curl localhost"), 3, /not curl commands/],
    ["an empty console block", request(""), 3, /no request here/],
    ["a full URL", request("GET http://example.test:9200/_search"), 3, /not a full URL. Write \/_search/],
    ["curly quotes in a body", request("PUT /a\n{ “b”: 1 }"), 4, /curly quote \(U\+201C\)/],
    ["curly quotes in a result", ok + result("{ “b”: 1 }"), 8, /curly quote/],
    ["a non-breaking space in a body", request('PUT /a\n{\u00a0"b": 1 }'), 4, /non-breaking space/],
    [
      "an unknown step",
      request("startyaml\n- matches: { a: 1 }\nendyaml"),
      4,
      /unknown step "matches". Did you mean "match"/,
    ],
    ["a typographic dash before a step", request("startyaml\n– is_true: a\nendyaml"), 4, /typographic dash/],
    ["curly quotes around a path", request("startyaml\n- is_false: “a”\nendyaml"), 4, /path .* curly quote/],
    ["a non-breaking space before a path", request("startyaml\n- match: {\u00a0a: null }\nendyaml"), 4, /non-breaking/],
    ["a fence around YAML", request("startyaml\n```yaml\n- is_true: a\n```\nendyaml"), 4, /Remove the Markdown fence/],
    ["an unknown API", request("startyaml\n- do: { indices.craete: {} }\nendyaml"), 4, /Did you mean "indices.create"/],
    ["a body nested too deep", request(`PUT /a\n${deep}`), 4, /limit of 200 levels/],
    ["a result nested too deep for YAML", ok + result(`{ a: ${deep}`), 8, /limit of 200 levels/],
    ["a pattern that backtracks without end", request(`GET /${"a".repeat(60)}`, "TEST[s/(a+)+b/x/]"), 5, /limit/],
    [
      "a snippet that substitutions blow up",
      request("GET /a", ...Array(9).fill("TEST[s/(?s).+/$0$0$0$0$0$0$0$0/]")),
      12,
      /limit/,
    ],
    [
      "aliases that multiply",
      request(
        `startyaml\n- set: &a0 [x]\n${Array.from({ length: 30 }, (_, n) => `  k${n}: &a${n + 1} [*a${n}, *a${n}]`).join("\n")}\nendyaml`,
      ),
      22,
      /aliases.*limit/,
    ],
  ]) {
    it(`reports ${name}`, async () => {
      const { errors } = await listed({ "page.adoc": page, "setups/birds.yml": "" });
      assert.deepEqual(
        errors.map((error) => [error.page, error.line]),
        [["page.adoc", line]],
      );
      assert.match(errors[0].message, message);
    });
  }

  it("reports a page over the size limit", async () => {
    const { errors } = await listed({ "big.adoc": Buffer.alloc(LIMITS.fileBytes + 1, "x") });
    assert.match(spelled(errors).join(), /^big.adoc:1: .*size limit of 16 MB/);
  });

  for (const [cost, page, message] of [
    ["lines", "\n".repeat(LIMITS.fileLines + 1), /limit of 500,000 lines/],
    ["values", request(`PUT /a\n[${"1,".repeat(400_000)}1]`).repeat(3), /not tested.*limit of 1,000,000 values/],
    [
      "text",
      request(`GET /${"a".repeat(3000)}`, ...Array(4).fill("TEST[s/a+/$0$0$0$0$0$0$0$0/]")).repeat(3),
      /not tested.*limit of 32 MB/,
    ],
    ["time", request(`GET /${"a".repeat(60)}`, "TEST[s/(a+)+b/x/]").repeat(20), /not tested.*limit of 5 seconds/],
  ]) {
    it(`refuses a page whose parts add up to too much in ${cost}`, async () => {
      const { errors, tests } = await listed({ "a.adoc": page, "b.adoc": ok });
      assert.match(spelled(errors).join(), message);
      assert.deepEqual([errors.length, tests.map((test) => test.page)], [1, ["b.adoc"]]);
    });
  }

  it("reports a fault in a setup once, in the setup", async () => {
    const using = request("GET /", "TEST[setup:birds]");
    const { errors } = await listed({
      "a.adoc": using,
      "b.adoc": using,
      "setups/birds.yml": '- do:\n    bulk:\n      body: |\n        {"a": 1}\n        {"a": }\n',
    });
    assert.match(spelled(errors).join(), /^setups\/birds.yml:5: this body is not JSON[^,]*, found `}`\.$/);
  });

  it("lets a skipped snippet hold anything", async () => {
    assert.deepEqual((await listed(request("not a request", "TEST[skip:a sketch]") + result("{ ] }"))).errors, []);
  });

  it("fails the tests that have a fault, runs the others, and never continues another file", async () => {
    const { tests, summary } = await checked({
      "a.adoc": request("GET /", "TEST[what]") + ok,
      "b.adoc": request("GET /", "TEST[continued]"),
    });
    assert.deepEqual(
      tests.map(({ status }) => status),
      ["failed", "passed", "failed"],
    );
    assert.deepEqual(summary, { passed: 1, failed: 2, skipped: 0, errors: 2 });
  });
});
