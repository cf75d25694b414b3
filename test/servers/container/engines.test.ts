import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { findEngine } from "../../../src/server/docker/find-engine.js";
import { docker, NODE_IMAGE, needsDocker } from "../../support/docker-fixture.js";
import { fence } from "../../support/pages.js";
import { docsTest, scratch } from "../../support/scratch.js";

const LIST = "application/vnd.docker.distribution.manifest.list.v2+json";

const digestOf = (content) => `sha256:${createHash("sha256").update(content).digest("hex")}`;

/** A registry on loopback. Its image `foreign` is for another processor, and `private/*` needs a password. */
function mockRegistry() {
  const manifest = {
    mediaType: "application/vnd.docker.distribution.manifest.v2+json",
    size: 2,
    digest: `sha256:${"a".repeat(64)}`,
    platform: { os: "linux", architecture: "s390x" },
  };
  const list = JSON.stringify({ schemaVersion: 2, mediaType: LIST, manifests: [manifest] });
  const server = http.createServer(({ url, headers }, response) => {
    const refuse = (status, code, message) =>
      response
        .writeHead(status, { "content-type": "application/json", "www-authenticate": 'Basic realm="mock"' })
        .end(JSON.stringify({ errors: [{ code, message }] }));
    const needsPassword = url === "/v2/" || url.includes("/private/");
    if (needsPassword && headers.authorization !== `Basic ${btoa("writer:secret")}`) {
      return refuse(401, "UNAUTHORIZED", "authentication required");
    }
    if (url.includes("/busy/")) return refuse(429, "TOOMANYREQUESTS", "you have reached your pull rate limit");
    if (!url.includes("/foreign/")) return refuse(404, "MANIFEST_UNKNOWN", "manifest unknown");
    const digest = digestOf(list);
    response.writeHead(200, { "content-type": LIST, "content-length": list.length, "docker-content-digest": digest });
    response.end(list);
  });
  // The engine tries TLS first.
  return server.on("clientError", (_, socket) => socket.end("HTTP/1.1 400 Bad Request\r\n\r\n"));
}

/** An image whose bash no processor can run, with `architecture` on its label. Gives its name. */
function loadForeignImage(architecture) {
  const name = `docs-test-foreign:${randomUUID()}`;
  const root = scratch({ "usr/bin/bash": "\x7fELF" });
  fs.chmodSync(path.join(root, "usr/bin/bash"), 0o755);
  const tarOf = (folder) => execFileSync("tar", ["-C", folder, "-c", ...fs.readdirSync(folder)]);
  const layer = tarOf(root);
  const rootfs = { type: "layers", diff_ids: [digestOf(layer)] };
  const files = {
    "layer.tar": layer,
    "config.json": JSON.stringify({ architecture, os: "linux", config: { Env: ["PATH=/usr/bin"] }, rootfs }),
    "manifest.json": JSON.stringify([{ Config: "config.json", RepoTags: [name], Layers: ["layer.tar"] }]),
  };
  execFileSync("docker", ["load"], { input: tarOf(scratch(files)) });
  return name;
}

describe("Docker as people have it", () => {
  const cwd = scratch({ "page.md": fence("console", "GET /_count") });
  const refusal = async (image, env) => {
    const { code, stdout, stderr } = await docsTest(["check", "--image", image], { cwd, env });
    assert.equal(code, 3, stdout + stderr);
    return stderr;
  };
  const refusalOfForeign = (architecture) => {
    const image = loadForeignImage(architecture);
    return refusal(image).finally(() => docker("image", "rm", image));
  };
  const registry = mockRegistry();
  let [address, signedIn] = [];

  before(async function () {
    await needsDocker(this, NODE_IMAGE);
    await once(registry.listen(0, "127.0.0.1"), "listening");
    address = `127.0.0.1:${registry.address().port}`;
    const auths = { [address]: { auth: btoa("writer:secret") } };
    signedIn = { DOCKER_CONFIG: scratch({ "config.json": JSON.stringify({ auths }) }) };
  });
  after(() => registry.close());

  it("is found through the current context", async () => {
    const env = { DOCKER_CONFIG: scratch(), DOCKER_HOST: "" };
    const host = `host=${(await findEngine()).engine.host}`;
    for (const words of [`create pond --docker ${host}`, "use pond"]) {
      execFileSync("docker", ["context", ...words.split(" ")], { env: { ...process.env, ...env }, stdio: "ignore" });
    }
    // Only a container that has run can tell this.
    assert.match(await refusal(NODE_IMAGE, env), /has no Elasticsearch or OpenSearch/);
  });

  it("names the processor of an image that cannot run", async () => {
    assert.match(await refusalOfForeign("s390x"), /built for the processor s390x, and Docker runs on \w+/);
  });

  it("blames the processor, and not the server, if the image's label is wrong", async () => {
    const [own] = docker("version", "--format", "{{.Server.Arch}}");
    assert.match(await refusalOfForeign(own), /programs in the image .* are built for another processor/);
  });

  for (const [image, reason] of [
    ["foreign:1", /no matching manifest.*not built for this processor/s],
    ["private/foreign:1", /no matching manifest/],
    ["absent:1", /(manifest unknown|not found).*Check the name and the version/s],
    ["busy:1", /(rate limit|Too Many Requests).*The registry limits pulls/s],
  ]) {
    it(`gives the reason why ${image} cannot be pulled`, async () =>
      assert.match(await refusal(`${address}/${image}`, signedIn), reason));
  }

  it("says to sign in to a registry that asks for it", async () =>
    assert.match(
      await refusal(`${address}/private/foreign:1`, { DOCKER_CONFIG: scratch() }),
      /sign in with `docker login`/,
    ));
});
