import { type ContainerRuntimeClient, getContainerRuntimeClient } from "testcontainers";
import { ClusterError } from "../../errors.js";

export type Docker = ContainerRuntimeClient["container"]["dockerode"];

/** On everything that docs-test makes in Docker. Its value is the cluster's id. */
export const LABEL = "docs-test.cluster";

export async function connectToEngine(): Promise<ContainerRuntimeClient> {
  try {
    return await getContainerRuntimeClient();
  } catch (cause) {
    throw new ClusterError(
      "A container was asked for, but Docker does not answer. Start Docker, check DOCKER_HOST and that you may use " +
        "its socket, or run the server without it: --provider local.",
      { cause },
    );
  }
}

/** The status of the engine's answer to a call that failed. */
export function statusOf(error: unknown): number | undefined {
  return error instanceof Error && "statusCode" in error ? Number(error.statusCode) : undefined;
}
