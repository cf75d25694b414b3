import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { lint } from "../../../src/lint/lint.js";
import { Selection } from "../../../src/project/selection.js";
import { sourceFile } from "../../../src/text/source-file.js";
import { block, docs, fence, listed, planned } from "../../support/pages.js";
import { settings } from "../../support/property.js";

const U = "localhost:9200";
const inferred = (page, config = "") => ({ "page.md": page, "docs-test.yml": `infer: true\n${config}` });
const requestsOf = ({ tests }) =>
  tests.flatMap(({ stages }) => stages.flatMap(({ steps }) => steps)).filter(({ verbatim }) => verbatim);

describe("a curl command", () => {
  for (const [command, message] of [
    [`curl ${U}/a \\\n  -X PUT\n  -d x`, /no backslash/],
    [`$ curl -X PUT\n    http://${U}/a`, /no backslash/],
    [`curl ${U}/a \\ \n  -d x`, /follows this backslash/],
    [`curl ${U}/a \\\n\n  -d x`, /blank line/],
    [`curl ${U}/a?v&h=1`, /ends it at the &/],
    [`curl "${U}/a`, /never closed/],
    [`curl ${U} -d @- <<EOF\n{}`, /heredoc/],
    [`curl ${U} -H Content-Type: application/json`, /one more URL/],
    [`curl -request PUT ${U}`, /lost a dash/],
    [`curl --haeder a:b ${U}`, /--header/],
    [`curl –X PUT ${U}`, /typographic dash/],
    [`curl '${U}/q?query=up[5m]'`, /Add -g/],
    [`curl '${U}/a b'`, /space/],
    [`curl ${U} -d`, /needs a value/],
  ]) {
    it(`is broken as printed: ${JSON.stringify(command)}`, async () => {
      const { errors } = await listed(inferred(fence("bash", command)));
      assert.deepEqual(
        errors.map(({ code }) => code),
        ["broken-command"],
      );
      assert.match(errors[0].message, message);
    });
  }

  for (const [command, reason] of [
    ["curl localhost:5601/api", /not the server under test/],
    [`curl http://${U}@ponds.invalid/`, /ponds.invalid is not the server/],
    [`curl ${U}/$HOME`, /\$HOME has no value/],
    [`curl ${U}/$(whoami)`, /only a shell/],
    [`curl ${U}/<index>/_count`, /template/],
    [`curl ${U}/a -d '{ "a": ... }'`, /template/],
    [`curl -x localhost:1 ${U}`, /--proxy/],
    [`curl ${U} -d @none.json`, /neither shown/],
    [`curl ${U} -d @../x.json`, /outside the docs root/],
    [`for i in 1 2; do curl ${U}; done`, /loop/],
    [`curl ${U} -H 'X-HTTP-Method-Override: DELETE'`, /another request/],
  ]) {
    it(`is skipped with its reason: ${command}`, async () => {
      const { tests, errors } = await listed(inferred(fence("bash", command)));
      assert.deepEqual(errors, []);
      assert.match(tests[0].skipReason, reason);
    });
  }

  it("reads no hidden file, and none through a link that leaves the docs", async () => {
    const cwd = docs({
      ...inferred(fence("sh", `curl ${U} -d @.env`) + fence("sh", `curl ${U} -d @link.json`)),
      ".env": "a",
    });
    fs.symlinkSync(path.join(docs({ "out.json": "{}" }), "out.json"), path.join(cwd, "link.json"));
    const [{ tests }] = await new Selection({ cwd }).all();
    assert.deepEqual(
      tests.map(({ skip }) => /hidden|link to/.exec(skip)?.[0]),
      ["hidden", "link to"],
    );
  });

  it("takes a payload from under its heading, above or below, and not as a result", async () => {
    const send = `### Sample request\n\n${fence("shell-session", `$ curl -d @payload.json ${U}/a`)}`;
    const payload = (n) => `### Sample payload\n\n${fence("json", `{"n":${n}}`)}`;
    const page = await planned(inferred(`## A\n\n${payload(1)}${send}## B\n\n${send}${payload(2)}`));
    assert.deepEqual(
      requestsOf(page).map(({ verbatim }) => verbatim.body),
      ['{"n":1}', '{"n":2}'],
    );
    assert.deepEqual([page.snippets.length, page.warnings], [2, []]);
  });

  it("gets hosts and variables from the configuration, which wins over the page", async () => {
    const config = "hosts: [es.example.com]\nsubstitutions: { INDEX: ponds }";
    const page = await planned(inferred(fence("sh", 'INDEX=x\ncurl "https://es.example.com/${INDEX}/$INDEX"'), config));
    assert.deepEqual(requestsOf(page)[0].path, ["ponds", "ponds"]);
  });

  it("needs a TEST mark without infer, and is linted even without one", async () => {
    const cwd = docs(block("sh", `curl ${U}/a`, "TEST") + block("sh", `curl ${U}/b?x&y`));
    assert.equal((await new Selection({ cwd }).all())[0].tests.length, 1);
    assert.equal((await lint({ cwd })).warnings.filter(({ code }) => code === "broken-command").length, 1);
  });

  it("never crashes or hangs the reader, whatever its text", async () => {
    const piece = fc.oneof(
      fc.constantFrom(
        ..."curl |curl |$ |> |\n|\n| |\\\n|'|\"|`|$(|)|${|}|{|[|]|<<EOF|EOF|<|>|&|;|#|@|=|...|-d |-F |-H |-G |-T |-u |-X |--json |-|A=|$A|cat |echo |for |do |if |(|?|%|:|/|\ud800|é|[1-3]|{a,b}|GET / HTTP/1.1\n|HTTP/1.1 200 OK\n|Host: |< |* ".split(
          "|",
        ),
        "|",
        ` ${U}/`,
        ` ${U}/`,
      ),
      fc.string({ maxLength: 3 }),
    );
    const long = fc.tuple(piece, piece).map((pieces) => pieces.join("").repeat(1500));
    const body = fc
      .array(fc.oneof({ arbitrary: piece, weight: 150 }, { arbitrary: long, weight: 1 }), { maxLength: 25 })
      .map((pieces) => pieces.join(""));
    const opening = fc.constantFrom("curl ", `$ curl ${U} `, `curl ${U}\n`, "PUT /a HTTP/1.1\n");
    const { project, files } = new Selection({ cwd: docs(inferred("")) });
    await fc.assert(
      fc.asyncProperty(opening, body, body, async (start, rest, result) => {
        const page = await project.load(
          files[0],
          sourceFile("page.md", fence("sh", start + rest) + fence("http", `HTTP/1.1 200 OK\n${result}`)),
        );
        assert.deepEqual(
          page.errors.filter(({ code }) => code === "over-limit"),
          [],
        );
        for (const test of page.tests) assert.ok(test.skip || test.problem || test.stages[0].steps.length > 0);
      }),
      settings(600),
    );
  });
});
