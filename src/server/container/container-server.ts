import { randomBytes } from "node:crypto";
import type { ContainerRuntimeClient } from "testcontainers";
import { titleOf } from "../../api/product.js";
import type { ClusterOrigin } from "../../config/config.js";
import { ClusterError, messageOf } from "../../errors.js";
import { connectToEngine, LABEL, statusOf } from "../docker/engine.js";
import { loadPlugins } from "../download/plugins.js";
import { BYTES_PER_NODE } from "../node/jvm-flags.js";
import { type Starting, waitForCluster } from "../node/readiness.js";
import { startFailure } from "../node/start-failure.js";
import { readUserFiles } from "../node/user-files.js";
import { ServerLog } from "../process/server-log.js";
import { Watchdog } from "../process/watchdog.js";
import type { Server, ServerRequest } from "../server.js";
import { arrangeAccess, type Port } from "./access.js";
import { officialImage, serverImage } from "./image.js";
import { type ContainerPlan, HTTP_PORT, nodeEnvironment, nodeFiles } from "./node-files.js";
import { type HostConfig, TetheredContainer } from "./tethered-container.js";

type ContainerOrigin = Extract<ClusterOrigin, { kind: "server" | "image" }>;

/** One cluster's part of the engine. */
interface Site {
  readonly client: ContainerRuntimeClient;
  readonly cluster: string;
  readonly log: ServerLog;
  readonly containers: TetheredContainer[];
}

/** Starts a cluster with one container for each node. */
export async function startContainerServer(origin: ContainerOrigin, request: ServerRequest): Promise<Server> {
  const { config, observer, signal } = request;
  const client = await connectToEngine();
  const cluster = randomBytes(6).toString("hex");
  const site: Site = { client, cluster, log: new ServerLog(observer, config.nodes), containers: [] };
  const watchdog = new Watchdog();
  watchdog.watch({ kind: "docker", label: `${LABEL}=${cluster}` });
  const remove = async (): Promise<void> => {
    await watchdog.removeAll();
    for (const container of site.containers) container.detach();
  };

  try {
    const plan = await planFor(origin.kind === "image" ? origin.image : officialImage(origin.server), site, request);
    const { server, name } = plan.image;
    signal.throwIfAborted();
    observer.progress(`Starting ${titleOf(server)}${plan.nodes > 1 ? ` with ${plan.nodes} nodes` : ""} from ${name}`);
    const failure: Starting["failure"] = (what) => startFailure(server, what, site.log.tail());
    const { ids, urls } = await startNodes(plan, site, signal).catch((error: unknown) => {
      throw explained(error, failure);
    });
    const ended = Promise.race(site.containers.map((container) => container.ended));
    await waitForCluster({ signal, failure, ended: ended.then(() => "its container stopped") }, urls);

    let stopped: Promise<void> | undefined;
    return {
      urls,
      ended,
      logTail: () => site.log.tail(),
      stop: () => (stopped ??= remove()),
      async keep() {
        stopped ??= Promise.resolve();
        await Promise.all([watchdog.dismiss(), ...site.containers.map((container) => container.keep())]);
        return `docker rm --force ${ids.map((id) => id.slice(0, 12)).join(" ")}`;
      },
    };
  } catch (error) {
    await remove();
    throw error;
  }
}

async function planFor(name: string, { client, cluster }: Site, request: ServerRequest): Promise<ContainerPlan> {
  const { config } = request;
  const image = await serverImage(client, name, cluster, request);
  const user = readUserFiles(config, image.server.product);
  const plugins = await loadPlugins(config.plugins, image.server, { ...request, javaHome: config.javaHome });
  const twice = plugins.names.find((plugin) => image.server.plugins.includes(plugin));
  if (twice) {
    throw new ClusterError(
      `The image ${name} has the plugin ${twice} already. Remove it from cluster.plugins, or use an image without it.`,
    );
  }
  const dataInMemory = client.info.containerRuntime.memory >= 4 * config.nodes * BYTES_PER_NODE;
  return { image, user, plugins, dataInMemory, nodes: config.nodes, systemProperties: config.systemProperties };
}

async function startNodes(
  plan: ContainerPlan,
  site: Site,
  signal: AbortSignal,
): Promise<{ ids: string[]; urls: string[] }> {
  const { client, cluster, log } = site;
  const asked = Number(plan.user.settings["http.port"]);
  const ports = Array.from(
    { length: plan.nodes },
    (_, index): Port => ({ inside: HTTP_PORT + index, outside: asked > 0 ? asked + index : undefined }),
  );
  const access = await arrangeAccess(client, cluster, ports);

  const ids: string[] = [];
  for (const index of ports.keys()) {
    signal.throwIfAborted();
    const first = `container:${ids[0]}`;
    const host: HostConfig =
      index === 0
        ? { ...access.host, IpcMode: "shareable", ShmSize: Math.floor(client.info.containerRuntime.memory / 2) }
        : { NetworkMode: first, IpcMode: first };
    const { name: image, command } = plan.image;
    const spec = {
      image,
      cluster,
      command,
      host,
      files: nodeFiles(plan, index),
      environment: nodeEnvironment(plan.image),
    };
    const container = new TetheredContainer(client.container.dockerode, spec, log.writerFor(index));
    site.containers.push(container);
    ids.push((await container.start()).getId());
  }
  return { ids, urls: await access.urls(ids[0] ?? "") };
}

function explained(error: unknown, failure: Starting["failure"]): unknown {
  const port = /127\.0\.0\.1:(\d+).*(?:already in use|already allocated)/.exec(messageOf(error))?.[1];
  if (port)
    return failure(`the port ${port} is in use. Stop what listens there, or remove the port from cluster.settings`);
  // A node that stops at once is removed before its start is over.
  return statusOf(error) === 404 || statusOf(error) === 409 ? failure("its container stopped") : error;
}
