import { execFileSync } from "node:child_process";
import { findEngine } from "../../src/server/docker/find-engine.js";
import { skip } from "./server-fixture.js";

/** Any image with Node and bash. */
export const NODE_IMAGE = process.env.DOCS_TEST_NODE_IMAGE || "node:24";

export const isDockerRunning = async () => (await findEngine()).engine !== undefined;

/** The lines that a `docker` command prints. */
export const docker = (...args) => execFileSync("docker", args, { encoding: "utf8" }).split("\n").filter(Boolean);

export const labelledContainers = () => docker("ps", "-aq", "--filter", "label=docs-test.cluster");

export async function needsDocker(context, image) {
  if (!(await isDockerRunning())) skip(context, "no Docker engine answers");
  context.timeout(15 * 60_000);
  if (docker("images", "--quiet", image).length === 0) docker("pull", image);
}
