import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { docs, request, result } from "../support/pages.js";
import { serverUrl } from "../support/real-server.js";
import { docsTest, startDocsTest, writeFiles } from "../support/scratch.js";

const tagline = (text) => request("GET /?filter_path=tagline") + result(`{\n  "tagline": "${text}"\n}`);
const checking = async (cwd, ...words) => docsTest(["check", "--url", await serverUrl(), ...words], { cwd });

describe("the command", () => {
  it("shows a failure on its page, and exits with 1", async () => {
    const { code, stdout } = await checking(docs(tagline("You Know, for Birds")));
    assert.equal(code, 1);
    assert.match(stdout, /FAIL page.adoc:9 \(line_2\)/);
    assert.match(
      stdout,
      /> +9 \| {3}"tagline": "You Know, for Birds"\n +\| {3}\^ tagline: expected "You Know, for Birds", got "You Know, for Search"/,
    );
    assert.match(stdout, /Run it again: docs-test check page.adoc:2 --url/);
  });

  it("prints nothing but the report with --reporter json, and exits with 0 despite a warning", async () => {
    const { code, stdout } = await checking(docs(request("GET /", "test")), "--reporter", "json", "--verbose");
    const { summary, warnings } = JSON.parse(stdout);
    assert.deepEqual([code, summary, warnings.length], [0, { passed: 1, failed: 0, skipped: 0, errors: 0 }, 1]);
  });

  it("lets no text of a page or a server become an escape or a workflow command", async () => {
    const page = `== \x1b[2J ##[error]a\n\n${request('GET /_search\n{ "\\n::error::b\\u001b[2J\\n  ::stop-commands::c": 1 }')}`;
    const { stdout } = await checking(
      docs({ "::d.adoc": page }),
      "--verbose",
      "--reporter",
      "pretty",
      "--reporter",
      "json",
    );
    assert.match(stdout, /stop-commands/);
    assert.ok(!stdout.includes("\x1b"));
    assert.doesNotMatch(stdout, /^\s*::|##\[/m);
  });

  for (const [words, code, message] of [
    [["check", "--nonsense"], 2, /Unknown argument: nonsense/],
    [["check", "--jobs", "0"], 2, /--jobs takes a whole number/],
    [["check", "--reporter", "jsno"], 2, /Did you mean "json"/],
    [["check", "prose.md"], 2, /no tests in prose.md/],
    [["check", "--config", "home.yml"], 3, /nowhere/],
    [["merge-reports", "page.adoc"], 2, /not a JSON report/],
  ]) {
    it(`exits with ${code} and no stack trace for ${words.join(" ")}`, async () => {
      const output = await docsTest(words, {
        cwd: docs({ "page.adoc": request("GET /"), "prose.md": "Text", "home.yml": "cluster: { home: nowhere }" }),
      });
      assert.match(output.stderr, message);
      assert.doesNotMatch(output.stderr, /\n +at /);
      assert.equal(output.code, code);
    });
  }

  it("lists tests as JSON, with a status only on those that the page skips", async () => {
    const { code, stdout } = await docsTest(["list", "--json"], {
      cwd: docs(request("GET /") + request("GET /", "TEST[skip:why]")),
    });
    assert.deepEqual(
      [code, JSON.parse(stdout).tests],
      [
        0,
        [
          { page: "page.adoc", name: "line_2", line: 2 },
          { page: "page.adoc", name: "line_7", line: 7, status: "skipped", skipReason: "why" },
        ],
      ],
    );
  });

  it("watches, and runs again only what a saved file affects", async () => {
    const second = request("HEAD /second", "TEST[setup:birds]");
    const cwd = docs({
      "a.adoc": request("HEAD /first") + second,
      "b.adoc": request("HEAD /other"),
      "setups/birds.console": "HEAD /",
    });
    const { child, output, until, ended } = startDocsTest(["check", "--watch", "--url", await serverUrl()], { cwd });
    const ranAfter = async (files) => {
      output.stdout = "";
      writeFiles(cwd, files);
      await until(/Watching|unknown key/);
      return output.stdout.match(/^(pass|fail) +\S+/gm)?.sort();
    };
    try {
      assert.equal((await ranAfter({})).length, 3);
      assert.deepEqual(await ranAfter({ "a.adoc": `Text.\n\n${request("GET /first")}${second}` }), ["fail  a.adoc:4"]);
      assert.deepEqual(await ranAfter({ "a.adoc": request("HEAD /first") + second }), ["pass  a.adoc:2"]);
      assert.deepEqual(await ranAfter({ "setups/birds.console": "GET /nothing" }), ["fail  a.adoc:7"]);
      assert.deepEqual(await ranAfter({ "new.md": "```console\nGET /\n```" }), ["pass  new.md:1"]);
    } finally {
      child.kill("SIGINT");
    }
    assert.equal((await ended).code, 130);
  });

  it("refuses five hostile pages in a small heap, and passes the good one beside them", async () => {
    const top = docs({
      "secret.txt": "GET /the-secret",
      "docs/good.adoc": request("GET /"),
      "docs/deep.adoc": request(`PUT /a\n${'{"a":'.repeat(100_000)}1${"}".repeat(100_000)}`),
      "docs/pattern.adoc": request(`GET /${"a".repeat(80)}`, "TEST[s/(a*)*b/x/]"),
      "docs/self.adoc": request("include::self.adoc[]"),
      "docs/outside.adoc": request("include::../secret.txt[]"),
      "docs/huge.adoc": "",
    });
    fs.truncateSync(path.join(top, "docs/huge.adoc"), 200 * 2 ** 20);
    const words = ["check", "--url", await serverUrl(), "--reporter", "json"];
    const { code, stdout } = await docsTest(words, {
      cwd: path.join(top, "docs"),
      nodeOptions: ["--max-old-space-size=512"],
    });
    const { errors, tests } = JSON.parse(stdout);
    assert.deepEqual(
      errors.map(({ page }) => page),
      ["deep.adoc", "huge.adoc", "outside.adoc", "pattern.adoc", "self.adoc"],
    );
    assert.deepEqual(
      [code, tests.filter(({ status }) => status === "passed").map(({ page }) => page)],
      [1, ["good.adoc"]],
    );
    assert.doesNotMatch(stdout, /the-secret/);
  });
});
