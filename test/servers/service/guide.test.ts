import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { check } from "../../../src/index.js";
import { docsTest, repository, scratch } from "../../support/scratch.js";
import { skip } from "../../support/server-fixture.js";
import { statuses } from "../../support/service-fixture.js";

const guide = fs.readFileSync(path.join(repository, "docs/guides/services.md"), "utf8");
const firstBlock = (language) => new RegExp(`^(\`{3,})${language}\n(.*?)^\\1$`, "ms").exec(guide)[2];

describe("the guide to services, with a real etcd", () => {
  const [config, page] = ["yaml", "markdown"].map(firstBlock);
  before(function () {
    if (spawnSync("etcd", ["--version"]).error) skip(this, "there is no etcd on the PATH");
  });

  it("prints what the guide shows", async () => {
    const { stdout } = await docsTest(["check"], {
      cwd: scratch({ "docs-test.yml": config, "keys.md": page }),
    });
    assert.equal(stdout.replace(/ \([\d.]+ m?s\)/, ""), firstBlock("text"));
  });

  it("fails a wrong count, on a fresh server for each page, and corrects it", async () => {
    const wrong = page.replace('"count": "1"', '"count": "2"');
    const cwd = scratch({ "docs-test.yml": config, "a.md": wrong, "b.md": page });
    assert.deepEqual(statuses(await check({ cwd })), ["passed", "failed", "passed", "passed"]);
    await check({ cwd, paths: ["a.md"], update: true });
    assert.equal(fs.readFileSync(path.join(cwd, "a.md"), "utf8"), page);
  });
});
