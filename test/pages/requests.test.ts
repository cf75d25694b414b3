import assert from "node:assert/strict";
import { block, request, result } from "../support/pages.js";
import { assertFails, assertPasses, checked, sentBy, statuses } from "../support/real-server.js";

const store = 'PUT /log/_doc/1?refresh\n{ "bird": "Coot", "count": 2 }';
const stored = request(`${store}\n\nGET /log/_source/1`);
const deprecated = 'GET /log/_search\n{ "query": { "common": { "bird": { "query": "coot" } } } }';
const warning =
  "Deprecated field [common] used, replaced by [[match] query which can efficiently skip blocks of documents if the total number of hits is not tracked]";

describe("requests", () => {
  it("encodes date math and queries, keeps escapes, and adds error_trace", async () => {
    const { sent } = await sentBy(
      request("head <a-{now%2Fd|x}>,é?q=a b+c%20&v\nHEAD /a?error_trace=false", "TEST[catch:param]") +
        request("HEAD\u00a0/a?error_trace=false"),
    );
    assert.deepEqual(
      sent.map(({ target }) => target),
      ["/%3Ca-%7Bnow%2Fd%7Cx%7D%3E,%C3%A9?q=a%20b%2Bc%2520&v=&error_trace=true", "/a?error_trace=false"],
    );
  });

  it("sends triple quotes, comments, blank lines and numbers as JSON, keys in their order", async () => {
    const { sent } = await sentBy(
      request(
        '# first\nPUT /log/_doc/1\n{ // why\n  "z": """a "b"\nGET \\\\ \\d""",\n\n  /* and */ "2": 1.50, "1": 9007199254740993 }\n# last',
      ),
    );
    assert.deepEqual(
      sent.map(({ body }) => body),
      ['{"z":"a \\"b\\"\\nGET \\\\ \\\\d","2":1.50,"1":9007199254740993}'],
    );
  });

  it("sends each value of a bulk on a line of its own, a single one too", async () => {
    const { sent, report } = await sentBy(
      request('POST /log/_bulk\n{ "index":\n  {} }\n{ "a": 1 }\nPOST /log/_bulk\n{ "delete": { "_id": "1" } }'),
    );
    assert.deepEqual(
      sent.map(({ body }) => body),
      ['{"index":{}}\n{"a":1}\n', '{"delete":{"_id":"1"}}\n'],
    );
    assert.equal(report.summary.passed, 1);
  });

  it("replaces references in paths, queries, keys and values", () =>
    assertPasses(
      request(
        'POST /log/_doc\n{}\nstartyaml\n- set: { _id: id, _version: one }\nendyaml\nPUT /copy/_doc/${body._id}?routing=$body._index\n{ "${body._index}": "$one", "text": "v${one}" }\nGET /copy/_source/$id?routing=log',
      ) + result('{ "log": 1, "text": "v${one}" }'),
    ));

  it("fails a refused request at its line, with the reason, and offers no catch that the page gives no ground for", async () => {
    const { hint } = await assertFails(
      request(`${store}\nPUT /log/_create/1\n{}`),
      5,
      /PUT \/log\/_create\/1 failed with 409: .*already exists/,
    );
    assert.equal(hint, undefined);
  });

  it("points at the place in the body that the server names", () =>
    assertFails(
      request(
        `${store}\nGET /log/_search\n{\n  "stats": ["é"],\n  "query": {\n    "mtach": {\n      "bird": "coot"\n    }\n  }\n}`,
      ),
      9,
      /mtach/,
    ));

  it("offers continued when the test before made the index", async () => {
    const { hint } = await assertFails(request(store) + request("GET /log/_search"), 9, /no such index/);
    assert.match(hint, /line 2 makes the index log.*TEST\[continued\]$/);
  });

  it("passes a HEAD that finds nothing", () => assertPasses(request("HEAD /nothing")));

  it("fails a request that outlasts the timeout, and names it", async () => {
    const { tests } = await checked({
      "docs-test.yml": "timeout: 1s",
      "page.adoc": request("GET /_cluster/health?wait_for_nodes=9&timeout=2s") + request("GET /"),
    });
    assert.match(tests[0].failure.message, /^GET \/_cluster\/health\?wait_for_nodes=9&timeout=2s failed: /);
    assert.equal(tests[1].status, "passed");
  });

  it("fails a search that failed on some shards, unless told not to", async () => {
    const search = `${store}\nPUT /other/_doc/1?refresh\n{ "count": "few" }\nGET /log,other/_search\n{ "aggs": { "a": { "sum": { "field": "count" } } } }`;
    assert.deepEqual(await statuses(request(search) + request(search, "TEST[skip_shard_failures]")), [
      "failed",
      "passed",
    ]);
  });
});

describe("catch", () => {
  for (const [line, caught, status] of [
    ["GET /nothing", "missing", "passed"],
    ["GET /nothing", "bad_request", "failed"],
    ["GET /nothing", "request", "failed"],
    ["GET /?nonsense", "request", "passed"],
    ["GET /", "missing", "failed"],
    ["HEAD /nothing", "missing", "failed"],
    ["GET /nothing\nGET /nothing", "missing", "failed"],
    ["GET /nothing", "/root_cause=\\[\\{type=index_not_found_exception, reason=no such index/", "passed"],
    ["GET /nothing", "/nosuch index/", "failed"],
  ]) {
    it(`${status === "passed" ? "passes" : "fails"} ${JSON.stringify(line)} with ${caught}`, async () => {
      assert.deepEqual(await statuses(request(line, `TEST[catch:${caught}]`)), [status]);
    });
  }

  it("makes the error the latest response", () =>
    assertPasses(request("GET /nothing", "TEST[catch:missing]") + result('{ "error": $body.error, "status": 404 }')));
});

describe("warnings", () => {
  it("fails an unexpected one, and offers the directive that makes it pass", async () => {
    const { hint } = await assertFails(
      request(store) + request(deprecated, "TEST[continued]"),
      9,
      /unexpected warning/,
    );
    await assertPasses(request(store) + request(deprecated, "TEST[continued]", hint.split("// ")[1]));
  });

  it("wants an expected one from every request of the snippet", () =>
    assertFails(
      request(`${store}\n${deprecated}`, `TEST[warning:${warning}]`),
      3,
      /did not give the expected warning/,
    ));

  it("ignores those about types", () => assertPasses(request("PUT /log/bird/1\n{}")));
});

describe("results", () => {
  it("reads what YAML reads", () => assertPasses(stored + result("{ bird: 'Coot', count: 2.0, }")));

  it("fails at the line of the wrong value, through a substitution that adds lines", async () => {
    const failure = await assertFails(
      stored + result('{\n  HERE\n  "count": 3\n}', 'TESTRESPONSE[s/HERE/\\n\\n"bird":\\n$body.$_path,/]'),
      13,
      /count: expected 3, got 2/,
    );
    assert.deepEqual(
      failure.differences.map(({ path, expected, actual }) => [path, expected, actual]),
      [["count", "3", "2"]],
    );
  });

  it("fails in the included file that holds the wrong value", async () => {
    const { file } = await assertFails(
      { "page.adoc": stored + result("include::bird.json[]"), "bird.json": '{\n  "bird": "Swan",\n  "count": 2\n}' },
      2,
      /expected "Swan"/,
    );
    assert.equal(file, "bird.json");
  });

  it("fails a reference to nothing", () =>
    assertFails(stored + result('{ "bird": $body.name, "count": 2 }'), 11, /\$body.name refers to nothing/));

  it("fails an empty block", () => assertFails(stored + result(""), 10, /empty/));

  it("shows the first line of a text that differs", async () => {
    const table = (count) =>
      request(`${store}\nPUT /nest\nGET /_cat/indices?v&h=index,docs.count&s=index`) +
      block("txt", `index docs.count\nlog   1\nnest  ${count}`, "TESTRESPONSE[non_json]");
    await assertPasses(table(0));
    await assertFails(table(5), 13, /the response has: nest +0$/);
  });

  it("runs a page of an older edition", () =>
    assertPasses(
      block("js", "PUT /log\nGET /_cat/indices?h=index,pri", "CONSOLE") +
        block("txt", "log 1", "TESTRESPONSE[s/1/\\\\d/ _cat]"),
    ));

  it("takes {version} from the cluster unless it is configured", async () => {
    const page =
      request("GET /?filter_path=version.number,version.lucene_version") +
      result('{ "version": { "number": "{version}", "lucene_version": "{lucene_version}" } }');
    await assertPasses(page);
    await assertFails(
      { "docs-test.yml": "substitutions: { version: 1.10 }", "page.adoc": page },
      8,
      /expected "1.10", got "7.6.2"/,
    );
  });

  it("sends the request of a skipped result", async () => {
    assert.deepEqual(
      await statuses(
        request("GET /") +
          result("{}", "TESTRESPONSE[skip:no]") +
          request("GET /nothing") +
          result("{}", "TESTRESPONSE[skip:no]"),
      ),
      ["passed", "failed"],
    );
  });

  it("applies s/// from a TEST after a result, as the reference does, with a warning", async () => {
    const { summary, warnings } = await checked(stored + result('{ "bird": "Coot", "count": 3 }', "TEST[s/3/2/]"));
    assert.deepEqual([summary.passed, warnings.map(({ line }) => line)], [1, [13]]);
  });

  it("honours volatile and subset", () =>
    assertPasses({
      "docs-test.yml": "match: subset\nvolatile: [took]",
      "page.adoc":
        request(`${store}\nGET /log/_search`) + result('{ "took": 99999, "hits": { "total": { "value": 1 } } }'),
    }));
});
