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

function branch(files, links = {}) {
  const top = scratch();
  for (const [name, target] of Object.entries(links)) link(top, name, target);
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
const changedIn = async (top, changed = "main", options = {}) =>
  (await check({ cwd: path.join(top, "docs"), changed, ...options })).tests.map((test) => test.page);
const link = (top, name, target) => {
  fs.rmSync(path.join(top, name), { force: true });
  fs.mkdirSync(path.dirname(path.join(top, name)), { recursive: true });
  fs.symlinkSync(target, path.join(top, name));
};
const TWO = { "docs/a.adoc": page(), "docs/b.adoc": page("GET /", "TEST[setup:birds]"), "docs/setups/birds.yml": "" };
const BOTH = ["a.adoc", "b.adoc"];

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

  const config = (text) => ({ "docs/docs-test.yml": text });
  const edit = (name) => (top) => fs.appendFileSync(path.join(top, name), "\n");
  const spec = '{ "a": { "url": { "paths": [{ "path": "/", "methods": ["GET"] }] } } }';
  for (const [what, files, links, change, wanted] of [
    ["a file of apiSpec", { ...config("apiSpec: ../spec"), "spec/a.json": spec }, {}, edit("spec/a.json"), BOTH],
    [
      "a file of configDir",
      { ...config("cluster: { configDir: conf }"), "docs/conf/a/b.txt": "" },
      {},
      edit("docs/conf/a/b.txt"),
      BOTH,
    ],
    ["a plugin zip", { ...config("cluster: { plugins: [../p.zip] }"), "p.zip": "" }, {}, edit("p.zip"), BOTH],
    [
      "a plugin zip that git ignores",
      { ...config("cluster: { plugins: [../build/p.zip] }"), "build/p.zip": "", ".gitignore": "build", "a.java": "" },
      {},
      edit("a.java"),
      BOTH,
    ],
    ["a setup that git ignores", { ".gitignore": "birds.yml", "a.txt": "" }, {}, edit("a.txt"), ["b.adoc"]],
    [
      "another file, beside some that git ignores",
      { ".gitignore": "*.log", "docs/a.log": "", "docs/out/a.log": "", "docs/setups/a.log": "", "a.txt": "" },
      {},
      edit("a.txt"),
      [],
    ],
    [
      "the target of a linked configuration",
      { "shared.yml": "" },
      { "docs/docs-test.yml": "../shared.yml" },
      edit("shared.yml"),
      BOTH,
    ],
    [
      "a file in a linked configDir",
      { ...config("cluster: { configDir: conf }"), "conf/a.txt": "" },
      { "docs/conf": "../conf" },
      edit("conf/a.txt"),
      BOTH,
    ],
    [
      "the target of a link in configDir",
      { ...config("cluster: { configDir: conf }"), "a.txt": "" },
      { "docs/conf/a.txt": "../../a.txt" },
      edit("a.txt"),
      BOTH,
    ],
    [
      "a link on the way to a page",
      { "docs/one.txt": page(), "docs/two.txt": page() },
      { "docs/c.adoc": "current", "docs/current": "one.txt" },
      (top) => link(top, "docs/current", "two.txt"),
      ["c.adoc"],
    ],
    [
      "a configuration that is moved away",
      config("timeout: 1s"),
      {},
      (top) => git(top, "mv", "docs/docs-test.yml", "docs/old.yml"),
      BOTH,
    ],
    ["a .gitignore that hid a page", { "docs/.gitignore": "" }, {}, edit("docs/.gitignore"), BOTH],
  ]) {
    it(`follows a change of ${what}`, async () => {
      const top = branch({ ...TWO, ...files }, links);
      change(top);
      assert.deepEqual(await changedIn(top), wanted);
    });
  }

  it("reports a page whose link leads to a file that was renamed", async () => {
    const top = branch({ ...TWO, "docs/one.txt": page() }, { "docs/c.adoc": "one.txt" });
    git(top, "mv", "docs/one.txt", "docs/two.txt");
    const { errors } = await check({ cwd: path.join(top, "docs"), changed: "main" });
    assert.deepEqual(
      errors.map(({ page, code }) => [page, code]),
      [["c.adoc", "unreadable-file"]],
    );
  });

  it("runs a page whose known failure is taken off the list", async () => {
    const known = (...pages) =>
      `version: 1\nfailures:\n${pages.map((name) => `  - { page: "${name}", test: "a", content: "a" }\n`).join("")}`;
    const top = branch({ ...TWO, "docs/known.yml": known(...BOTH) });
    commit(top, { "docs/known.yml": known("a.adoc") });
    assert.deepEqual(await changedIn(top, "main", { knownFailures: "known.yml" }), ["b.adoc"]);
  });

  for (const [where, checkout, files, wanted, notice] of [
    ["on the base branch", "main", { "report.xml": "" }, BOTH, /HEAD has no commit .* All tests run/],
    ["on no branch", "--detach", {}, BOTH, /HEAD has no commit .* All tests run/],
    ["on a new branch", "topic", {}, [], /HEAD has no commit .* To run all tests/],
    ["on the base branch with an edit", "main", { "docs/a.adoc": page("GET /a") }, ["a.adoc"], /^$/],
  ]) {
    it(`runs ${wanted.length} of 2 pages ${where}, where the base is HEAD`, async () => {
      const top = branch(TWO);
      git(top, "checkout", checkout);
      writeFiles(top, files);
      const notices = [];
      const onEvent = ({ type, message }) => type === "notice" && notices.push(message);
      assert.deepEqual(await changedIn(top, "main", { onEvent }), wanted);
      assert.match(notices.join("\n"), notice);
    });
  }

  it("takes its base from the pull request", async () => {
    const top = branch(TWO);
    commit(top, { "docs/a.adoc": page("GET /a") });
    git(top, "branch", "release");
    commit(top, { "docs/b.adoc": page("GET /b") });
    for (const name of ["GITHUB_BASE_REF", "CI_MERGE_REQUEST_TARGET_BRANCH_NAME"]) {
      const { stdout } = await docsTest(["check", "--changed", "--reporter", "json"], {
        cwd: top,
        env: { [name]: "release" },
      });
      assert.deepEqual(
        JSON.parse(stdout).tests.map((test) => test.page),
        ["docs/b.adoc"],
      );
    }
  });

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
