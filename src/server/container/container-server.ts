import { officialImage } from "../../api/images.js";
import { titleOf } from "../../api/product.js";
import type { ClusterOrigin } from "../../config/config.js";
import { ClusterError, messageOf } from "../../errors.js";
import { connectToEngine } from "../docker/engine.js";
import { loadPlugins } from "../download/plugins.js";
import { BYTES_PER_NODE, flagsFor } from "../node/jvm-flags.js";
import { type Starting, waitForCluster } from "../node/readiness.js";
import { startFailure } from "../node/start-failure.js";
import { readUserFiles } from "../node/user-files.js";
import { ServerLog } from "../process/server-log.js";
import { secure } from "../security/secure.js";
import type { Server, ServerRequest } from "../server.js";
import { arrangeAccess, type Port } from "./access.js";
import type { AttachedContainer, HostConfig } from "./attached-container.js";
import { ContainerGroup } from "./container-group.js";
import { type ServerImage, serverImage } from "./image.js";
import { ImageClassData } from "./image-class-data.js";
import {
  type ContainerPlan,
  HTTP_PORT,
  jvmOptions,
  nodeCommand,
  nodeEnvironment,
  nodeFiles,
  REPOSITORIES,
} from "./node-files.js";
import { pulledImage } from "./pull.js";
import { TetheredContainer } from "./tethered-container.js";

export type ContainerOrigin = Extract<ClusterOrigin, { kind: "server" | "image" }>;

interface Launch extends Omit<Starting, "ended"> {
  readonly group: ContainerGroup;
  readonly log: ServerLog;
  readonly classData: ImageClassData;
}

interface Nodes {
  readonly containers: readonly [AttachedContainer, ...AttachedContainer[]];
  readonly urls: readonly string[];
}

const WITHOUT_DOCKER = "To run the server without Docker, use --provider local.";

/** Starts a cluster with one container for each node. */
export async function startContainerServer(origin: ContainerOrigin, request: ServerRequest): Promise<Server> {
  const { config, observer, signal } = request;
  const client = await connectToEngine(WITHOUT_DOCKER);
  const name = origin.kind === "image" ? origin.image : officialImage(origin.server);
  const pulled = await pulledImage(client, name, request, WITHOUT_DOCKER);
  const group = new ContainerGroup(client);
  const log = new ServerLog(observer, config.nodes);
  let classData: ImageClassData | undefined;
  const remove = async (): Promise<void> => {
    await classData?.finish();
    await group.remove();
  };
  try {
    const plan = await planFor(await serverImage(pulled, group), group, request);
    const { server, mismatch } = plan.image;
    signal.throwIfAborted();
    observer.progress(`Starting ${titleOf(server)}${plan.nodes > 1 ? ` with ${plan.nodes} nodes` : ""} from ${name}`);
    const failure: Starting["failure"] = (what) => {
      const error = startFailure(server, what, log.tail());
      return mismatch ? new ClusterError(`${mismatch} ${WITHOUT_DOCKER}\n${error.message}`) : error;
    };
    classData = new ImageClassData(plan.image, flagsFor(jvmOptions(plan), plan.image.java ?? 0), plan.plugins.names);
    const { containers, urls } = await startNodes(plan, { group, log, classData, signal, failure }).catch(
      (error: unknown) => {
        throw explained(error, failure);
      },
    );
    const ended = Promise.race(containers.map((container) => container.ended));
    await waitForCluster({ signal, failure, ended }, urls, plan.authorization);
    await classData.started(containers[0], request);
    signal.throwIfAborted();

    let stopped: Promise<void> | undefined;
    return {
      urls,
      authorization: plan.authorization,
      distribution: name,
      ended: ended.then(() => {}),
      logTail: () => log.tail(),
      async emptyRepositories() {
        const { code } = await containers[0].run(["bash", "-c", `shopt -s dotglob; rm -rf ${REPOSITORIES}/*`]);
        if (code !== 0) throw new Error(`${REPOSITORIES} could not be emptied`);
      },
      stop: () => (stopped ??= remove()),
      async keep() {
        stopped ??= Promise.resolve();
        await classData?.finish();
        return group.keep(containers);
      },
    };
  } catch (error) {
    await remove();
    throw error;
  }
}

async function planFor(image: ServerImage, { client }: ContainerGroup, request: ServerRequest): Promise<ContainerPlan> {
  const { config, isWarm } = request;
  const user = readUserFiles(config, image.server.product);
  const plugins = await loadPlugins(config.plugins, image.server, { ...request, javaHome: config.javaHome });
  const twice = plugins.names.find((plugin) => image.server.plugins.includes(plugin));
  if (twice) {
    throw new ClusterError(
      `The image ${image.name} has the plugin ${twice} already. Remove it from cluster.plugins, or use an image without it.`,
    );
  }
  const dataInMemory = client.info.containerRuntime.memory >= 4 * config.nodes * BYTES_PER_NODE;
  const server = { ...image.server, plugins: [...image.server.plugins, ...plugins.names] };
  const secured = await secure(server, user, config.security);
  const { nodes, systemProperties } = config;
  return { ...secured, image, plugins, dataInMemory, isWarm, nodes, systemProperties };
}

async function startNodes(plan: ContainerPlan, { group, log, classData, signal, failure }: Launch): Promise<Nodes> {
  const { client } = group;
  const asked = Number(plan.user.settings["http.port"]);
  const ports = Array.from(
    { length: plan.nodes },
    (_, index): Port => ({ inside: HTTP_PORT + index, outside: asked > 0 ? asked + index : undefined }),
  );
  const access = await arrangeAccess(client, group.id, ports);
  const environment = nodeEnvironment(plan.image, plan);
  const startNode = (index: number, host: HostConfig): Promise<AttachedContainer> => {
    signal.throwIfAborted();
    const files = nodeFiles(plan, index, classData.additionsFor(index));
    const spec = { image: plan.image.name, command: nodeCommand(plan), host, files, environment };
    return group.start(spec, log.writerFor(index), TetheredContainer);
  };

  const ShmSize = Math.floor(client.info.containerRuntime.memory / 2);
  const first = await startNode(0, { ...access.host, IpcMode: "shareable", ShmSize });
  classData.launched(first);
  const others: AttachedContainer[] = [];
  const joined = `container:${first.id}`;
  for (let index = 1; index < plan.nodes && (await access.urls(first.id)); index++) {
    others.push(await startNode(index, { NetworkMode: joined, IpcMode: joined }));
  }
  const urls = await access.urls(first.id);
  if (!urls) throw failure(await first.ended);
  return { containers: [first, ...others], urls };
}

function explained(error: unknown, failure: Starting["failure"]): unknown {
  if (error instanceof ClusterError) return error;
  const port = /127\.0\.0\.1:(\d+).*(?:already in use|already allocated)/.exec(messageOf(error))?.[1];
  const advice = "Stop what listens there, or remove the port from cluster.settings";
  return failure(port ? `the port ${port} is in use. ${advice}` : `Docker says: ${messageOf(error).trim()}`);
}
