import { type ContainerRuntimeClient, getContainerRuntimeClient } from "testcontainers";
import { ClusterError } from "../../errors.js";
import { type EngineAddress, namedHost } from "./client-config.js";
import { findEngine, isLoopback } from "./find-engine.js";

export type Docker = ContainerRuntimeClient["container"]["dockerode"];

/** On everything that docs-test makes in Docker. Its value is the cluster's id. */
export const LABEL = "docs-test.cluster";

let connection: Promise<ContainerRuntimeClient> | undefined;

/** `otherwise` tells the user how to do without Docker. */
export async function connectToEngine(otherwise = ""): Promise<ContainerRuntimeClient> {
  connection ??= connect();
  try {
    return await connection;
  } catch (cause) {
    connection = undefined;
    const details = cause instanceof NoEngine ? ` (${cause.message})` : "";
    throw new ClusterError(
      `A container was asked for, but Docker does not answer${details}. Start Docker, and check that "docker info" ` +
        `works for this user. ${otherwise}`.trimEnd(),
      { cause },
    );
  }
}

/** The host of an engine that the user has named, unless that is this machine. */
export function remoteHost(): string | undefined {
  const named = namedHost(process.env) ?? "";
  const hostname = URL.canParse(named) ? new URL(named).hostname : "";
  return hostname === "" || isLoopback(hostname) ? undefined : hostname;
}

/** The status of the engine's answer to a call that failed. */
export function statusOf(error: unknown): number | undefined {
  return error instanceof Error && "statusCode" in error ? Number(error.statusCode) : undefined;
}

class NoEngine extends Error {}

async function connect(): Promise<ContainerRuntimeClient> {
  // From inside a container, the engine that runs it may well go by another host's name.
  if (remoteHost()) return getContainerRuntimeClient();
  const { engine, complaints } = await findEngine();
  if (!engine) throw new NoEngine(complaints.join("; "));
  return withVariables(variablesFor(engine), getContainerRuntimeClient);
}

function variablesFor({ host, certificates }: EngineAddress): Record<string, string> {
  return { DOCKER_HOST: host, ...(certificates && { DOCKER_TLS_VERIFY: "1", DOCKER_CERT_PATH: certificates }) };
}

/** testcontainers takes the engine's address from the environment alone, and reads it once. */
async function withVariables<Result>(values: Record<string, string>, work: () => Promise<Result>): Promise<Result> {
  const before = Object.keys(values).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, values);
  try {
    return await work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
