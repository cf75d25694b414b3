import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { check } from "../../src/index.js";
import { docs, request } from "../support/pages.js";
import { docsTest, startDocsTest } from "../support/scratch.js";
import { eventually, leftIn, needsPosix, scratch as ownTemporaryFolder } from "../support/server-fixture.js";

const CONFIG = { "docs-test.yml": "cluster: { server: 'elasticsearch:7.6.2', provider: local }" };
const slow = request("GET /_cluster/health?wait_for_nodes=9&timeout=50s");

describe("a run on its own server", () => {
  const { temporary } = ownTemporaryFolder();
  before(function () {
    needsPosix(this);
  });
  afterEach(() => eventually(() => assert.deepEqual(leftIn(temporary), [])));

  it("replaces a server that dies, and fails only the test that kills it twice", async () => {
    const dying = (name) =>
      request(`GET /_nodes/process?filter_path=nodes.*.process.id&human=${name === "once"}\nPUT /${name}`);
    const killed = [];
    const onEvent = ({ type, request: sent, response }) => {
      if (type !== "exchange" || !sent.target.startsWith("/_nodes/process") || !response) return;
      const kind = sent.target.includes("human=true") ? "once" : "always";
      if (kind === "once" && killed.includes(kind)) return;
      killed.push(kind);
      process.kill(Number(/"id":(\d+)/.exec(response.text)[1]), "SIGKILL");
    };
    const { tests } = await check({
      cwd: docs({ ...CONFIG, "page.adoc": dying("always") + dying("once") }),
      verbose: true,
      onEvent,
    });
    assert.deepEqual(
      [killed, tests.map(({ status }) => status)],
      [
        ["always", "always", "once"],
        ["failed", "passed"],
      ],
    );
    assert.match(tests[0].failure.message, /died or hung both times/);
    assert.ok(tests[0].failure.log);
  });

  for (const [signal, code] of [
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ]) {
    it(`writes the report so far on ${signal}, and exits with ${code}`, async () => {
      const cwd = docs({ ...CONFIG, "page.adoc": request("PUT /log") + slow });
      const { child, until, ended } = startDocsTest(["check", "--reporter", "json=report.json"], { cwd });
      await until(/pass /);
      child.kill(signal);
      assert.equal((await ended).code, code);
      const { incomplete, tests } = JSON.parse(fs.readFileSync(path.join(cwd, "report.json")));
      assert.deepEqual([incomplete, tests.map(({ status }) => status)], [true, ["passed"]]);
    });
  }

  it("keeps the cluster of the first failure as it is, and says how to stop it", async () => {
    const page = request("DELETE /log", "TEARDOWN") + request("PUT /log\nGET /nothing") + request("GET /");
    const { code, stdout } = await docsTest(["check", "--keep"], { cwd: docs({ ...CONFIG, "page.adoc": page }) });
    const [, address, stop] = /left as it is, at (\S+)\nTo stop it: (.*)/.exec(stdout);
    try {
      assert.deepEqual([code, (await fetch(`${address}/log`)).status], [1, 200]);
    } finally {
      execSync(stop);
    }
  });

  it("passes the book on two clusters at once", async () => {
    const { code, stdout } = await docsTest(["check", "docs-fixtures", "--provider", "local", "--jobs", "2"]);
    assert.equal(code, 0, stdout);
    assert.match(stdout, /^[1-9]\d* passed, 0 failed/m);
  });
});
