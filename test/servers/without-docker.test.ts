import assert from "node:assert/strict";
import { isDockerRunning } from "../support/docker-fixture.js";
import { ELASTICSEARCH_7, local, refused, scratch, skip } from "../support/server-fixture.js";

describe("without Docker", () => {
  const files = scratch();

  it("nothing answers", async () => {
    process.env.DOCKER_HOST = `unix://${files.folder()}/docker.sock`;
    assert.equal(await isDockerRunning(), false);
  });

  it("a container that was asked for gets a message that says what to do", async function () {
    if (await isDockerRunning()) skip(this, "a Docker engine answers");
    const origin = { kind: "server", server: ELASTICSEARCH_7, provider: "container" } as const;
    await refused(local(ELASTICSEARCH_7, { origin }), /Docker does not answer.*--provider local/);
  });
});
