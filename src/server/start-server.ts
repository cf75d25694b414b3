import { hasOfficialImageFor } from "../api/images.js";
import { titleOf } from "../api/product.js";
import type { ClusterConfig, ClusterOrigin } from "../config/config.js";
import { ClusterError, codeOf, messageOf } from "../errors.js";
import type { ContainerOrigin } from "./container/container-server.js";
import { type Engine, findEngine } from "./docker/find-engine.js";
import { ProcessorMismatch } from "./docker/processor.js";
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

/** The engine that will run the cluster, if one will. */
export async function engineFor({ origin }: ClusterConfig): Promise<Engine | undefined> {
  const mayUseDocker = origin.kind === "image" || (origin.kind === "server" && origin.provider !== "local");
  return mayUseDocker ? (await findEngine()).engine : undefined;
}

async function startWithProvider(request: ServerRequest): Promise<Server> {
  const { origin } = request.config;
  if (origin.kind === "url") throw new ClusterError("A cluster at a URL is not one that docs-test can start.");
  if (origin.kind === "image" || (origin.kind === "server" && origin.provider === "container")) {
    return inContainer(origin, request);
  }
  const engine = await engineFor(request.config);
  const server = engine && origin.kind === "server" && (await inContainerIfBuiltFor(engine, origin, request));
  return server || (await import("./local/local-server.js")).startLocalServer(origin, request);
}

async function inContainer(origin: ContainerOrigin, request: ServerRequest): Promise<Server> {
  return (await import("./container/container-server.js")).startContainerServer(origin, request);
}

/** Where nobody asked for a container, a local server is better than an emulator, which is slow or missing. */
async function inContainerIfBuiltFor(
  { processor }: Engine,
  origin: Extract<ClusterOrigin, { kind: "server" }>,
  request: ServerRequest,
): Promise<Server | undefined> {
  try {
    if (hasOfficialImageFor(origin.server, processor)) return await inContainer(origin, request);
  } catch (error) {
    if (!(error instanceof ProcessorMismatch)) throw error;
  }
  const { notice, progress } = request.observer;
  (notice ?? progress)(
    `${titleOf(origin.server)} has no image for Docker's processor (${processor}), so it runs as a local server`,
  );
  return undefined;
}

export function asClusterError(error: unknown): ClusterError {
  if (error instanceof ClusterError) return error;
  const full = codeOf(error) === "ENOSPC" || codeOf(error) === "EDQUOT" || /no space left/i.test(messageOf(error));
  const message = full
    ? `The disk is full (${messageOf(error)}). Free some space, or point DOCS_TEST_CACHE and TMPDIR at another disk.`
    : `The server could not be started: ${messageOf(error)}`;
  return new ClusterError(message, { cause: error });
}
