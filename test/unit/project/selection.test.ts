import assert from "node:assert/strict";
import { block, listed, request, result } from "../../support/pages.js";

const ok = request("GET /");
const FILES = {
  "a/rollover.adoc": ok + result("{}") + block("console,id=by-age", "GET /"),
  "a/b.md": "```console\nGET /\n```",
  "broken.adoc": "// TEST\n",
  "node_modules/x/c.adoc": ok,
  "build/d.adoc": ok,
  "old/e.adoc": ok,
  "notes.txt": ok,
  ".gitignore": "build/\n",
  "docs-test.yml": "exclude: [old]",
};
const names = async (options) => {
  const { tests, errors } = await listed(FILES, options);
  return [...tests, ...errors].map(({ page, line }) => `${page}:${line}`).join(" ");
};

describe("selection", () => {
  for (const [behaviour, options, wanted] of [
    [
      "finds pages in page order, but not ignored or excluded ones",
      {},
      "a/b.md:1 a/rollover.adoc:2 a/rollover.adoc:12 broken.adoc:1",
    ],
    ["reads only the folder that is named", { paths: ["a"] }, "a/b.md:1 a/rollover.adoc:2 a/rollover.adoc:12"],
    [
      "takes a line anywhere in a test for that test",
      { paths: ["a/rollover.adoc:8", "a/rollover.adoc:1"] },
      "a/rollover.adoc:2",
    ],
    ["matches a glob across folders", { tests: ["*rollover*"] }, "a/rollover.adoc:2 a/rollover.adoc:12"],
    ["matches an id and a name", { tests: ["by-age", "*b.md*line_1"] }, "a/b.md:1 a/rollover.adoc:12"],
  ]) {
    it(behaviour, async () => assert.equal(await names(options), wanted));
  }

  for (const [options, message] of [
    [{ paths: ["a/rolover.adoc"] }, /no file or folder.*Did you mean "rollover.adoc"/],
    [{ paths: ["a/rollover.adoc:10"] }, /not inside a test. Its tests start on lines 2, 12/],
    [{ paths: ["a", "old"] }, /old holds no pages/],
    [{ paths: ["notes.txt"] }, /not a page/],
    [{ tests: ["rollover"] }, /write "\*rollover\*"/],
  ]) {
    it(`refuses ${JSON.stringify(options)}`, () =>
      assert.rejects(listed(FILES, options), { name: "UsageError", message }));
  }
});
