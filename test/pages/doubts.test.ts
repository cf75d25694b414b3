import assert from "node:assert/strict";
import { request, result } from "../support/pages.js";
import { assertFails, assertPasses, checked, sentBy } from "../support/real-server.js";

const BAD_BULK =
  'POST /birds/_bulk?refresh\n{ "index": { "_id": "1" } }\n{ "n": 1 }\n{ "create": { "_id": "1" } }\n{ "n": 2 }';
const WRITE = 'PUT /birds/_doc/1\n{ "n": 1 }\n\n';

async function doubtsOf(files, options = {}) {
  const { tests, errors } = await checked(files, options);
  assert.deepEqual([...errors, ...tests.filter(({ status }) => status !== "passed")], []);
  return tests.map(({ doubts = [] }) => doubts);
}

describe("doubts", () => {
  const failingInside = {
    "a multi-get": 'GET /_mget\n{ "docs": [{ "_index": "none", "_id": "1" }] }',
    "a simulation":
      'POST /_ingest/pipeline/_simulate\n{ "pipeline": { "processors": [{ "fail": { "message": "no" } }] }, "docs": [{ "_source": {} }] }',
    "a validation": 'PUT /birds\n\nGET /birds/_validate/query\n{ "query": { "quack": {} } }',
    "a rank evaluation":
      'PUT /birds\n\nGET /birds/_rank_eval\n{ "requests": [{ "id": "a", "request": { "sort": ["none"] }, "ratings": [] }], "metric": { "precision": {} } }',
    "a filtered bulk": BAD_BULK.replace("?refresh", "?filter_path=errors"),
    "a bulk that is answered in YAML": BAD_BULK.replace("?refresh", "?format=yaml"),
  };
  for (const [name, text] of Object.entries(failingInside)) {
    it(`finds the failure inside the 200 of ${name}`, async () => {
      assert.deepEqual(await doubtsOf(request(text)), [["hidden-failure"]]);
    });
  }

  it("does not take a document's fields, or an error that a pipeline handles, for a failure", async () => {
    const stored =
      'PUT /log/_doc/1?refresh\n{ "error": "x", "errors": true }\n\nGET /log/_source/1\n\nGET /log/_search';
    const handled =
      'POST /_ingest/pipeline/_simulate?verbose\n{ "pipeline": { "processors": [{ "fail": { "message": "no", "on_failure": [{ "set": { "field": "a", "value": 1 } }] } }] }, "docs": [{ "_source": {} }] }';
    assert.deepEqual(await doubtsOf(request(stored) + request(handled)), [[], []]);
  });

  it("keeps the doubt where the result leaves the failure out", async () => {
    const pages =
      request(BAD_BULK) + result('{ "took": ..., ... }') + request(BAD_BULK) + result('{ "errors": true, ... }');
    assert.deepEqual(await doubtsOf(pages), [["hidden-failure"], []]);
  });

  it("keeps the doubt where only a substitution puts the failure into the result", async () => {
    const page = request(BAD_BULK) + result('{ "errors": false, ... }', "TESTRESPONSE[s/false/$body.errors/]");
    assert.deepEqual(await doubtsOf(page), [["hidden-failure"]]);
  });

  it("gives a doubt of a shared set-up to each of its tests, and warns once", async () => {
    const { tests, warnings } = await checked(request(BAD_BULK, "TESTSETUP") + request("GET /birds/_count").repeat(2));
    assert.deepEqual(
      [tests.map(({ doubts }) => doubts), warnings.map(({ line }) => line)],
      [[["hidden-failure"], ["hidden-failure"]], [3]],
    );
  });

  it("gives a doubt only to its own test on a page that runs in order, and refreshes there", async () => {
    const page = request(BAD_BULK) + request(WRITE) + request("GET /birds/_count");
    assert.deepEqual(await doubtsOf({ "page.adoc": page, "docs-test.yml": "isolation: page" }), [
      ["hidden-failure"],
      [],
      [],
    ]);
  });

  it("doubts a search before a refresh, of that index only", async () => {
    const reads = [
      "GET /bir*/_count",
      "GET /birds/_doc/1",
      "PUT /ponds\n\nGET /ponds/_count",
      "POST /_refresh\n\nGET /_count",
    ];
    const page = reads.map((read) => request(WRITE + read)).join("");
    assert.deepEqual(await doubtsOf(page), [["unrefreshed-search"], [], [], []]);
  });

  it("names a doubt as the likely cause of a failure", async () => {
    const page = request(`${BAD_BULK}\n\nGET /birds/_count?filter_path=count`) + result('{ "count": 2 }');
    assert.match((await assertFails(page, 14, /count/)).hint, /Line 3 may be the cause: .*version conflict/);
  });

  it("follows the severity of each rule, and strict leaves one that is off", async () => {
    const outcome = async (config) => {
      const { tests, warnings } = await checked({ "page.adoc": request(BAD_BULK), "docs-test.yml": config });
      return [tests[0].status, tests[0].failure?.doubt ?? warnings.length];
    };
    assert.deepEqual(await outcome("lint: { rules: { hidden-failure: error } }"), ["failed", "hidden-failure"]);
    assert.deepEqual(await outcome("strict: true"), ["failed", "hidden-failure"]);
    assert.deepEqual(await outcome("strict: true\nlint: { rules: { hidden-failure: off } }"), ["passed", 0]);
  });

  it("makes no scratch index on someone else's cluster", async () => {
    assert.deepEqual(await doubtsOf(request('GET /_search\n{ "query": { "query_string": { "query": "(" } } }')), [[]]);
  });

  it("accepts a table that is the whole response, and a | that is escaped as the doubt says", async () => {
    const table = (text, ...more) =>
      request("PUT /birds\n\nPUT /birds/_alias/wings\n\nGET /_cat/aliases?v&h=alias,index") +
      result(text, ...more, "TESTRESPONSE[non_json]");
    assert.deepEqual(await doubtsOf(table("alias index\nwings birds")), [[]]);
    await assertFails(table("alias | index\nwings birds", "TESTRESPONSE[s/[|]/[|]/]"), 12, /does not match/);
  });
});

describe("the proof of a pass", () => {
  it("is the most that its example compared", async () => {
    const count = request("GET /_count?filter_path=count");
    const page = [
      count + result('{ "count": 0 }'),
      count + result('{ "count": $body.count }'),
      count + result("..."),
      count,
    ];
    const proofs = async (config) =>
      (await checked({ "page.adoc": page.join(""), "docs-test.yml": config })).tests.map(({ proof }) => proof);
    assert.deepEqual(await proofs(""), ["values", "shape", "status", "status"]);
    assert.equal((await proofs("volatile: [count]"))[0], "shape");
  });
});

describe("what a reader would send", () => {
  const bodyOf = async (text) => (await sentBy(request(`PUT /birds/_doc/1${text}`))).sent[0].body;

  it("has its body on the request's line, or after blank lines and comments", async () => {
    for (const text of [' { "a": 1 }', ' HTTP/1.1\n\n{ "a": 1 }', ' # why {"b": 2}\n# more\n{ # note\n"a": 1 } # end'])
      assert.equal(await bodyOf(text), '{"a":1}');
  });

  it("has plain dollars", async () => {
    const body = '\n{ "a": "$(\'f\', 0)", "b": "\\u0024host", "c": "\\\\${host} ${1}" }';
    assert.equal(await bodyOf(body), '{"a":"$(\'f\', 0)","b":"$host","c":"${host} ${1}"}');
    await assertFails(request('PUT /birds/_doc/1\n{ "a": "$host" }'), 4, /plain dollar .* \\u0024\.$/);
  });

  it("keeps escapes in a query and backslashes in triple quotes, in docs with no directives", async () => {
    const page =
      '```json\nPUT /shed/_doc/1?refresh\n{ "tool": "râteau", "at": """D:\\tools""" }\n\nGET /shed/_search?q=tool:r%C3%A2teau&filter_path=**._source\n```\n\n' +
      '```json\n{ "hits": { "hits": [{ "_source": { "tool": "râteau", "at": "D:\\\\tools" } }] } }\n```\n';
    await assertPasses({ "page.md": page, "docs-test.yml": "infer: true" });
  });

  it("leaves the test before a continued request for Kibana as it is", async () => {
    const { tests, errors } = await checked(request("PUT /birds") + request("GET kbn:/api/status", "TEST[continued]"));
    assert.deepEqual([errors, tests.map(({ status }) => status)], [[], ["passed", "skipped"]]);
  });
});
