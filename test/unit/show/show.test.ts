import assert from "node:assert/strict";
import { docsTest, scratch } from "../../support/scratch.js";
import { fence, shown } from "../../support/show-fixture.js";

const inPage = (page: string, files = {}): Promise<string> =>
  shown({ cwd: scratch({ "a.md": page, ...files }), test: "a.md" });

describe("show", () => {
  it("deletes an index before a page in order defines it again, as a run does", async () => {
    const cwd = scratch({ "docs-test.yml": "isolation: page", "a.md": fence("PUT /ponds") + fence("PUT /ponds") });
    const text = await shown({ cwd, test: "a.md:6" });
    assert.deepEqual(text.match(/^[A-Z]+(?= \/ponds)/gm), ["PUT", "DELETE", "PUT"]);
  });

  it("prints requests and expectations after their substitutions", async () => {
    const result = '```console-result\n{"took": 5, "n": 1}\n```\n% TESTRESPONSE[s/5/$body.took/]\n';
    const page = fence('PUT /x\n{"a": 1.0}', "TEST[s/x/y/ setup:one catch:conflict warning:old]") + result;
    const expected = [
      "# a.md:1, line_1",
      "# A run starts on a clean cluster and cleans up afterwards. This does neither.",
      "",
      '# setup "one", setups/one.yml:1',
      "GET /?error_trace=true",
      "# Stores name as $node",
      "# Expects is_true of version",
      "",
      "# the example, a.md:2",
      "PUT /y?error_trace=true",
      '{\n  "a": 1.0\n}',
      "# Expects this to fail with 409 (conflict)",
      "# Expects the warning: old",
      "# Expects this response, a.md:7",
      '# {"took": $body.took, "n": 1}',
      "",
    ];
    assert.equal(
      await inPage(page, { "setups/one.yml": "- do: { info: {} }\n- set: { name: node }\n- is_true: version" }),
      expected.join("\n"),
    );
  });

  it("marks the requests that hold references, and only those", async () => {
    const text = await inPage(fence("GET /_nodes/$node\n\nGET /a/$other", "TEST[setup:one]"), {
      "setups/one.yml": "- do: { info: {} }\n- set: { name: node }",
    });
    assert.match(text, /references of this request\.\nGET \/_nodes\/\$node\n\nGET \/a\/\$other\?/);
  });

  it("says that a test is skipped, and that a cluster's value is a stand-in", async () => {
    const text = await inPage(fence("GET /{lucene_version}", "TEST[skip:too slow]"));
    assert.match(text, /skips this test: too slow\n.*asks the cluster for \{lucene_version\}/);
  });

  it("leaves out a request that the runner refuses to send", async () => {
    const text = await shown({ cwd: scratch({ "a.md": fence("GET /a/../b") }), test: "a.md", as: "curl" });
    assert.match(text, /fails the test/);
    assert.doesNotMatch(text, /^curl/m);
  });

  it("asks for a line where a page has several tests", async () => {
    await assert.rejects(inPage(fence("GET /") + fence("GET /")), {
      name: "UsageError",
      message: /start on lines 1, 5/,
    });
  });

  it("prints curl for localhost by default", async () => {
    const { code, stdout } = await docsTest(["show", "a.md:2", "--as", "curl"], {
      cwd: scratch({ "a.md": fence("GET /a") }),
    });
    assert.equal(code, 0);
    assert.match(stdout, /^curl .* -X GET 'http:\/\/localhost:9200\/a\?error_trace=true'$/m);
  });

  it("exits with 1 and the line of the error that keeps a test from running", async () => {
    const { code, stdout, stderr } = await docsTest(["show", "a.md:1"], {
      cwd: scratch({ "a.md": fence("PUT /a\n{oops}") }),
    });
    assert.deepEqual([code, stdout], [1, ""]);
    assert.match(stderr, /^a\.md:3: error: this body is not JSON/);
  });
});
