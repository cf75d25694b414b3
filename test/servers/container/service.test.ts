import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { check } from "../../../src/index.js";
import { docker, labelledContainers, NODE_IMAGE, needsDocker } from "../../support/docker-fixture.js";
import { docsTest, startDocsTest } from "../../support/scratch.js";
import { eventually } from "../../support/server-fixture.js";
import { COUNTER, counterDocs, counts, statuses } from "../../support/service-fixture.js";

const command = ["node", "--input-type=module", "--eval", COUNTER, "counter", "{port}", "{dir}"];
const docsWith = (page, { env, ...service } = {}) =>
  counterDocs(
    { "page.md": page },
    { image: NODE_IMAGE, port: 8080, command, env: { JOURNAL: "", HOST: "0.0.0.0", ...env }, ...service },
  ).cwd;

describe("a service in a container", () => {
  let others = [];
  const containers = () => labelledContainers().filter((id) => !others.includes(id));
  before(async function () {
    await needsDocker(this, NODE_IMAGE);
    others = labelledContainers();
  });
  afterEach(() => assert.deepEqual(containers(), []));

  it("is a fresh one after each write, and needs no path to show that it is up", async () => {
    const cwd = docsWith(counts("POST", 1).repeat(2) + counts("GET", 0), { ready: undefined });
    assert.deepEqual(statuses(await check({ cwd })), ["passed", "passed", "passed"]);
  });

  it("shows its exit code and its log if it does not start", async () => {
    const cwd = docsWith(counts("GET", 0), { command: ["bash", "-c", "echo no licence; exit 5"] });
    await assert.rejects(check({ cwd }), /did not start: its container stopped with code 5\..*no licence/s);
  });

  it("is told to listen on every address, if it is never ready", async () => {
    const cwd = docsWith(counts("GET", 0), { env: { HOST: "127.0.0.1" }, startTimeout: "1s" });
    await assert.rejects(check({ cwd }), /not ready after 1s.*must listen on 0\.0\.0\.0:8080/s);
  });

  it("is published on loopback only, and is left by --keep", async () => {
    const { stdout } = await docsTest(["check", "--keep"], { cwd: docsWith(counts("POST", 7)) });
    const [, url, stop] = /left as it is, at (\S+)\nTo stop it: (.*)/.exec(stdout);
    try {
      assert.deepEqual(docker("port", ...containers()), [`8080/tcp -> 127.0.0.1:${new URL(url).port}`]);
      assert.deepEqual(await (await fetch(`${url}/count`)).json(), { count: 1 });
    } finally {
      execSync(stop);
    }
    await eventually(() => assert.deepEqual(containers(), []));
  });

  it("is gone when docs-test is killed", async () => {
    const run = startDocsTest(["check", "--watch"], { cwd: docsWith(counts("GET", 0)) });
    await run.until(/1 passed/);
    const running = containers();
    run.child.kill("SIGKILL");
    assert.equal(running.length, 1);
    await eventually(() => assert.deepEqual(containers(), []));
  });
});
