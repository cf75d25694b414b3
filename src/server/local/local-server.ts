import path from "node:path";
import { titleOf } from "../../api/product.js";
import type { ClusterOrigin } from "../../config/config.js";
import { ClassData } from "../class-data/class-data.js";
import type { Plugins } from "../download/plugins.js";
import { flagsFor, propertyFlags, shortLifeFlags, yieldingTo } from "../node/jvm-flags.js";
import { readUserFiles } from "../node/user-files.js";
import { Watchdog } from "../process/watchdog.js";
import type { Server, ServerRequest } from "../server.js";
import { cachedInstallation, type Installation, installationAt } from "./installation.js";
import { findJdk, type Jdk } from "./jdk.js";
import { type ClusterPlan, startCluster } from "./local-cluster.js";
import { archiveSubject } from "./node-command.js";
import { createWorkspace } from "./workspace.js";

type LocalOrigin = Extract<ClusterOrigin, { kind: "server" | "home" }>;

/** Starts a cluster of JVMs on this machine. */
export async function startLocalServer(origin: LocalOrigin, request: ServerRequest): Promise<Server> {
  const { config, observer, signal } = request;
  const { installation, jdk } = await install(origin, request);
  const { server } = installation;
  const user = readUserFiles(config, server.product);
  const plugins = await pluginsFor(installation, jdk, request);
  const flags = [
    ...yieldingTo(user.jvmOptions, shortLifeFlags()),
    ...flagsFor(user.jvmOptions, jdk.major),
    ...propertyFlags(config.systemProperties),
  ];
  signal.throwIfAborted();
  const subject = archiveSubject(installation, jdk, flags);
  const plan: ClusterPlan = {
    installation: { ...installation, server: { ...server, plugins: [...server.plugins, ...plugins.names] } },
    jdk,
    classData: subject && new ClassData(subject),
    nodes: config.nodes,
    settings: user.settings,
    flags,
    config: new Map([...plugins.config, ...user.files]),
    plugins: plugins.files,
  };

  observer.progress(`Starting ${titleOf(server)}${config.nodes > 1 ? ` with ${config.nodes} nodes` : ""}`);
  const watchdog = new Watchdog();
  try {
    return await startCluster(plan, { observer, signal, watchdog, workspace: createWorkspace(watchdog) });
  } catch (error) {
    await plan.classData?.finish();
    await watchdog.removeAll();
    throw error;
  }
}

async function install(origin: LocalOrigin, request: ServerRequest): Promise<{ installation: Installation; jdk: Jdk }> {
  const { javaHome } = request.config;
  if (origin.kind === "server") {
    const jdk = findJdk(origin.server, javaHome);
    return { installation: await cachedInstallation(origin.server, jdk, request), jdk };
  }
  const installation = installationAt(origin.home);
  const bundled = ["jdk", "jdk.app/Contents/Home"].map((folder) => path.join(origin.home, folder));
  return { installation, jdk: findJdk(installation.server, javaHome, bundled) };
}

async function pluginsFor({ server }: Installation, jdk: Jdk, request: ServerRequest): Promise<Plugins> {
  if (request.config.plugins.length === 0) return { names: [], files: new Map(), config: new Map() };
  const { loadPlugins } = await import("../download/plugins.js");
  return loadPlugins(request.config.plugins, server, { ...request, javaHome: jdk.home });
}
