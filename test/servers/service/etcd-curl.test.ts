import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { stringify } from "yaml";
import { check } from "../../../src/index.js";
import { fence } from "../../support/pages.js";
import { scratch } from "../../support/scratch.js";

const [CLIENT, PEER] = ["http://127.0.0.1:{port}", "http://127.0.0.1:{port2}"];
const FLAGS = {
  "data-dir": "{dir}",
  "listen-client-urls": CLIENT,
  "advertise-client-urls": CLIENT,
  "listen-peer-urls": PEER,
  "initial-advertise-peer-urls": PEER,
  "initial-cluster": `default=${PEER}`,
};
const call = (api, body, shown) =>
  fence("bash", `curl -NL http://localhost:2379/v3/${api} \\\n  -d '${body}'\n# ${shown}`);

describe("curl examples on a real etcd", () => {
  it("pass where the page is right, streams and errors too, and fail where it is wrong", async function () {
    if (spawnSync("etcd", ["--version"]).status !== 0) {
      console.log("      skipped: etcd is not installed (Debian's etcd-server has it)");
      this.skip();
    }
    const service = {
      command: ["etcd", ...Object.entries(FLAGS).map(([name, value]) => `--${name}=${value}`)],
      ready: "/health",
    };
    const page = [
      call("kv/put", '{"key": "Y29vdA==", "value": "MQ=="}', '{"header":{"revision":"2"}}'),
      call("kv/range", '{"key": "Y29vdA=="}', '{"kvs":[{"value":"MQ=="}],"count":"1"}'),
      call("watch", '{"create_request": {"key": "Y29vdA=="}}', '{"result":{"created":true}}'),
      call("kv/put", "{}", '{"error":"etcdserver: key is not provided"}'),
      call("kv/range", '{"key": "Y29vdA=="}', '{"count":"2"}'),
    ].join("");
    const cwd = scratch({
      "page.md": page,
      "docs-test.yml": stringify({ infer: true, isolation: "page", match: "subset", service }),
    });
    const { tests } = await check({ cwd });
    assert.deepEqual(
      tests.map(({ status }) => status),
      ["passed", "passed", "passed", "passed", "failed"],
    );
  });
});
