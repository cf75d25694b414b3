import assert from "node:assert/strict";
import { check } from "../../../src/index.js";
import { docs, request } from "../../support/pages.js";

/** It answers /meet only once a second server has been asked too. */
const SERVER = `
import fs from "node:fs";
import http from "node:http";
const hasCompany = () => fs.readdirSync(".").filter((name) => name.startsWith("asked-")).length > 1;
http.createServer(({ url }, response) => {
  if (!url.startsWith("/meet")) return response.end();
  fs.writeFileSync("asked-" + process.pid, "");
  const waiting = setInterval(() => hasCompany() && response.end(clearInterval(waiting)), 20);
}).listen(process.argv[2], "127.0.0.1");`;

describe("--jobs", () => {
  it("runs tests at the same time, each on a server of its own", async () => {
    const service = { command: [process.execPath, "server.mjs", "{port}"], ready: "/" };
    const cwd = docs({
      "server.mjs": SERVER,
      "docs-test.yml": JSON.stringify({ service, timeout: "20s" }),
      "page.adoc": request("GET /meet").repeat(2),
    });
    const { tests } = await check({ cwd, jobs: 2 });
    assert.deepEqual(
      tests.map(({ status }) => status),
      ["passed", "passed"],
    );
  });
});
