import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { zipSync } from "fflate";
import { LIMITS } from "../../../src/limits.js";
import { unpack } from "../../../src/server/download/unpack.js";
import { filesIn } from "../../../src/server/file-tree.js";
import { scratch } from "../../support/scratch.js";
import { tarOf } from "../../support/stand-in-site.js";

/** Gives the folder that it was unpacked into, and checks that nothing else was written. */
async function unpacked(name, bytes, limits = {}) {
  const parent = scratch({ [name]: bytes });
  const folder = path.join(parent, "a", "out");
  fs.mkdirSync(folder, { recursive: true });
  await unpack(path.join(parent, name), folder, new AbortController().signal, { ...LIMITS, ...limits }).finally(() =>
    assert.deepEqual(
      filesIn(parent).filter((file) => !file.startsWith("a/out/")),
      [name],
    ),
  );
  return folder;
}

const tar = (entries, limits?) => unpacked("server.tar.gz", tarOf(entries), limits);
const zip = (files, limits?) => unpacked("server.zip", zipSync(files), limits);
const read = (folder, file) => fs.readFileSync(path.join(folder, file), "utf8");

describe("unpacking an archive", () => {
  it("keeps programs executable, lets all read, and drops every other mode", async function () {
    if (process.platform === "win32") this.skip();
    const folder = await tar([
      { path: "./top/bin/java", text: "j", mode: 0o6700 },
      { path: "top/config/empty.yml", mode: 0o600 },
      { path: "top/plugins/", type: "Directory", mode: 0o700 },
    ]);
    assert.deepEqual(
      ["top/bin/java", "top/config/empty.yml", "top/plugins"].map(
        (file) => fs.statSync(`${folder}/${file}`).mode & 0o7777,
      ),
      [0o755, 0o644, 0o755],
    );
  });

  it("gives a link inside it the content of its file, as a JDK needs", async () => {
    const folder = await tar([
      { path: "top/legal/b/LICENSE", type: "SymbolicLink", linkpath: "../a/LICENSE" },
      { path: "top/legal/c", type: "SymbolicLink", linkpath: "b/LICENSE" },
      { path: "top/legal/a/LICENSE", text: "GPL" },
      { path: "top/hard", type: "Link", linkpath: "top/legal/a/LICENSE" },
      { path: "top/loop", type: "SymbolicLink", linkpath: "loop" },
    ]);
    assert.deepEqual(
      ["legal/b/LICENSE", "legal/c", "hard"].map((file) => read(folder, `top/${file}`)),
      ["GPL", "GPL", "GPL"],
    );
  });

  it("reads a zip, as Windows gets", async () => {
    const folder = await zip({ "top/": Buffer.of(), "top/lib/a.jar": Buffer.from("jar"), "top/b": Buffer.of() });
    assert.deepEqual([filesIn(folder).sort(), read(folder, "top/lib/a.jar")], [["top/b", "top/lib/a.jar"], "jar"]);
  });

  for (const name of ["../x", "top/../../x", "top\\..\\..\\x", "C:/x", "top/.. /x"]) {
    it(`refuses the path ${name}`, async () => {
      await assert.rejects(tar([{ path: name, text: "x" }]), /points outside it/);
      await assert.rejects(zip({ [name]: Buffer.from("x") }), /points outside it/);
    });
  }

  it("refuses an absolute path, and a link that leads out", async () => {
    const outside = scratch({ secret: "s" });
    await assert.rejects(tar([{ path: `${outside}/x`, text: "x" }]), /points outside it/);
    for (const [type, linkpath] of [
      ["SymbolicLink", outside],
      ["SymbolicLink", "../.."],
      ["Link", "../secret"],
    ]) {
      const entries = [
        { path: "top/link", type, linkpath },
        { path: "top/link/x", text: "x" },
      ];
      await assert.rejects(tar(entries), /the link "top\/link" points outside it/);
    }
    assert.deepEqual(filesIn(outside), ["secret"]);
  });

  it("writes nothing through links that only together lead out", async () => {
    const folder = await tar([
      { path: "top/up", type: "SymbolicLink", linkpath: ".." },
      { path: "top/out", type: "SymbolicLink", linkpath: "up/.." },
      { path: "top/out/x", text: "x" },
    ]);
    assert.deepEqual(filesIn(folder), ["top/out/x"]);
  });

  it("refuses a device, and bytes that are no archive or only the start of one", async () => {
    await assert.rejects(tar([{ path: "top/pipe", type: "FIFO" }]), /neither a file, a folder nor a link/);
    await assert.rejects(unpacked("a.tar.gz", Buffer.from("<html>".repeat(200))));
    await assert.rejects(unpacked("a.tar.gz", tarOf([{ path: "a", text: "abc".repeat(9999) }]).subarray(0, 120)));
    await assert.rejects(unpacked("a.zip", Buffer.from("<html>")));
  });

  it("stops at its limits", async () => {
    const files = { "a/b/c": "12345", d: "12345" };
    const limits = [
      [{ unpackedBytes: 9 }, /MB when unpacked/],
      [{ archiveEntries: 1 }, /limit of 1 files/],
      [{ archiveDepth: 2 }, /limit of 2 folders/],
    ] as const;
    for (const [limit, message] of limits) {
      await assert.rejects(
        tar(
          Object.entries(files).map(([path, text]) => ({ path, text })),
          limit,
        ),
        message,
      );
      const buffers = Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]);
      await assert.rejects(zip(Object.fromEntries(buffers), limit), message);
    }
  });
});
