import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { officialImage } from "../../../src/api/images.js";
import { isDockerRunning } from "../../support/docker-fixture.js";
import { repository, scratch } from "../../support/scratch.js";
import { ELASTICSEARCH_7, needsPosix, skip } from "../../support/server-fixture.js";

const nodeImage = process.env.DOCS_TEST_NODE_IMAGE;
const serverImage = process.env.DOCS_TEST_IMAGE || officialImage(ELASTICSEARCH_7);
const socket = /^unix:\/\/(.*)/.exec(process.env.DOCKER_HOST ?? "")?.[1] ?? "/var/run/docker.sock";

async function docker(...words: string[]): Promise<string> {
  return (await promisify(execFile)("docker", words, { maxBuffer: 2 ** 26 })).stdout.trim();
}

const page = (count: number): string => `[source,console]
----
PUT birds/_doc/1?refresh
{ "name": "wren" }

GET birds/_count?filter_path=count
----

[source,console-result]
----
{ "count": ${count} }
----
`;

describe("the Dockerfile", () => {
  const name = `docs-test-dockerfile-${randomUUID()}`;
  const docs = scratch({ "true.adoc": page(1), "false.adoc": page(2) });
  const run = (flags: readonly string[], ...words: string[]): Promise<string> =>
    docker("run", "--rm", "--volume", `${docs}:/docs:ro`, ...flags, name, ...words);
  const undo: string[][] = [];

  before(async function () {
    if (!(await isDockerRunning())) skip(this, "no Docker engine answers");
    needsPosix(this);
    this.timeout(15 * 60_000);
    fs.chmodSync(docs, 0o755);
    const base = nodeImage ? ["--build-arg", `NODE_IMAGE=${nodeImage}`] : [];
    await docker("build", "--pull=false", "--force-rm", "--tag", name, ...base, repository);
    undo.push(["image", "rm", name]);
    if ((await docker("images", "--quiet", serverImage)) === "") await docker("pull", serverImage);
  });
  after(async () => {
    for (const words of undo.toReversed()) await docker(...words);
  });

  it("does not run as root, and holds neither sources nor build tools", async () => {
    const script = 'id -u; ls /opt/docs-test; ls /opt/docs-test/node_modules | grep -E "^(typescript|mocha|yargs)$"';
    const lines = (await run(["--entrypoint", "sh"], "-c", script)).split("\n");
    assert.deepEqual(lines, ["1000", "LICENSE", "dist", "node_modules", "package.json", "yargs"]);
  });

  it("checks mounted docs against a sibling container, and leaves none behind", async () => {
    const siblings = (): Promise<string> => docker("ps", "--all", "--quiet", "--filter", "label=docs-test.cluster");
    const before = await siblings();
    const group = process.platform === "linux" ? fs.statSync(socket).gid : 0;
    const flags = ["--volume", `${socket}:/var/run/docker.sock`, "--group-add", String(group)];
    await assert.rejects(run(flags, "check", "--image", serverImage, "--jobs", "1"), {
      code: 1,
      stdout: /FAIL false\.adoc:\d+.*expected 2, got 1.*1 passed, 1 failed/s,
    });
    assert.equal(await siblings(), before);
  });

  it("checks them against --url, as any user", async () => {
    await docker("network", "create", "--internal", name);
    undo.push(["network", "rm", name]);
    const settings = ["discovery.type=single-node", "ES_JAVA_OPTS=-Xms512m -Xmx512m -XX:TieredStopAtLevel=1"];
    const environment = settings.flatMap((setting) => ["--env", setting]);
    const server = await docker("run", "--detach", "--network", name, ...environment, serverImage);
    undo.push(["rm", "--force", "--volumes", server]);
    const ask = (format: string): Promise<string> => docker("inspect", "--format", format, server);
    while (!/\bstarted\b/.test(await docker("logs", server))) {
      assert.equal(await ask("{{.State.Running}}"), "true", "the server stopped");
      await sleep(500);
    }
    const url = `http://${await ask("{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}")}:9200`;
    const output = await run(["--network", name, "--user", "4321"], "check", "true.adoc", "--url", url);
    assert.match(output, /1 passed, 0 failed/);
  });
});
