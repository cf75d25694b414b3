import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { passes } from "../../src/index.js";
import { DOCS } from "../fixtures/release-0.1.0/docs.js";
import { docs, request, result, spelled } from "../support/pages.js";
import { checkIn } from "../support/real-server.js";
import { repository, writeFiles } from "../support/scratch.js";

const [good, bad, broken] = [request("GET /"), request("GET /nothing"), request("GET /", "TEST[what]")];
const tagline = (text) => request("GET /?filter_path=tagline") + result(`{ "tagline": "${text}" }`);
const gate = (cwd, options = {}) => checkIn(cwd, { knownFailures: "known.yml", ...options });
const entries = (cwd) => fs.readFileSync(path.join(cwd, "known.yml"), "utf8").match(/page: "[^"]*"/g);

async function recorded(files) {
  const cwd = docs(files);
  assert.ok(passes(await gate(cwd, { updateKnownFailures: true })));
  return cwd;
}

describe("known failures", () => {
  it("open the gate, even after edits elsewhere in the page", async () => {
    const cwd = await recorded(`== Birds\n\n${bad}${broken}`);
    writeFiles(cwd, { "page.adoc": `== Other birds\n\nText.\n\n${good}${bad}${broken}`.replaceAll("\n", "\r\n") });
    const report = await gate(cwd);
    assert.deepEqual(
      [passes(report), report.tests.map(({ known }) => known), report.warnings],
      [true, [undefined, true, true], []],
    );
  });

  it("do not cover a new failure, not even a copy of a known one", async () => {
    const cwd = await recorded(bad + good);
    for (const page of [bad + request("GET /worse"), bad + bad, bad + broken]) {
      writeFiles(cwd, { "page.adoc": page });
      assert.equal(passes(await gate(cwd)), false);
    }
  });

  it("do not pass from a test to one with the same request", async () => {
    const cwd = await recorded(tagline("wrong") + tagline("You Know, for Search"));
    writeFiles(cwd, { "page.adoc": tagline("You Know, for Search") + tagline("newly wrong") });
    assert.equal(passes(await gate(cwd)), false);
  });

  const root = (json, ...directives) =>
    request("GET /?filter_path=tagline,version.number", ...directives) + result(json);
  const wrong = root('{ "tagline": "a", "version": { "number": "1" } }');
  const next = (line) => request(line, "TEST[continued]");
  for (const [change, before, after, wanted] of [
    ["one of two differences is fixed", wrong, wrong.replace('"1"', '"7.6.2"'), true],
    ["a right example is added after a known wrong result", wrong, wrong + next("GET /"), true],
    ["a second failure was recorded behind the first", wrong + next("GET /worse"), wrong + next("GET /worse"), true],
    ["the result gets a further difference", wrong, wrong.replace('"a",', '"a", "b": 1,'), false],
    ["a wrong value becomes another", wrong, wrong.replace('"a"', '"b"'), false],
    [
      "the same wrong result is shown again",
      tagline("a"),
      tagline("a") + next("GET /?filter_path=tagline") + result('{ "tagline": "a" }'),
      false,
    ],
    ["a broken example is added after a known wrong result", wrong, wrong + next("GET /worse"), false],
    ["an example is added that a known refusal keeps from running", bad, bad + next("GET /"), false],
    ["the test gets an error of its page", bad, request("GET /nothing", "TEST[what]"), false],
    ["a known error gives way to another of its kind", broken, broken.replace("what", "why"), false],
  ]) {
    it(`${wanted ? "open" : "close"} the gate when ${change}`, async () => {
      const cwd = await recorded(before);
      writeFiles(cwd, { "page.adoc": after });
      assert.equal(passes(await gate(cwd)), wanted);
    });
  }

  it("do not cover the same request when the server refuses it for another reason", async () => {
    const setup = (step) => ({ "setups/a.console": step });
    const cwd = await recorded({ "page.adoc": request("GET /log/_count", "TEST[setup:a]"), ...setup("GET /") });
    writeFiles(cwd, setup("PUT /log\n\nPOST /log/_close"));
    assert.equal(passes(await gate(cwd)), false);
  });

  it("show what is new in a test, and not what is known", async () => {
    const cwd = await recorded(wrong);
    writeFiles(cwd, { "page.adoc": wrong + next("GET /worse") });
    assert.match((await gate(cwd)).tests[0].failure.message, /GET \/worse failed/);
  });

  it("hold no words of a message", async () => {
    const cwd = docs(bad + broken + request("GET /", "TEST[setup:heron]"));
    const { errors } = await gate(cwd, { updateKnownFailures: true });
    const text = fs.readFileSync(path.join(cwd, "known.yml"), "utf8");
    assert.deepEqual(text.match(/about: "[^"]*", code: "[^"]*"/g), [
      'about: "// TEST[what]", code: "bad-modifier"',
      'about: "heron", code: "unknown-setup"',
    ]);
    assert.ok(errors.every(({ known }) => known));
  });

  it("do not stop --bail, as a new failure does", async () => {
    const cwd = await recorded(bad + good);
    assert.deepEqual((await gate(cwd, { bail: true, jobs: 1 })).summary, {
      passed: 1,
      failed: 1,
      skipped: 0,
      errors: 0,
    });
    writeFiles(cwd, { "page.adoc": request("GET /worse") + good });
    assert.equal((await gate(cwd, { bail: true, jobs: 1 })).incomplete, true);
  });

  it("open the gate with the file that release 0.1.0 wrote, and with what an update makes of it", async () => {
    const stored = fs.readFileSync(path.join(repository, "test/fixtures/release-0.1.0/known-failures.yml"));
    const cwd = docs({ ...DOCS, "known.yml": stored });
    const unknown = ({ tests, errors }) =>
      [...tests.filter(({ status }) => status === "failed"), ...errors].filter(({ known }) => !known);
    assert.deepEqual(unknown(await gate(cwd)), []);
    await gate(cwd, { paths: ["suites", "callouts.adoc"], updateKnownFailures: true });
    assert.deepEqual(unknown(await gate(cwd)), []);
  });

  it("point out one that now passes, and one that is gone", async () => {
    const cwd = await recorded(tagline("wrong") + bad);
    writeFiles(cwd, { "page.adoc": tagline("You Know, for Search") });
    const report = await gate(cwd);
    assert.ok(passes(report));
    assert.match(
      spelled(report.warnings).join("\n"),
      /"GET \/nothing" is no longer here.*\npage.adoc:2: this known failure now passes/,
    );
  });

  it("keep the entries of pages that an update did not run, sorted", async () => {
    const cwd = await recorded({ "c.adoc": bad, "b.adoc": bad, "a.adoc": good });
    writeFiles(cwd, { "a.adoc": bad, "b.adoc": good, "c.adoc": good });
    await gate(cwd, { paths: ["a.adoc", "b.adoc"], updateKnownFailures: true });
    assert.deepEqual(entries(cwd), ['page: "a.adoc"', 'page: "c.adoc"']);
  });

  it("read version 1 as it was first written", async () => {
    const stored =
      'version: 1\nfailures:\n  - { page: "page.adoc", about: "GET /nothing", test: "ff737162fb68", content: "ff737162fb68" }\n';
    assert.ok(passes(await gate(docs({ "page.adoc": bad, "known.yml": stored }))));
  });

  it("refuse a file that is missing, from a later release or malformed", async () => {
    await assert.rejects(gate(docs(good)), /no file known.yml/);
    await assert.rejects(gate(docs({ "page.adoc": good, "known.yml": "version: 3" })), /known.yml:1: .*Upgrade/);
    await assert.rejects(
      gate(docs({ "page.adoc": good, "known.yml": "version: 1\nfailures:\n  - { page: a }" })),
      /known.yml:3: .*no "test"/,
    );
  });
});
