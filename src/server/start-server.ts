import type { ClusterConfig } from "../config/config.js";
import { ClusterError, codeOf, messageOf } from "../errors.js";
import { BYTES_PER_NODE } from "./node/jvm-flags.js";
import type { Server, ServerRequest } from "./server.js";

/** Rejects with a ClusterError, or with the signal's reason. Either way nothing is left behind. */
export async function startServer(request: ServerRequest): Promise<Server> {
  try {
    request.signal.throwIfAborted();
    return await startWithProvider(request);
  } catch (error) {
    request.signal.throwIfAborted();
    throw asClusterError(error);
  }
}

/** What one cluster takes of this machine's memory. */
export function bytesPerCluster(config: ClusterConfig): number {
  return config.origin.kind === "url" ? 0 : config.nodes * BYTES_PER_NODE;
}

async function startWithProvider(request: ServerRequest): Promise<Server> {
  const { origin } = request.config;
  if (origin.kind === "url") throw new ClusterError("A cluster at a URL is not one that docs-test can start.");
  if (origin.kind === "image" || (origin.kind === "server" && (await wantsContainer(origin.provider)))) {
    const { startContainerServer } = await import("./container/container-server.js");
    return startContainerServer(origin, request);
  }
  const { startLocalServer } = await import("./local/local-server.js");
  return startLocalServer(origin, request);
}

async function wantsContainer(provider: "local" | "container" | undefined): Promise<boolean> {
  if (provider !== undefined) return provider === "container";
  const { isDockerRunning } = await import("./docker/is-running.js");
  return isDockerRunning();
}

export function asClusterError(error: unknown): ClusterError {
  if (error instanceof ClusterError) return error;
  const full = codeOf(error) === "ENOSPC" || codeOf(error) === "EDQUOT" || /no space left/i.test(messageOf(error));
  const message = full
    ? `The disk is full (${messageOf(error)}). Free some space, or point DOCS_TEST_CACHE and TMPDIR at another disk.`
    : `The server could not be started: ${messageOf(error)}`;
  return new ClusterError(message, { cause: error });
}
