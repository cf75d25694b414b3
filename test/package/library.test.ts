import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { check } from "../../src/index.js";
import { docs, request } from "../support/pages.js";
import { serverUrl } from "../support/real-server.js";
import { repository } from "../support/scratch.js";

const manual = fs.readFileSync(path.join(repository, "docs/guides/library.md"), "utf8");
const [script, suite] = Array.from(manual.matchAll(/^```js\n([\s\S]*?)^```/gm), ([, code]) => code);
const mocha = path.join(repository, "node_modules/mocha/bin/mocha.js");

async function runInProject(words, files = {}) {
  const cwd = docs({
    "script.mjs": script,
    "docs.test.mjs": suite,
    "docs/docs-test.yml": `cluster: { url: "${await serverUrl()}" }`,
    "docs/search.adoc": request("PUT /log") + request("PUT /log") + request("GET /", "TEST[skip:why]"),
    "docs/wrong.adoc": `${request("GET /nothing")}Text.\n// TEST\n`,
    ...files,
  });
  fs.mkdirSync(path.join(cwd, "node_modules"));
  fs.symlinkSync(repository, path.join(cwd, "node_modules/docs-test"), "junction");
  return new Promise((resolve) =>
    execFile(process.execPath, words, { cwd }, (error, stdout) => resolve({ code: error?.code ?? 0, stdout })),
  );
}

describe("the library", () => {
  it("runs the manual's example", async () => {
    const { code, stdout } = await runInProject(["script.mjs"]);
    const lines = [
      "4 tests to run",
      "failed wrong.adoc:2",
      "passed search.adoc:2",
      "passed search.adoc:7",
      "skipped search.adoc:12",
    ];
    assert.deepEqual([code, stdout.trim().split("\n").sort()], [1, lines]);
  });

  it("resolves with an incomplete report when it is aborted", async () => {
    const controller = new AbortController();
    const types = [];
    const onEvent = ({ type }) => {
      types.push(type);
      if (type === "test") controller.abort();
    };
    const report = await check({
      cwd: docs(request("PUT /a") + request("PUT /b")),
      url: await serverUrl(),
      signal: controller.signal,
      onEvent,
    });
    assert.deepEqual([report.incomplete, report.tests.length, types.slice(-2)], [true, 1, ["test", "end"]]);
  });
});

describe("the mocha integration", () => {
  const results = async (flags = [], files = {}) =>
    JSON.parse((await runInProject([mocha, "docs.test.mjs", "--reporter", "json", ...flags], files)).stdout);
  const titles = (tests) => tests.map(({ fullTitle }) => fullTitle);

  it("makes a test of each example and of each fault", async () => {
    const { passes, pending, failures } = await results();
    assert.deepEqual([passes, pending, failures].map(titles), [
      ["search.adoc line_2", "search.adoc line_7"],
      ["search.adoc line_12"],
      ["wrong.adoc has no error on line 7", "wrong.adoc line_2"],
    ]);
    assert.match(failures[1].err.message, /^wrong.adoc:3: GET \/nothing failed with 404/);
  });

  it("fails for the lint rules that are errors, as check does, in pages and in setups", async () => {
    const { failures } = await results(["--grep", "no error"], {
      "docs/docs-test.yml": "lint: { rules: { unconverted: error, unused-setup: error } }",
      "docs/wrong.adoc": "[source,js]\n----\nGET /\n----\n",
      "docs/setups/ponds.console": "PUT /ponds",
    });
    assert.deepEqual(titles(failures), [
      "setups/ponds.console has no error on line 1",
      "wrong.adoc has no error on line 2",
    ]);
  });

  it("runs only what --grep picks", async () => {
    assert.deepEqual(titles((await results(["--grep", "line_7"])).tests), ["search.adoc line_7"]);
  });
});
