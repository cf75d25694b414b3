import fs from "node:fs";
import path from "node:path";
import type { ClassData } from "../class-data/class-data.js";
import { type FileTree, readTree, textFile, writeTree } from "../file-tree.js";
import { logSettings } from "../node/log-settings.js";
import { nodeSettings, type Settings, settingsFile, transportPortSetting } from "../node/node-settings.js";
import { type Starting, waitFor, waitForCluster } from "../node/readiness.js";
import { startFailure } from "../node/start-failure.js";
import { stopCommand } from "../process/leftover.js";
import { ServerLog } from "../process/server-log.js";
import type { Watchdog } from "../process/watchdog.js";
import type { Secured } from "../security/secure.js";
import type { Server, ServerRequest } from "../server.js";
import type { Installation } from "./installation.js";
import type { Jdk } from "./jdk.js";
import { type LocalNode, launchNode, type NodeLaunch } from "./local-node.js";
import { nodeCommand } from "./node-command.js";
import { homeIn, javaIn, layOutHome } from "./server-home.js";
import { type Workspace, writableFolder } from "./workspace.js";

/** Everything that decides what a local cluster is. */
export interface ClusterPlan extends Omit<Secured, "user"> {
  readonly installation: Installation;
  readonly jdk: Jdk;
  /** Absent where the JVM could not use an archive. */
  readonly classData?: ClassData;
  readonly nodes: number;
  readonly settings: Settings;
  readonly flags: readonly string[];
  /** Added to each node's config folder. */
  readonly config: FileTree;
  /** Added to the plugins folder. */
  readonly plugins: FileTree;
}

export interface ClusterContext extends Pick<ServerRequest, "observer" | "signal"> {
  readonly workspace: Workspace;
  readonly watchdog: Watchdog;
}

/** These describe the installation's own node, or hold its secrets. */
const OWN_CONFIG = /^((elasticsearch|opensearch)\.(yml|keystore)$|jvm\.options|certs\/)/;

/** Starts the nodes and waits for their cluster. If it rejects, the watchdog holds what is left. */
export async function startCluster(plan: ClusterPlan, context: ClusterContext): Promise<Server> {
  const { workspace, watchdog, observer, signal } = context;
  layOutHome(plan, workspace);
  const java = javaIn(workspace, plan.jdk);
  const log = new ServerLog(observer, plan.nodes);
  const nodes: LocalNode[] = [];
  for (let index = 0; index < plan.nodes; index++) {
    nodes.push(launchNode({ ...layOutNode(plan, workspace, index), java }, watchdog, log.writerFor(index)));
  }
  const logTail = (): string => {
    for (const node of nodes) node.readOutput();
    return log.tail();
  };

  const ended = Promise.race(nodes.map((node) => node.ended));
  const failure: Starting["failure"] = (what) => startFailure(plan.installation.server, what, logTail());
  const starting: Starting = { signal, ended, failure };
  const addresses = (kind: "http" | "transport"): Promise<string[]> =>
    Promise.all(nodes.map((node) => waitFor(starting, 10, () => node.address(kind))));
  if (nodes.length > 1) {
    const hosts = new Map([["unicast_hosts.txt", textFile((await addresses("transport")).join("\n"))]]);
    for (const index of nodes.keys()) writeTree(path.join(workspace.folder, `node-${index}`, "config"), hosts);
  }
  const urls = (await addresses("http")).map((address) => `http://${address}`);
  await waitForCluster(starting, urls, plan.authorization);
  plan.classData?.started(homeIn(workspace), path.join(workspace.folder, "node-0", "logs"));

  let stopped: Promise<void> | undefined;
  return {
    urls,
    ended: ended.then(() => {}),
    logTail,
    async emptyRepositories() {
      const folder = repositoryFolder(workspace);
      for (const name of await fs.promises.readdir(folder)) {
        await fs.promises.rm(path.join(folder, name), { recursive: true, force: true, maxRetries: 3 });
      }
    },
    stop: () => (stopped ??= Promise.resolve(plan.classData?.finish()).then(() => watchdog.removeAll())),
    async keep() {
      stopped ??= Promise.resolve();
      await plan.classData?.finish();
      for (const node of nodes) node.close();
      return stopCommand(await watchdog.dismiss());
    },
  };
}

function repositoryFolder({ data }: Workspace): string {
  return path.join(data, "repo");
}

function layOutNode(plan: ClusterPlan, workspace: Workspace, index: number): Omit<NodeLaunch, "java"> {
  const { installation } = plan;
  const { server } = installation;
  const writable = (name: string): string =>
    writableFolder(workspace, path.join(workspace.folder, `node-${index}`, name));
  const data = writableFolder(workspace, path.join(workspace.data, `data-${index}`));
  const paths = { home: homeIn(workspace), config: writable("config"), temporary: writable("tmp") };
  const logs = writable("logs");
  const settings = nodeSettings(server, plan.settings, {
    index,
    count: plan.nodes,
    settings: {
      "network.host": "127.0.0.1",
      // The system picks free ports, and the node writes them to files in its logs folder.
      "http.port": 0,
      [transportPortSetting(server)]: 0,
      "node.portsfile": true,
      "path.data": data,
      "path.repo": writableFolder(workspace, repositoryFolder(workspace)),
      "path.logs": logs,
    },
  });
  const recording = (index === 0 && plan.classData?.recordingFlags(paths.home, logs)) || [];
  const { args, jvmOptions } = nodeCommand({ ...plan, flags: [...recording, ...plan.flags] }, paths);
  const ownConfig = path.join(installation.home, "config");
  const files = new Map([
    ...(fs.existsSync(ownConfig) ? readTree(ownConfig, (name) => !OWN_CONFIG.test(name)) : []),
    ...plan.config,
    logSettings(server, plan.config),
    ["jvm.options", textFile(jvmOptions.join("\n"))],
    [`${server.product}.yml`, settingsFile(settings)],
  ]);
  writeTree(paths.config, files);
  // A server writes a keystore of an older format again, but only if it owns the file.
  const keystore = `${server.product}.keystore`;
  if (workspace.user && files.has(keystore))
    fs.chownSync(path.join(paths.config, keystore), workspace.user.uid, workspace.user.gid);
  const input = plan.keystorePassword && path.join(workspace.folder, "keystore-password");
  if (input) fs.writeFileSync(input, `${plan.keystorePassword}\n`, { mode: 0o600 });
  return { args, input, home: paths.home, temporary: paths.temporary, logs, user: workspace.user };
}
