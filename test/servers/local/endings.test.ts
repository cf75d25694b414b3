import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import {
  ask,
  ELASTICSEARCH_7,
  eventually,
  leftIn,
  local,
  needsJavaAndMaven,
  needsPosix,
  scratch,
  start,
  startInOtherRun,
} from "../../support/server-fixture.js";

describe("the end of a local server", () => {
  const files = scratch();
  before(function () {
    needsJavaAndMaven(this, ELASTICSEARCH_7);
    needsPosix(this);
  });

  it("leaves nothing when aborted while it starts", async () => {
    const controller = new AbortController();
    const reason = new Error("interrupted");
    const observer = { progress: () => {}, log: () => controller.abort(reason) };
    await assert.rejects(
      start(local(ELASTICSEARCH_7), { observer, signal: controller.signal }),
      (error) => error === reason,
    );
    assert.deepEqual(leftIn(files.temporary), []);
  });

  it("leaves nothing when docs-test is killed", async () => {
    const run = await startInOtherRun(local(ELASTICSEARCH_7), "wait");
    const settings = await ask(run, "GET /_nodes/settings").finally(() => run.child.kill("SIGKILL"));
    const data = path.dirname(/"data":\["(.*?)"/.exec(settings)?.[1] ?? "");
    await eventually(() => assert.deepEqual([...leftIn(files.temporary), fs.existsSync(data)], [false]));
  });

  it("outlives docs-test when kept, until the command that it gave is run", async () => {
    const run = await startInOtherRun(local(ELASTICSEARCH_7), "keep");
    try {
      await run.exited;
      assert.match(await ask(run, "PUT /later"), /"acknowledged":true/);
    } finally {
      execSync(run.stopCommand);
    }
    await eventually(() => assert.deepEqual(leftIn(files.temporary), []));
  });
});
