import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { clusterSource } from "../../../src/cluster/source.js";
import { defaultJobs } from "../../../src/schedule/job-count.js";
import { engineAddresses } from "../../../src/server/docker/client-config.js";
import { credentialsFor } from "../../../src/server/docker/credentials.js";
import { findEngine } from "../../../src/server/docker/find-engine.js";
import { scratch } from "../../support/scratch.js";
import { ELASTICSEARCH_7, local, needsPosix, start, waiting } from "../../support/server-fixture.js";

const GIGABYTE = 2 ** 30;

/** A home folder as `docker context create` and `docker context use` leave it. */
function homeWith(contexts, config) {
  const metas = Object.entries(contexts).map(([Name, Host]) => [
    `.docker/contexts/meta/${createHash("sha256").update(Name).digest("hex")}/meta.json`,
    JSON.stringify({ Name, Endpoints: { docker: { Host } } }),
  ]);
  return scratch({ ...Object.fromEntries(metas), ".docker/config.json": JSON.stringify(config) });
}

describe("where Docker is looked for", () => {
  const HOME = homeWith({ colima: "unix:///colima.sock", other: "unix:///other.sock" }, { currentContext: "colima" });
  const hosts = (env) => engineAddresses({ HOME, ...env }).map(({ host }) => host);

  it("is first the current context, which DOCKER_CONTEXT overrides", () => {
    assert.equal(hosts({})[0], "unix:///colima.sock");
    assert.equal(hosts({ DOCKER_CONTEXT: "other" })[0], "unix:///other.sock");
  });

  it("is DOCKER_HOST alone, if that is set", () => {
    assert.deepEqual(hosts({ DOCKER_HOST: "unix:///named.sock", DOCKER_CONTEXT: "other" }), ["unix:///named.sock"]);
  });

  it("includes the sockets of rootless Docker and Podman, whatever config.json holds", function () {
    needsPosix(this);
    const found = hosts({ DOCKER_CONFIG: scratch({ "config.json": "{ cut" }), XDG_RUNTIME_DIR: "/runtime" });
    assert.ok(found.includes("unix:///runtime/docker.sock") && found.includes("unix:///runtime/podman/podman.sock"));
    assert.ok(!found.includes("unix:///colima.sock"));
  });
});

describe("an engine, going by a mock of its /info", () => {
  const servers = [];
  const { DOCKER_HOST } = process.env;
  async function mockEngine(info) {
    const [socket, calls] = [path.join(scratch(), "engine.sock"), []];
    const server = http.createServer((request, response) => {
      calls.push(request.url);
      response.end(JSON.stringify({ OSType: "linux", Architecture: "x86_64", NCPU: 4, MemTotal: GIGABYTE, ...info }));
    });
    servers.push(server);
    await once(server.listen(socket), "listening");
    return { host: `unix://${socket}`, calls };
  }
  before(function () {
    needsPosix(this);
  });
  afterEach(() => {
    for (const server of servers.splice(0)) server.close();
    if (DOCKER_HOST === undefined) delete process.env.DOCKER_HOST;
    else process.env.DOCKER_HOST = DOCKER_HOST;
  });
  const unchosen = local(ELASTICSEARCH_7, { origin: { kind: "server", server: ELASTICSEARCH_7 } });

  it("is the first that answers and runs Linux containers", async () => {
    const addresses = [
      { host: `unix://${scratch()}/none` },
      await mockEngine({ OSType: "windows" }),
      await mockEngine(),
    ];
    const { engine, complaints } = await findEngine(addresses);
    assert.equal(engine.host, addresses[2].host);
    assert.match(complaints.join("\n"), /none: there is no such socket\n.*does not run Linux containers$/);
  });

  it("sizes the jobs by its own cores and memory", async () => {
    const jobsOn = async (NCPU, gigabytes) => {
      process.env.DOCKER_HOST = (await mockEngine({ NCPU, MemTotal: gigabytes * GIGABYTE })).host;
      const source = await clusterSource({ ...unchosen, nodes: 1, settings: { unique: Math.random() } }, waiting);
      return defaultJobs(1e6, 1, source, source.machine);
    };
    assert.deepEqual([await jobsOn(7, 512), await jobsOn(7, 2), await jobsOn(1, 512)], [7, 1, 1]);
  });

  it("gives way to a local server if it is on Arm and the image is not", async () => {
    const { host, calls } = await mockEngine({ Architecture: "aarch64" });
    process.env.DOCKER_HOST = host;
    const controller = new AbortController();
    const observer = { log: () => {}, progress: (message) => controller.abort(new Error(message)) };
    await assert.rejects(
      start(unchosen, { observer, signal: controller.signal }),
      /7\.6\.2 has no image for Docker's processor \(arm64\), so it runs as a local server/,
    );
    assert.deepEqual(calls, ["/info"]);
  });
});

describe("the credentials for a pull", () => {
  const auth = (text) => ({ auth: Buffer.from(text).toString("base64") });
  const auths = { "https://index.docker.io/v1/": auth("hub:a:b"), "registry.example": auth("own:c") };
  const found = (registry, config, env) =>
    credentialsFor(registry, { HOME: homeWith({}, config), ...env }, waiting.signal);

  it("are those of its registry, and of no other", async () => {
    assert.equal((await found(undefined, { auths })).password, "a:b");
    assert.equal((await found("registry.example", { auths })).username, "own");
    assert.equal(await found("registry.example.org", { auths }), undefined);
  });

  it("come from the registry's helper, and from the file if there is no such helper", async function () {
    needsPosix(this);
    const script = `#!/bin/sh\nread -r name; echo "{\\"Username\\": \\"<token>\\", \\"Secret\\": \\"for $name\\"}"\n`;
    const PATH = scratch({ "docker-credential-safe": script });
    fs.chmodSync(path.join(PATH, "docker-credential-safe"), 0o755);
    const config = { auths, credsStore: "absent", credHelpers: { "registry.example": "safe" } };
    assert.equal((await found("registry.example", config, { PATH })).identitytoken, "for registry.example");
    assert.equal((await found(undefined, config, { PATH })).username, "hub");
  });
});
