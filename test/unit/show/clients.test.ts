import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import type { FormatName } from "../../../src/show/format.js";
import { scratch } from "../../support/scratch.js";
import { AWKWARD, fence, shown } from "../../support/show-fixture.js";

const code = (as: FormatName, page: string): Promise<string> =>
  shown({ cwd: scratch({ "a.md": page }), test: "a.md", as });

const DOCUMENT = { [AWKWARD]: AWKWARD, constructor: "true", list: ["007", null, false] };
const BODY = JSON.stringify({ [AWKWARD]: 1 });
/** A request that has a method of its own, then two that need the generic call. */
const AWKWARD_PAGE = `# a \u2028 throw 1 ?> \n\n${fence(`PUT /a/_doc/007\n${JSON.stringify(DOCUMENT)}\n\nPOST /_search\n${BODY}\n\nGET /_plugins/x?a=b c`, "TEST[catch:missing]")}`;

/** Each stands in for its client library, and prints the arguments of every call. */
const RECORDERS = {
  javascript: `const record = async (request) => JSON.stringify(request);
    class Client { index = record; transport = { request: record }; }`,
  python: `import json
ApiError = ValueError
class Elasticsearch:
    def __init__(self, url): pass
    def index(self, **named): return json.dumps(named)
    def perform_request(self, method, path, headers, body=None): return json.dumps({"path": path, "body": body})`,
};

describe("show as client code", () => {
  for (const [language, call] of [
    ["python", /^response = client\.search\(\n {4}index="a",/m],
    ["javascript", /^response = await client\.search\(\{\n {2}index: "a",/m],
    ["php", /^\$response = \$client->search\(\[\n {4}"index" => "a",/m],
    ["ruby", /^response = client\.search\(\n {2}index: "a",/m],
  ] as const) {
    it(`calls the ${language} client's own method`, async () => {
      assert.match(await code(language, fence('GET /a/_search\n{"query": {"match": {"a": "b c"}}}')), call);
    });
  }

  for (const [language, command, ...flags] of [
    ["javascript", process.execPath, "--input-type=module"],
    ["python", "python3", "-X", "utf8"],
  ] as const) {
    it(`gives ${language} that passes awkward text on as it is`, async function () {
      const script = (await code(language, AWKWARD_PAGE)).replace(/^.*/, RECORDERS[language]);
      const { error, stdout, stderr } = spawnSync(command, flags, { input: script, encoding: "utf8", cwd: scratch() });
      if (error) this.skip();
      assert.equal(stderr, "");
      const [index, search, plugin] = stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
      assert.deepEqual([index.id, index.document, search.body], ["007", DOCUMENT, BODY]);
      assert.match(plugin.path, /^\/_plugins\/x/);
    });
  }

  it("leaves PHP nothing to interpolate, and no closing tag in a comment", async () => {
    const text = await code("php", AWKWARD_PAGE);
    assert.ok(text.includes("\\$HOME") && text.includes("\\u{2028}"));
    assert.doesNotMatch(text, /(?<!\\)\$(?!client|response|error)/);
    assert.doesNotMatch(text, /^\/\/.*\?>/m);
  });

  it("leaves Ruby nothing to interpolate", async () => {
    const text = await code("ruby", AWKWARD_PAGE);
    assert.ok(text.includes("\\#{"));
    assert.doesNotMatch(text, /(?<!\\)#[{$@]/);
  });

  it("keeps the spelling of numbers", async () => {
    const page = fence('PUT /a/_doc/1\n{"a": 1.0, "b": 9007199254740993}');
    assert.match(await code("python", page), /"a": 1\.0,\s+"b": 9007199254740993/);
    assert.ok((await code("javascript", page)).includes(JSON.stringify('{"a":1.0,"b":9007199254740993}')));
  });
});
