import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { check } from "../../src/index.js";
import { request } from "../support/pages.js";
import { serverUrl } from "../support/real-server.js";
import { docsTest, scratch, writeFiles } from "../support/scratch.js";

/** Skipped tests are selected like any others, and need no server. */
const page = (content = "GET /", ...directives) => request(content, ...directives, "TEST[skip:enough]");
const git = (cwd, ...words) =>
  execFileSync("git", ["-c", "user.name=docs-test", "-c", "user.email=docs-test@example.test", ...words], {
    cwd,
    stdio: "pipe",
  });

function commit(top, files = {}) {
  writeFiles(top, files);
  git(top, "add", "-A");
  git(top, "commit", "-m", "change");
}

function branch(files) {
  const top = scratch();
  git(top, "init", "-b", "main");
  commit(top, files);
  git(top, "checkout", "-b", "topic");
  return top;
}

const DOCS = {
  "docs/docs-test.yml": "attributeFiles: [names.txt]\ncluster: { home: nowhere }",
  "docs/names.txt": ":a: b",
  "docs/plain.adoc": page(),
  "docs/setup.adoc": page("GET /", "TEST[setup:birds]"),
  "docs/include.adoc": page("include::part.txt[]"),
  "docs/attribute.adoc": page("GET /{a}").replace("console", "console,subs=attributes"),
  "docs/part.txt": "GET /",
  "docs/setups/birds.yml": "",
};
const changedIn = async (top, changed = "main") =>
  (await check({ cwd: path.join(top, "docs"), changed })).tests.map((test) => test.page);

describe("--changed", () => {
  for (const [what, change, wanted] of [
    ["nothing", (top) => commit(top, { "README.md": "x" }), []],
    ["a committed page", (top) => commit(top, { "docs/plain.adoc": page("GET /a") }), ["plain.adoc"]],
    ["an uncommitted page", (top) => writeFiles(top, { "docs/plain.adoc": page("GET /a") }), ["plain.adoc"]],
    ["a new page with an odd name", (top) => writeFiles(top, { "docs/-é [x] 'a'.adoc": page() }), ["-é [x] 'a'.adoc"]],
    ["a renamed page", (top) => git(top, "mv", "docs/plain.adoc", "docs/moved.adoc"), ["moved.adoc"]],
    ["a deleted page", (top) => git(top, "rm", "docs/plain.adoc"), []],
    ["a setup", (top) => commit(top, { "docs/setups/birds.yml": "# x" }), ["setup.adoc"]],
    ["a deleted setup", (top) => git(top, "rm", "docs/setups/birds.yml"), ["setup.adoc"]],
    ["a deleted include", (top) => git(top, "rm", "docs/part.txt"), ["include.adoc"]],
    ["an attribute file", (top) => commit(top, { "docs/names.txt": ":a: c" }), ["attribute.adoc", "include.adoc"]],
    [
      "the configuration",
      (top) => fs.appendFileSync(path.join(top, "docs/docs-test.yml"), "\n"),
      ["attribute.adoc", "include.adoc", "plain.adoc", "setup.adoc"],
    ],
  ]) {
    it(`follows a change of ${what}`, async () => {
      const top = branch(DOCS);
      change(top);
      assert.deepEqual(await changedIn(top), wanted);
    });
  }

  it("leaves out what only the base changed since", async () => {
    const top = branch(DOCS);
    git(top, "checkout", "main");
    commit(top, { "docs/plain.adoc": page("GET /a") });
    git(top, "checkout", "topic");
    assert.deepEqual(await changedIn(top), []);
  });

  it("says what to fetch for an unknown base, and for a shallow clone", async () => {
    const top = branch(DOCS);
    await assert.rejects(changedIn(top, "release"), { name: "UsageError", message: /git fetch origin release/ });
    commit(top, { "docs/plain.adoc": page("GET /a") });
    const clone = scratch();
    git(clone, "clone", "--depth=1", "--no-single-branch", `file://${top}`, ".");
    await assert.rejects(changedIn(clone), { name: "UsageError", message: /shallow.*git fetch --unshallow/ });
  });

  it("annotates the one page that a branch breaks", async () => {
    const top = branch({ "docs/docs-test.yml": "", "docs/a.adoc": request("GET /"), "docs/b.adoc": request("GET /") });
    commit(top, { "docs/b.adoc": request("GET /nothing") });
    const { code, stdout } = await docsTest(
      [
        "check",
        "docs",
        "--changed",
        "main",
        "--url",
        await serverUrl(),
        "--reporter",
        "github",
        "--reporter",
        "json=report.json",
      ],
      { cwd: top },
    );
    assert.equal(code, 1);
    assert.deepEqual(stdout.match(/^::error file=[^,]*,line=\d+/gm), ["::error file=docs/b.adoc,line=3"]);
    assert.equal(JSON.parse(fs.readFileSync(path.join(top, "report.json"))).tests.length, 1);
  });
});
