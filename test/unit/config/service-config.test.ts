import assert from "node:assert/strict";
import { loadConfig } from "../../../src/config/load-config.js";
import { UsageError } from "../../../src/errors.js";
import { docsTest, scratch } from "../../support/scratch.js";

const docsWith = (...lines) => scratch({ "docs-test.yml": ["service:", ...lines, ""].join("\n") });
const COMMAND = '  command: [server, "{port}"]';

describe("the configuration of a service", () => {
  for (const [lines, options, message] of [
    [["  ready: /health"], {}, /:1: a service needs a "command", an "image" or a "url"/],
    [["  command: [server]"], {}, /:2: .*Pass it as "\{port\}"/],
    [["  command: [server, {port}]"], {}, /:2: .*must be text.*"\{port\}"/],
    [["  command: []"], {}, /:2: .*must name a program/],
    [["  image: ledger"], {}, /:2: .*needs "port"/],
    [[COMMAND, "  url: http://localhost:1"], {}, /:3: .*either "command" or "url"/],
    [[COMMAND, "  ready: http://elsewhere/health"], {}, /:3: .*must be a path/],
    [[COMMAND, "  ready: //elsewhere/health"], {}, /:3: .*must be a path/],
    [[COMMAND, "  sources: [absent]"], {}, /:3: there is no file or folder "absent"/],
    [[COMMAND, "cluster: { nodes: 2 }"], {}, /either "cluster" or "service"/],
    [[COMMAND], { server: "opensearch:2.19.6" }, /--server is for a search cluster/],
  ]) {
    it(`is refused with ${message.source}`, () => {
      const load = () => loadConfig({ cwd: docsWith(...lines), ...options });
      assert.throws(load, (error) => error instanceof UsageError && message.test(error.message));
    });
  }

  it("may give the port in the environment", () => {
    const { service } = loadConfig({ cwd: docsWith("  command: [server, 8]", '  env: { PORT: "{port}" }') });
    assert.deepEqual(service.origin.command, ["server", "8"]);
  });

  it("starts no search cluster for `cluster start`", async () => {
    const { code, stderr } = await docsTest(["cluster", "start"], { cwd: docsWith(COMMAND) });
    assert.deepEqual([code, /A service is not kept warm/.test(stderr)], [2, true]);
  });
});
