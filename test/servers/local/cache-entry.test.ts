import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cacheEntry } from "../../../src/server/download/cache-entry.js";
import { scratch } from "../../support/server-fixture.js";

describe("an entry of the cache", () => {
  const files = scratch();
  let said: string[];
  let fills: number;
  const get = (): Promise<string> => {
    const observer = { progress: (text: string) => said.push(text), log: () => {} };
    return cacheEntry("things/one", { observer, signal: new AbortController().signal }, async (folder) => {
      fills++;
      await sleep(50);
      fs.writeFileSync(path.join(folder, "file"), "whole");
    });
  };
  beforeEach(() => {
    process.env.DOCS_TEST_CACHE = files.folder();
    said = [];
    fills = 0;
  });

  it("is filled once by two first runs, and the second says that it waits", async () => {
    const [first, second] = await Promise.all([get(), get()]);
    assert.deepEqual([first, await get(), fills], [second, second, 1]);
    assert.match(said.join(), /Waiting for another/);
  });

  it("is made again when a file is cut short or missing", async () => {
    const file = path.join(await get(), "file");
    fs.truncateSync(file, 2);
    await get();
    fs.rmSync(file);
    await get();
    assert.deepEqual([fs.readFileSync(file, "utf8"), fills], ["whole", 3]);
    assert.match(said.join(), /is damaged/);
  });

  it("clears the lock and the half-finished work of a run that died", async () => {
    const cache = files.folder({ "things/one.partial-abc/file": "ha" });
    process.env.DOCS_TEST_CACHE = cache;
    fs.mkdirSync(path.join(cache, "things/one.lock"));
    fs.utimesSync(path.join(cache, "things/one.lock"), 0, 0);
    await get();
    assert.deepEqual(fs.readdirSync(path.join(cache, "things")), ["one"]);
  });

  it("says what to do about a cache that cannot be written", async () => {
    process.env.DOCS_TEST_CACHE = path.join(files.folder({ file: "" }), "file");
    await assert.rejects(get(), /Cannot write to the cache .* Set DOCS_TEST_CACHE/);
  });
});
