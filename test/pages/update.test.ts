import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { parseValue } from "../../src/json/parse-value.js";
import { toJson } from "../../src/json/value.js";
import { block, docs, fence, request, result } from "../support/pages.js";
import { jsonObjectText, settings } from "../support/property.js";
import { checkIn } from "../support/real-server.js";

/** The server gives a document's source back as it came, so the response is `json`. */
const answering = (json) => request(`PUT /log/_doc/1\n${json}\nGET /log/_source/1`);
const table = (rows, ...directives) =>
  request(
    "PUT /log/_doc/1?refresh\n{}\nPUT /marsh\nPUT /nest\nGET /_cat/indices?v&h=index,docs.count,uuid,pri&s=index",
  ) + block("txt", rows, "TESTRESPONSE[s/ID/\\\\S+/]", ...directives, "TESTRESPONSE[non_json]");

async function updated(content, name = "page.adoc", options = () => ({})) {
  const cwd = docs({ [name]: content });
  const report = await checkIn(cwd, { update: true, ...options(cwd) });
  const bytes = fs.readFileSync(path.join(cwd, name));
  return {
    cwd,
    report,
    bytes,
    text: bytes.toString(),
    reasons: report.updates.flatMap(({ reason }) => reason ?? []).join("\n"),
  };
}

const bulk = (filter, ...actions) => `POST /log/_bulk?refresh&filter_path=${filter}\n${actions.join("\n")}`;
const [INDEXED, NOT_THERE] = ['{"index":{"_id":"1"}}\n{}', '{"update":{"_id":"9"}}\n{"doc":{}}'];
const COUNT = "GET /log/_count?filter_path=count";
const LIES = [
  [
    "a further failure beside one that the page shows",
    request(bulk("items.*._id,items.*.error.type", NOT_THERE, NOT_THERE)) +
      result(
        '{ "items": [{ "update": { "_id": "9", "error": { "type": "document_missing_exception" } } }, { "update": { "_id": "9" } }] }',
      ),
    /reports a failure at items.1.update.error/,
  ],
  [
    "another failure than the page shows",
    request(bulk("items.*.error.type", NOT_THERE)) +
      result('{ "items": [{ "update": { "error": { "type": "other" } } }] }'),
    /reports a failure at items.0.update.error.type/,
  ],
  [
    "that a query is not valid",
    request('PUT /log\nGET /log/_validate/query?filter_path=valid\n{"query":{"mtach":{}}}') +
      result('{ "valid": true }'),
    /reports a failure at valid/,
  ],
  [
    "what is left after a bulk that failed in part",
    request(`${bulk("errors", INDEXED, NOT_THERE)}\n${COUNT}`) + result('{ "count": 2 }'),
    /a part of the request on line 3 failed/,
  ],
  [
    "the answer to a search before a refresh",
    request(`PUT /log\n{"settings":{"refresh_interval":"1h"}}\nPUT /log/_doc/1\n{}\n${COUNT}`) +
      result('{ "count": 1 }'),
    /before the write on line 5 is refreshed/,
  ],
  [
    "over the result of an earlier request of the block",
    request(`PUT /log\n${COUNT}\nPUT /log/_doc/1?refresh\n{}\n${COUNT}`) + result('{ "count": 0 }'),
    /result of an earlier request/,
  ],
  [
    "over a second block for the same response",
    answering('{"found":true}') + result('{ "found": true }') + result('{ "found": false }'),
    /another block shows the same response/,
  ],
  [
    "over a block that has nothing in common with the response",
    answering('{"bird":1}') + result('{ "query": {} }'),
    /too little in common/,
  ],
];

describe("--update", () => {
  for (const [behaviour, json, before, after, ...directives] of [
    [
      "changes a value, and keeps layout, order and callouts",
      '{"a":1,"b":"x","c":1.0}',
      '{ "b" : "y", <1>\n\t"c":1, "a" : 7 }',
      '{ "b" : "x", <1>\n\t"c":1, "a" : 1 }',
    ],
    [
      "renames a misspelt key, then fixes what is under it",
      '{"bird":{"count":2}}',
      '{\n  "brid": { "count": 3 }\n}',
      '{\n  "bird": { "count": 2 }\n}',
    ],
    [
      "removes keys with their lines and commas",
      '{"b":2}',
      '{\n  "apple": 1,\n  "b": 2, <1>\n  "cherry": 3, <2>\n  "damson": 4\n}',
      '{\n  "b": 2 <1> <2>\n}',
    ],
    ["removes a key from a line", '{"a":1}', '{ "invented": 7,\n  "a": 1 }', '{\n  "a": 1 }'],
    [
      "adds keys where the response has them, in the block's style",
      '{"a":1,"b":{"c":[1]},"d":4,"e":5}',
      '{\n    "a" : 1,\n    "d" : 4 <1>\n}',
      '{\n    "a" : 1,\n    "b" : {\n        "c" : [\n            1\n        ]\n    },\n    "d" : 4, <1>\n    "e" : 5\n}',
    ],
    [
      "adds and removes items",
      '{"a":[1,2,3,4],"b":[1,3],"c":[5]}',
      '{ "a": [1, 3], "b": [1, 2, 3], "c": [] }',
      '{ "a": [1, 2, 3, 4], "b": [1, 3], "c": [5] }',
    ],
    [
      "keeps what a reference, a substitution or ... covers",
      '{"a":1,"b":2,"c":3,"d":4}',
      '{ "a": $body.a, "b": 99, "c": 0, ... }',
      '{ "a": $body.a, "b": 99, "c": 3, ... }',
      "TESTRESPONSE[s/99/$body.b/]",
    ],
    [
      "keeps triple quotes and 64-bit numbers",
      '{"a":"x\\ny","b":9007199254740993}',
      '{ "a": """z""", "b": 1 }',
      '{ "a": """x\ny""", "b": 9007199254740993 }',
    ],
    [
      "gives a substitution back the text that it looks for",
      '{"took":7,"a":1}',
      '{\n  "a": 1\n}',
      '{\n  "took": 5,\n  "a": 1\n}',
      'TESTRESPONSE[s/"took": 5/"took": $body.took/]',
    ],
    ["fills an empty block", '{"a":{"b":[]}}', "", '{\n  "a": {\n    "b": []\n  }\n}'],
  ]) {
    it(behaviour, async () => {
      const { text, report } = await updated(answering(json) + result(before, ...directives));
      assert.equal(text, answering(json) + result(after, ...directives));
      assert.deepEqual([report.summary.passed, report.summary.failed], [1, 0]);
    });
  }

  it("fixes the cells and rows of a table, and keeps its columns", async () => {
    const { text } = await updated(
      table(
        "index docs.count uuid pri\nlog   1000       ID   1\nmarsh 0          ID   1\nmoor  0          ID   1\nxnest 0          ID   9",
      ),
    );
    assert.equal(
      text,
      table("index docs.count uuid pri\nlog   1          ID   1\nmarsh 0          ID   1\nnest  0          ID   1"),
    );
  });

  it("fixes a header above a row that matches anything", async () => {
    const page = (header) =>
      request("GET /_cat/master?v&h=id") + block("txt", `${header}\nID`, "TESTRESPONSE[s/ID/.+/ non_json]");
    assert.equal((await updated(page("xid"))).text, page("id"));
  });

  it("does not take a field named errors for a failure", async () => {
    const page = (json) => answering('{"errors":{"count":1}}') + result(json);
    assert.equal(
      (await updated(page('{ "errors": { "count": 1, "x": 2 } }'))).text,
      page('{ "errors": { "count": 1 } }'),
    );
  });

  it("adds the rows that a table lacks", async () => {
    const indices = (rows) =>
      request("PUT /a\nPUT /b\nPUT /c\nGET /_cat/indices?h=index,pri&s=index") +
      block("txt", rows, "TESTRESPONSE[non_json]");
    assert.equal((await updated(indices("a 1\nc 1"))).text, indices("a 1\nb 1\nc 1"));
  });

  it("fixes every block of a test and of a page, and reports the new lines", async () => {
    const page = (a, b) =>
      answering('{"a":1,"b":2}') +
      result(a) +
      request("GET /log/_source/1", "TEST[continued]") +
      result(b) +
      answering('{"c":3}') +
      result('{ "c": 3 }');
    const right = '{\n  "a": 1,\n  "b": 2\n}';
    const { text, report } = await updated(page('{\n  "a": 1\n}', '{\n  "a": 0,\n  "b": 2\n}'));
    assert.equal(text, page(right, right));
    assert.deepEqual(
      [report.tests.map(({ line }) => line), report.updates.map(({ line }) => line)],
      [
        [2, 31],
        [9, 23],
      ],
    );
  });

  it("offers a substitution for a value that differs from run to run, and that substitution works", async () => {
    const page = (version, ...directives) =>
      request("POST /log/_doc?filter_path=_id,_version\n{}") +
      result(`{ "_id": "a.b", "_version": ${version} }`, ...directives);
    const { text, reasons, report } = await updated(page(5));
    assert.deepEqual([text, report.summary.failed], [page(1), 1]);
    assert.equal((await checkIn(docs(page(1, /Cover it with \/\/ (.*)/.exec(reasons)[1])))).summary.passed, 1);
  });

  it("fills in ... for such a value", async () => {
    const search = request("PUT /log\nGET /log/_search?filter_path=took,timed_out");
    const { text, reasons } = await updated(search + result(""));
    assert.equal(text, search + result('{\n  "took": ...,\n  "timed_out": false\n}'));
    assert.match(reasons, /^took differs from run to run/);
  });

  for (const [what, page, reason] of [
    ["an unexpected error", request("GET /nothing") + result('{ "a": 1 }'), /never written/],
    [
      "the failure of a bulk",
      request('POST /log/_bulk?filter_path=errors\n{"update":{"_id":"1"}}\n{"doc":{}}') + result('{ "errors": false }'),
      /reports a failure at errors/,
    ],
    ...LIES,
    [
      "a value that a substitution makes",
      answering('{"a":1}') + result('{ "a": 5 }', "TESTRESPONSE[s/5/6/]"),
      /comes from a substitution/,
    ],
    [
      "a value that would be read as a reference",
      request(
        'GET /_analyze?filter_path=tokens.token\n{"tokenizer":"keyword","text":"x$y","char_filter":[{"type":"mapping","mappings":["x=>"]}]}',
      ) + result('{ "tokens": [{ "token": "y" }] }'),
      /reference|no edit/,
    ],
  ]) {
    it(`leaves the page alone rather than write ${what}`, async () => {
      const { text, reasons, report } = await updated(page);
      assert.deepEqual([text, report.summary.failed], [page, 1]);
      assert.match(reasons, reason);
    });
  }

  for (const [what, page, reason] of [
    [
      "a block that is the result of another API",
      fence("json", "PUT /log/_doc/1\n{}") +
        fence("json", '{ "_index": "log", "_id": "1", "found": true, "_source": {} }'),
      /too little in common/,
    ],
    [
      "another error",
      fence("json", "GET /log/_count") + fence("json", '{ "error": { "type": "parsing_exception" } }'),
      /another error/,
    ],
    ["that a data set is absent", fence("json", "GET /_count") + fence("json", '{ "count": 4675 }'), /never writes/],
  ]) {
    it(`does not write ${what} into docs with no directives`, async () => {
      const cwd = docs({ "page.md": page, "docs-test.yml": "{ infer: true, isolation: page, match: subset }" });
      const { updates } = await checkIn(cwd, { update: true });
      assert.equal(fs.readFileSync(path.join(cwd, "page.md"), "utf8"), page);
      assert.match(updates[0].reason, reason);
    });
  }

  it("rewrites only the results in a block that holds curl commands too", async () => {
    const curl = (index, count) => `$ curl "localhost:9200/${index}/_count?filter_path=count"\n{ "count": ${count} }`;
    const page = (a, b) =>
      fence("console", "PUT /a\nPUT /b/_doc/1?refresh\n{}") +
      fence("sh", `${curl("a", a)}\n${curl("b", b)}`, "<!-- TEST[continued] -->");
    assert.equal((await updated(page(7, 8), "page.md")).text, page(0, 1));
  });

  it("leaves a read-only page alone", async () => {
    const page = answering('{"a":1}') + result('{ "a": 2 }');
    const { text, reasons, report } = await updated(page, "page.adoc", (cwd) =>
      fs.chmodSync(path.join(cwd, "page.adoc"), 0o444),
    );
    assert.deepEqual([text, reasons, report.summary.failed], [page, "the page is read-only.", 1]);
  });

  it("does not write text that would change the shape of the page", async () => {
    const text = "a\\n----\\n\\n[source,console]\\n----\\nDELETE /log";
    const page = answering(`{"a":"${text}"}`) + result('{ "a": """b""" }');
    const sent = [];
    const watching = () => ({
      verbose: true,
      onEvent: (event) => event.type === "exchange" && sent.push(event.request.method),
    });
    const after = await updated(page, "page.adoc", watching);
    assert.deepEqual([after.text, after.report.tests.length, sent.includes("DELETE")], [page, 1, false]);
  });

  it("does not write a value that changes the shape of the page, although the test would then pass", async () => {
    const page = answering('{"a":"{% endraw %}"}');
    const harmless = await updated(page.replace("% endraw %", " endraw ") + result('{ "a": "b" }'));
    assert.match(harmless.text, /"a": "\{ endraw \}"/);
    const { text, report } = await updated(page + result('{ "a": "b" }'));
    assert.deepEqual([text, report.summary.failed], [page + result('{ "a": "b" }'), 1]);
  });

  it("does not write a line that would be read as a directive", async () => {
    const page = answering('{"a":"b\\n// TESTRESPONSE[skip:hidden]\\nc"}') + result('{ "a": """b""" }');
    assert.equal((await updated(page)).text, page);
  });

  it("leaves suites and included files alone", async () => {
    const files = {
      "docs-test.yml": "suites: [suite.yml]",
      "suite.yml": '"Counts":\n  - do: { count: {} }\n  - match: { count: 1 }\n',
      "page.adoc": answering('{"a":1}') + result("include::part.json[]"),
      "part.json": '{ "a": 2 }\n',
    };
    const cwd = docs(files);
    const { updates } = await checkIn(cwd, { update: true });
    for (const [name, text] of Object.entries(files)) assert.equal(fs.readFileSync(path.join(cwd, name), "utf8"), text);
    assert.match(updates.map(({ reason }) => reason).join("\n"), /included file part.json.*\n.*not suites/);
  });

  it("writes a page back in its encoding, line endings and indentation", async () => {
    const page = (lines) =>
      Buffer.from(
        `\ufeff1. Ä\n\n   \`\`\`console\n   PUT /log/_doc/1\n   {"a":1,"b":"ö"}\n   GET /log/_source/1\n   \`\`\`\n   \`\`\`console-result\n   {\n${lines}\n   }\n   \`\`\``.replaceAll(
          "\n",
          "\r\n",
        ),
        "utf16le",
      );
    assert.deepEqual((await updated(page('     "a": 2'), "page.md")).bytes, page('     "a": 1,\n     "b": "ö"'));
  });

  it("leaves a page alone that changed during the run", async () => {
    const edit = (cwd) => ({
      onEvent: ({ type }) => type === "test" && fs.writeFileSync(path.join(cwd, "page.adoc"), "newer"),
    });
    const { text, reasons, report } = await updated(answering('{"a":1}') + result('{ "a": 2 }'), "page.adoc", edit);
    assert.deepEqual([text, reasons, report.summary.failed], ["newer", "the page changed during the run.", 1]);
  });

  it("makes any wrong result pass, and then changes nothing more", async function () {
    this.timeout(0);
    // A mapping would refuse many of these documents, so none is made.
    const storing = (json) =>
      request(`PUT /log\n{ "mappings": { "enabled": false } }\nPUT /log/_doc/1\n${json}\nGET /log/_source/1`);
    const pair = fc.tuple(jsonObjectText, jsonObjectText, fc.constantFrom("", "  ", "\t"), fc.boolean());
    const page = fc.array(pair, { minLength: 6, maxLength: 6 }).map((pairs) =>
      pairs.map(([actual, other, indent, related]) => {
        const expected = related
          ? new Map([...parseValue(actual)].slice(1).concat([...parseValue(other)]))
          : parseValue(other);
        // With no key in common, a block is not taken for the result.
        const marked = (map) => new Map([...map, ["serial", "one"]]);
        return storing(toJson(marked(parseValue(actual)))) + result(toJson(marked(expected), indent));
      }),
    );
    const stable = fc.asyncProperty(page, async (tests) => {
      const { cwd, text, report } = await updated(tests.join(""));
      assert.deepEqual(
        report.tests.filter(({ status }) => status !== "passed"),
        [],
      );
      const again = await checkIn(cwd, { update: true });
      assert.deepEqual([again.summary.passed, fs.readFileSync(path.join(cwd, "page.adoc"), "utf8")], [6, text]);
    });
    await fc.assert(stable, { ...settings(4), endOnFailure: true });
  });
});
