import assert from "node:assert/strict";
import { fence, request, result } from "../support/pages.js";
import { assertPasses, checked, sentBy } from "../support/real-server.js";

const IN_ORDER = "infer: true\nisolation: page\nmatch: subset\n";
const WRITE = 'PUT /ponds/_doc/1\n{ "bird": "Coot" }';
const BROKEN_INDEX = 'PUT /ponds\n{ "mappings": { "properties": { "at": { "type": "geo_pont" } } } }';
const BROKEN_PIPELINE = 'PUT /_ingest/pipeline/tidy\n{ "processors": [{ "trimm": { "field": "bird" } }] }';

/** A text that opens with a request or a brace is a block. Any other is prose. */
function inOrder(parts, config = "") {
  const page = parts.map((part) => (/^([A-Z]{3,6} |\{)/.test(part) ? fence("json", part) : `${part}\n\n`));
  return { "docs-test.yml": IN_ORDER + config, "page.md": page.join("") };
}

async function failuresOf(files, options = {}) {
  return (await checked(files, options)).tests.flatMap(({ failure }) => failure ?? []);
}

describe("the cause of a failure", () => {
  const count = (number) => ["GET /ponds/_count", `{ "count": ${number} }`];
  for (const [about, parts, causes, hint, config] of [
    ["a pipeline that the page never makes", ["PUT /ponds/_doc/1?pipeline=tidy\n{}"], ["data"], /pipeline tidy/],
    ["a template of a multi-search", ['GET /_msearch/template\n{}\n{ "id": "find" }'], ["data"], /script find/],
    ["a table of X-Pack", ["GET /_cat/ml/datafeeds"], ["feature"], /endpoint _cat\/ml comes/],
    ["X-Pack's usage", ["GET /_xpack/usage"], ["feature"]],
    ["a document that it never writes", [WRITE, "GET /ponds/_doc/7"], ["data"], /document 7/],
    ["a field that it never writes", [WRITE, "GET /ponds/_search?sort=depth"], ["data"], /field depth/],
    ["a field that it misspells", [WRITE, "GET /ponds/_search?sort=brid"], ["page"], /Did you mean "bird"/],
    ["the next index of a series", ["PUT /logs-01", "GET /logs-02"], ["data"]],
    ["an index that it makes too late", ["GET /ponds/_count", WRITE], ["page"], /only after this one/],
    ["an index that it has deleted", [WRITE, "DELETE /ponds", "GET /ponds"], ["page"], /line 6 has deleted/],
    ["an index that another section makes", ["# Count", "GET /ponds/_count", "# Write", WRITE], ["data"]],
    ["a result from a large data set", [WRITE, ...count(5000)], ["data"], /never writes/],
    [
      "documents that it writes to the wrong index",
      ["PUT /ponds", "PUT /lakes/_doc/1\n{}", ...count(1)],
      ["page"],
      /writes to lakes/,
    ],
    ["a miscount", [WRITE, ...count(2)], ["page"]],
    ["a version from the writer's own runs", [WRITE, '{ "_version": 3 }'], ["varies"]],
    [
      "a version that the request gives",
      ["PUT /ponds/_doc/1?version=5&version_type=external\n{}", '{ "_version": 2 }'],
      ["page"],
    ],
    ["the health of a cluster with data", ["GET /_cluster/health", '{ "active_shards": 138 }'], ["data"]],
    ["the health of a larger cluster", ["GET /_cluster/health", '{ "number_of_nodes": 3 }'], ["feature"], /nodes/],
    [
      "a placeholder that the server quotes",
      ['PUT /ponds\n{ "settings": { "number_of_shards": "<your_number>" } }'],
      ["data"],
      /placeholder <your_number>/,
    ],
    [
      "what the page says came in a later version",
      ["# Ponds", "## Depth", "**Introduced 7.9**", "### Example", BROKEN_INDEX],
      ["feature"],
      /came in 7\.9, and the server is 7\.6\.2/,
    ],
    [
      "a mistake in the section after one about a later version",
      ["# Ponds", "**Introduced 7.0**", "## Depth", "**Introduced 7.9**", "## Width", BROKEN_INDEX],
      ["page"],
    ],
    ["a path that no server has", [WRITE, "GET /ponds/count/of/all/birds"], ["page"]],
    ["an endpoint of X-Pack", ["GET /_ilm/policy/hot"], ["feature"], /x-pack-ilm/],
    [
      "a repository outside path.repo",
      ['PUT /_snapshot/r\n{ "type": "fs", "settings": { "location": "/x" } }'],
      ["feature"],
      /path\.repo|docs-test starts/,
    ],
    [
      "a write through a pipeline that was refused",
      [BROKEN_PIPELINE, "PUT /ponds/_doc/1?pipeline=tidy\n{}"],
      ["page", "follows"],
    ],
    [
      "a bulk that fails inside a 200",
      ['POST /ponds/_bulk?pipeline=tidy\n{ "index": {} }\n{}'],
      ["data"],
      /pipeline tidy/,
      "strict: true",
    ],
    [
      "a search that needs a mapping that was refused",
      [BROKEN_INDEX, WRITE, 'GET /ponds/_search\n{ "query": { "geo_distance": { "distance": "1km", "at": [1, 2] } } }'],
      ["page", "follows"],
    ],
    [
      "a query that cannot be parsed, after a refused mapping",
      [BROKEN_INDEX, WRITE, 'GET /ponds/_search\n{ "qery": {} }'],
      ["page", "page"],
    ],
    [
      "a wrong count, after the index was made anew",
      [BROKEN_INDEX, "PUT /ponds", WRITE, ...count(2)],
      ["page", "page"],
    ],
    [
      "a key that no answer has, after a refused mapping",
      [BROKEN_INDEX, WRITE, "GET /ponds/_count", '{ "total": 1 }'],
      ["page", "page"],
    ],
    ["a generated id", ["POST /ponds/_doc\n{}", '{ "_id": "W0tpsmIBdwcYyG50zbta" }'], ["varies"], /_id under volatile/],
    [
      "a generated id beside a wrong value",
      ["POST /ponds/_doc\n{}", '{ "_id": "W0tpsmIBdwcYyG50zbta", "result": "updated" }'],
      ["page"],
    ],
    [
      "an order that the request decides",
      [
        WRITE,
        "PUT /ponds/_doc/2\n{}",
        "GET /ponds/_search?sort=_doc:desc",
        '{ "hits": { "hits": [{ "_id": "1" }, { "_id": "2" }] } }',
      ],
      ["page"],
    ],
  ]) {
    it(`is ${causes.join(", then ")} for ${about}`, async () => {
      const failures = await failuresOf(inOrder(parts, config));
      assert.deepEqual(
        failures.map(({ cause }) => cause),
        causes,
      );
      if (hint) assert.match(failures.at(-1).hint, hint);
    });
  }

  it("is follows even where the test that it follows from is not selected", async () => {
    const [failure] = await failuresOf(inOrder([BROKEN_INDEX, "GET /ponds"]), { paths: ["page.md:7"] });
    assert.deepEqual([failure.cause, failure.causedBy], ["follows", 1]);
  });

  it("is follows for all but the first test of a page whose setup fails", async () => {
    const failures = await failuresOf(request(BROKEN_INDEX, "TESTSETUP") + request("GET /") + request("GET /ponds"));
    assert.deepEqual(
      failures.map(({ cause }) => cause),
      ["page", "follows"],
    );
  });

  it("names a setup that makes the missing index", async () => {
    const [{ cure }] = await failuresOf({ ...inOrder(["GET /ponds"]), "setups/water.console": WRITE });
    assert.deepEqual(cure, { code: "index", names: ["ponds"], setup: "water" });
  });
});

describe("catch", () => {
  const wrong = 'PUT /ponds\n{ "nonsense": 1 }';
  for (const [about, parts, isOffered] of [
    ["the page says so before the block", ["The following request fails:", wrong], true],
    ["the page says so after the block", [wrong, "The server returns a parsing error."], true],
    ["the page gives the reason", [wrong, "This is rejected because it is no index without settings."], true],
    ["the page says nothing", ["Make the index:", wrong], false],
    ["the page says what could happen", ["If the name is taken, the request fails.", wrong], false],
    ["the words belong to the next request", [wrong, "The following request fails:", "GET /"], false],
    ["the words belong to another section", [wrong, "# Errors", "This request fails."], false],
    [
      "the page means another error than a missing index",
      ["This search fails, as the field is text:", "GET /ponds/_search"],
      false,
    ],
    ["the page means the missing index", ["This fails, as the index does not exist:", "GET /ponds/_search"], true],
  ]) {
    it(`is ${isOffered ? "" : "not "}offered where ${about}`, async () => {
      const [{ hint = "" }] = await failuresOf(inOrder(parts));
      assert.equal(hint.includes("catch:"), isOffered, hint);
    });
  }

  it("is offered where the result shows an error", async () => {
    const [{ hint }] = await failuresOf(request(wrong) + result('{ "error": {}, "status": 400 }'));
    assert.match(hint, /TEST\[catch:bad_request\]/);
  });

  it("is not satisfied by an absent plugin, and has a doubt for a path that does not exist", async () => {
    const icu = 'POST /_analyze\n{ "tokenizer": "icu_tokenizer", "text": "a" }';
    const path = "GET /a/b/c/d/e";
    const { tests } = await checked(
      request(icu, "TEST[catch:bad_request]") +
        request(path, "TEST[catch:bad_request]") +
        request(path, "TEST[catch:/no handler/]"),
    );
    assert.deepEqual(
      tests.map(({ failure, doubts }) => failure?.cause ?? doubts),
      ["feature", ["absent-endpoint"], undefined],
    );
  });
});

describe("a page that runs in order", () => {
  it("defines an index again that a write made, and finds it empty", () =>
    assertPasses(inOrder([WRITE, "PUT /ponds", "GET /ponds/_count", '{ "count": 0 }'])));

  it("keeps the index where the page shows that it exists", () =>
    assertPasses(
      inOrder(["PUT /ponds", "PUT /ponds", '{ "error": { "type": "resource_already_exists_exception" } }']),
    ));

  it("fails a block that defines an index twice by itself", async () => {
    const [{ message }] = await failuresOf(inOrder(["PUT /ponds", "PUT /ponds\nPUT /ponds"]));
    assert.match(message, /already exists/);
  });

  it("uses the real id for one that a result shows, in requests and in results", () => {
    const id = "W0tpsmIBdwcYyG50zbta";
    const parts = [
      "POST /ponds/_doc\n{}",
      `{ "_id": "${id}" }`,
      `GET /ponds/_doc/${id}`,
      `PUT /ponds/_doc/2\n{ "of": "${id}" }`,
    ];
    return assertPasses(inOrder([...parts, "GET /ponds/_source/2", `{ "of": "${id}" }`], "volatile: [_id]"));
  });
});

describe("a setup that the configuration attaches", () => {
  const setups = { "setups/water.console": 'PUT /ponds/_doc/1?refresh\n{ "bird": "Coot" }' };
  const counts = (number) => request("GET /ponds/_count?filter_path=count") + result(`{ "count": ${number} }`);

  it("runs for the pages of its glob, and for no other", async () => {
    const config = "attach: { water: { pages: [wet/] } }";
    const { tests } = await checked({
      ...setups,
      "docs-test.yml": config,
      "dry.adoc": counts(1),
      "wet/a.adoc": counts(1),
    });
    assert.deepEqual(
      tests.map(({ status }) => status),
      ["failed", "passed"],
    );
  });

  it("runs for the tests that use its index, and not for one that makes it or expects it to be missing", () => {
    const page = counts(1) + request("PUT /ponds") + request("GET /ponds", "TEST[catch:missing]");
    return assertPasses({ ...setups, "docs-test.yml": "attach: { water: { indices: [ponds] } }", "a.adoc": page });
  });

  it("runs where a page in order first needs its index, and again after the page deletes it", async () => {
    const files = inOrder(
      ["GET /", "GET /ponds", "GET /ponds", "DELETE /ponds", "GET /ponds"],
      "attach: { water: { indices: [ponds] } }",
    );
    const { report, lines } = await sentBy({ ...setups, ...files });
    assert.equal(report.summary.passed, 5);
    assert.deepEqual(
      lines.filter((line) => /^(GET|PUT)/.test(line)),
      ["GET /", "PUT /ponds/_doc/1", "GET /ponds", "GET /ponds", "PUT /ponds/_doc/1", "GET /ponds"],
    );
  });
});
