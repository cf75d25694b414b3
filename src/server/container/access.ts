import fs from "node:fs";
import os from "node:os";
import type { ContainerRuntimeClient } from "testcontainers";
import { ClusterError } from "../../errors.js";
import { type Docker, LABEL, remoteHost, statusOf } from "../docker/engine.js";
import type { HostConfig } from "./attached-container.js";

/** How this process reaches a cluster's ports, and nobody else does. */
export interface Access {
  /** For the container that holds the cluster's network. */
  readonly host: HostConfig;
  /** Nothing, if that container has stopped. */
  urls(containerId: string): Promise<string[] | undefined>;
}

export interface Port {
  readonly inside: number;
  /** On this machine. By default, any that is free. */
  readonly outside?: number;
}

type ContainerDetails = Awaited<ReturnType<ReturnType<Docker["getContainer"]>["inspect"]>>;

const STALE_MS = 10 * 60_000;

export async function arrangeAccess(
  client: ContainerRuntimeClient,
  cluster: string,
  ports: readonly Port[],
): Promise<Access> {
  const docker = client.container.dockerode;
  const own = await ownContainer(docker);
  if (own !== undefined) return privateNetwork(docker, cluster, own, ports);
  const engine = remoteHost();
  if (engine === undefined) return loopback(docker, ports);
  throw new ClusterError(
    `Docker runs on another machine (${engine}), and a server without a password is published on loopback only. ` +
      "Start a server there yourself and give --url, or run one without Docker.",
  );
}

function loopback(docker: Docker, ports: readonly Port[]): Access {
  const bindings = ports.map(({ inside, outside }) => [
    `${inside}/tcp`,
    [{ HostIp: "127.0.0.1", HostPort: String(outside ?? "") }],
  ]);
  return {
    host: { PortBindings: Object.fromEntries(bindings) },
    async urls(id) {
      const published = (await networkOf(docker, id))?.Ports;
      return published && ports.map(({ inside }) => `http://127.0.0.1:${published[`${inside}/tcp`]?.[0]?.HostPort}`);
    },
  };
}

async function privateNetwork(docker: Docker, cluster: string, own: string, ports: readonly Port[]): Promise<Access> {
  await removeStaleNetworks(docker);
  const name = `docs-test-${cluster}`;
  const network = await docker.createNetwork({ Name: name, Internal: true, Labels: { [LABEL]: cluster } });
  await network.connect({ Container: own });
  return {
    host: { NetworkMode: name },
    async urls(id) {
      const address = (await networkOf(docker, id))?.Networks[name]?.IPAddress;
      return address ? ports.map(({ inside }) => `http://${address}:${inside}`) : undefined;
    },
  };
}

async function networkOf(docker: Docker, id: string): Promise<ContainerDetails["NetworkSettings"] | undefined> {
  try {
    const { State, NetworkSettings } = await docker.getContainer(id).inspect();
    return State.Running ? NetworkSettings : undefined;
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw error;
  }
}

/** When docs-test's own container is killed, the servers remove themselves, but nobody is left to remove a network. */
async function removeStaleNetworks(docker: Docker): Promise<void> {
  const until = String(Math.floor((Date.now() - STALE_MS) / 1000));
  await docker.pruneNetworks({ filters: { label: [LABEL], until: [until] } }).catch(() => {});
}

/** The container of this engine whose network this process is on, unless that is the engine's own. */
async function ownContainer(docker: Docker): Promise<string | undefined> {
  if (!["/.dockerenv", "/run/.containerenv"].some((file) => fs.existsSync(file))) return undefined;
  // The engine mounts /etc/hostname from a folder that is named after the container.
  const mounts = fs.readFileSync("/proc/self/mountinfo", "utf8");
  const id =
    /\/([0-9a-f]{64})\/\S*hostname \/etc\/hostname /.exec(mounts)?.[1] ?? /^[0-9a-f]{12}$/.exec(os.hostname())?.[0];
  const own =
    id === undefined
      ? undefined
      : await docker
          .getContainer(id)
          .inspect()
          .catch(() => undefined);
  const mode = own?.HostConfig.NetworkMode ?? "";
  if (own === undefined || mode === "host") return undefined;
  return mode.startsWith("container:") ? mode.slice("container:".length) : own.Id;
}
