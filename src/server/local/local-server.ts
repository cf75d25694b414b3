import { titleOf } from "../../api/product.js";
import type { ClusterOrigin } from "../../config/config.js";
import { ClassData } from "../class-data/class-data.js";
import type { Plugins } from "../download/plugins.js";
import { flagsFor, propertyFlags, shortLifeFlags, yieldingTo } from "../node/jvm-flags.js";
import { withoutAbsentModules } from "../node/known-settings.js";
import { readUserFiles } from "../node/user-files.js";
import { Watchdog } from "../process/watchdog.js";
import { secure } from "../security/secure.js";
import type { Server, ServerRequest } from "../server.js";
import { install, installedAt } from "./install.js";
import type { Installation } from "./installation.js";
import type { Jdk } from "./jdk.js";
import { type ClusterPlan, startCluster } from "./local-cluster.js";
import { archiveSubject } from "./node-command.js";
import { createWorkspace } from "./workspace.js";

type LocalOrigin = Extract<ClusterOrigin, { kind: "server" | "home" }>;

/** Starts a cluster of JVMs on this machine. */
export async function startLocalServer(origin: LocalOrigin, request: ServerRequest): Promise<Server> {
  const { config, observer, signal } = request;
  const { installation, jdk, distribution } =
    origin.kind === "home" ? installedAt(origin.home, config.javaHome) : await install(origin.server, request);
  const userFiles = readUserFiles(config, installation.server.product);
  const plugins = await pluginsFor(installation, jdk, request);
  const server = { ...installation.server, plugins: [...installation.server.plugins, ...plugins.names] };
  const { user, authorization, keystorePassword } = await secure(server, userFiles, config.security);
  const tuned = yieldingTo(user.jvmOptions, shortLifeFlags(server, request.isWarm));
  const flags = [
    ...flagsFor([...tuned, user.jvmOptions].join("\n"), jdk.major),
    ...propertyFlags(config.systemProperties),
  ];
  const subject = await archiveSubject(installation, jdk, flags);
  signal.throwIfAborted();
  const plan: ClusterPlan = {
    installation: { ...installation, server },
    jdk,
    classData: subject && new ClassData(subject),
    nodes: config.nodes,
    settings: withoutAbsentModules(user.settings, server, observer.notice ?? observer.progress),
    flags,
    config: new Map([...plugins.config, ...user.files]),
    plugins: plugins.files,
    authorization,
    keystorePassword,
  };

  observer.progress(`Starting ${titleOf(server)}${config.nodes > 1 ? ` with ${config.nodes} nodes` : ""}`);
  const watchdog = new Watchdog();
  try {
    const workspace = createWorkspace(watchdog, installation.home);
    return { ...(await startCluster(plan, { observer, signal, watchdog, workspace })), distribution, authorization };
  } catch (error) {
    await plan.classData?.finish();
    await watchdog.removeAll();
    throw error;
  }
}

async function pluginsFor({ server }: Installation, jdk: Jdk, request: ServerRequest): Promise<Plugins> {
  if (request.config.plugins.length === 0) return { names: [], files: new Map(), config: new Map() };
  const { loadPlugins } = await import("../download/plugins.js");
  return loadPlugins(request.config.plugins, server, { ...request, javaHome: jdk.home });
}
