import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { passes } from "../../src/index.js";
import { docs, request, result, spelled } from "../support/pages.js";
import { checkIn } from "../support/real-server.js";
import { writeFiles } from "../support/scratch.js";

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
    await assert.rejects(gate(docs({ "page.adoc": good, "known.yml": "version: 2" })), /known.yml:1: .*Upgrade/);
    await assert.rejects(
      gate(docs({ "page.adoc": good, "known.yml": "version: 1\nfailures:\n  - { page: a }" })),
      /known.yml:3: .*no "test"/,
    );
  });
});
