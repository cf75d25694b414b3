import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { officialImage } from "../../../src/api/images.js";
import { install } from "../../../src/server/local/install.js";
import { docker, needsDocker } from "../../support/docker-fixture.js";
import { scratch } from "../../support/scratch.js";
import { local, using, waiting } from "../../support/server-fixture.js";

const SERVER = { product: "elasticsearch", version: "8.17.0" } as const;
const base = process.env.DOCS_TEST_IMAGE;

/** Maven's build of the server with the JDK of `base`, and the official entry point's way to open the keystore. */
async function buildStandIn(name) {
  const { installation } = await install(SERVER, { config: local(SERVER), ...waiting });
  const dockerfile = `FROM ${base}
COPY --chown=1000:0 . /opt/elasticsearch
WORKDIR /opt/elasticsearch
ENV ES_JAVA_HOME=/usr/share/elasticsearch/jdk
ENTRYPOINT ["bash", "-c", "mkdir -p logs plugins; chmod +x bin/*; exec bin/elasticsearch <<<$KEYSTORE_PASSWORD"]
`;
  const file = `${scratch({ Dockerfile: dockerfile })}/Dockerfile`;
  execFileSync("docker", ["build", "--quiet", "--pull=false", "--force-rm", "-t", name, "-f", file, installation.home]);
}

describe("a container with cluster.security", () => {
  const image = base ? `docs-test-secured:${randomUUID()}` : officialImage(SERVER);
  let isBuilt = false;
  before(async function () {
    await needsDocker(this, base ?? image);
    if (base) await buildStandIn(image);
    isBuilt = Boolean(base);
  });
  after(() => isBuilt && docker("image", "rm", image));

  it("opens its keystore, refuses strangers, and lets docs-test in", () => {
    const security = { username: "elastic", keystore: {}, keystorePassword: "a long secret" };
    return using(local(SERVER, { origin: { kind: "image", image }, security }), async (server) => {
      const ask = (headers) => fetch(`${server.urls[0]}/_security/_authenticate`, { headers });
      assert.equal((await ask({})).status, 401);
      assert.equal((await (await ask({ authorization: server.authorization })).json()).username, "elastic");
    });
  }).timeout(6 * 60_000);
});
