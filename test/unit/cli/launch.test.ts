import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { fence } from "../../support/pages.js";
import { docsTest, scratch } from "../../support/scratch.js";
import { needsPosix } from "../../support/server-fixture.js";

describe("the compiled code that the command keeps", () => {
  const cwd = scratch({ "page.md": fence("console", "GET /") });
  const lists = async (cache) => {
    const { code, stdout } = await docsTest(["list"], { cwd, env: { DOCS_TEST_CACHE: cache } });
    assert.deepEqual([code, stdout.includes("page.md:1")], [0, true]);
  };
  const filesIn = (cache) =>
    fs
      .readdirSync(cache, { recursive: true })
      .map((name) => path.join(cache, name))
      .filter((file) => fs.statSync(file).isFile());

  it("is written once, and again if V8 refuses it", async () => {
    const cache = scratch();
    await lists(cache);
    const [file] = filesIn(cache);
    const written = fs.statSync(file);
    await lists(cache);
    assert.equal(fs.statSync(file).ino, written.ino);
    fs.writeFileSync(file, "not code");
    await lists(cache);
    assert.ok(fs.statSync(file).size > 1000);
  });

  it("is not kept in a folder that others can enter", async function () {
    needsPosix(this);
    const cache = scratch();
    fs.mkdirSync(path.join(cache, `compiled-${process.getuid()}`), { mode: 0o755 });
    await lists(cache);
    assert.deepEqual(filesIn(cache), []);
  });

  it("is not needed where the cache cannot be written", () => lists(path.join(cwd, "page.md", "cache")));
});
