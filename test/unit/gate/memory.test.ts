import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { request } from "../../support/pages.js";
import { docsTest, scratch } from "../../support/scratch.js";

const PAGES = 10;
/** Each takes about 40 MB once it is planned, so together they do not fit the heap. */
const page = `== A section with a long title\n\n${request(`PUT /a/_doc/1\n{"a":[${"1,".repeat(250_000)}1]}`, "TEST[skip:large]")}`;

describe("many large pages", () => {
  const cwd = scratch({
    ...Object.fromEntries(Array.from({ length: PAGES }, (_, index) => [`${index}.adoc`, page])),
    "docs-test.yml": "lint: { rules: { unused-setup: error, rendered-differently: off } }",
    "setups/unused.yml": "",
  });

  for (const [command, tests] of [
    ["check", PAGES],
    ["check --shard 1/2", PAGES / 2],
    ["lint", 0],
  ]) {
    it(`fit a small heap in ${command}, and rules about all pages still apply`, async () => {
      const words = [...command.split(" "), "--reporter", "json=report.json"];
      const { code, stderr } = await docsTest(words, { cwd, nodeOptions: ["--max-old-space-size=200"] });
      assert.equal(code, 1, stderr);
      const report = JSON.parse(fs.readFileSync(path.join(cwd, "report.json")));
      assert.deepEqual(
        [report.tests.length, report.errors.map((error) => error.code), report.incomplete],
        [tests, ["unused-setup"], undefined],
      );
    });
  }
});
