import { hasFeaturesOf } from "../../api/version.js";
import type { ClusterConfig } from "../../config/config.js";
import { ClusterError } from "../../errors.js";
import type { Plugins } from "../download/plugins.js";
import { type FileContent, type FileTree, textFile } from "../file-tree.js";
import { propertyFlags, shortLifeFlags, withoutLongLifeFlags, yieldingTo } from "../node/jvm-flags.js";
import { logSettings } from "../node/log-settings.js";
import { nodeSettings, settingsFile, transportPortSetting } from "../node/node-settings.js";
import type { Secured } from "../security/secure.js";
import type { ServerImage } from "./image.js";
import type { Additions } from "./image-class-data.js";

export const HTTP_PORT = 9200;
const TRANSPORT_PORT = 9300;
export const REPOSITORIES = "/dev/shm/repo";

export interface ContainerPlan extends Pick<ClusterConfig, "nodes" | "systemProperties">, Secured {
  readonly image: ServerImage;
  readonly plugins: Plugins;
  readonly dataInMemory: boolean;
  readonly isWarm?: boolean;
}

/** What is copied into one node's container, by absolute path. */
export function nodeFiles(plan: ContainerPlan, index: number, additions?: Additions): FileTree {
  const { image, user, plugins, nodes } = plan;
  const server = { ...image.server, plugins: [...image.server.plugins, ...plugins.names] };
  const ports = { "http.port": HTTP_PORT, [transportPortSetting(server)]: TRANSPORT_PORT };
  const settings = nodeSettings(
    server,
    { ...user.settings, ...ports },
    {
      index,
      count: nodes,
      settings: {
        // The nodes share one network and one /dev/shm. With transport on loopback they are not in production mode,
        // whose checks would need a change to the kernel's settings.
        "transport.host": "127.0.0.1",
        "http.host": "0.0.0.0",
        "http.publish_host": "127.0.0.1",
        "path.repo": REPOSITORIES,
        ...(plan.dataInMemory && { "path.data": `/dev/shm/data-${index}` }),
      },
    },
  );
  const peers = Array.from({ length: nodes }, (_, peer) => `127.0.0.1:${TRANSPORT_PORT + peer}\n`);
  const config = new Map<string, FileContent>([
    ...plugins.config,
    ...user.files,
    logSettings(server, user.files),
    ["unicast_hosts.txt", textFile(peers.join(""))],
    ["jvm.options", textFile(jvmOptions(plan, additions?.flags))],
    [`${server.product}.yml`, settingsFile(settings)],
  ]);
  const under = (folder: string, tree: FileTree) =>
    [...tree].map(([name, file]) => [`${image.home}/${folder}/${name}`, file] as const);
  return new Map([...under("config", config), ...under("plugins", plugins.files), ...(additions?.files ?? [])]);
}

/** The image's own entry point and arguments, after what must be done as the server's user. */
export function nodeCommand({ image, user }: ContainerPlan): readonly string[] {
  const keystore = `${image.server.product}.keystore`;
  if (!user.files.has(keystore)) return image.command;
  // Copied files belong to root, and a server brings a keystore up to its own format only if it owns the file.
  const takeOver = 'cp "$0" "$0.own" && mv -f "$0.own" "$0"; exec "$@"';
  return ["bash", "-c", takeOver, `${image.home}/config/${keystore}`, ...image.command];
}

export function nodeEnvironment(
  { server }: ServerImage,
  { authorization, keystorePassword }: Omit<Secured, "user"> = {},
): Readonly<Record<string, string>> {
  const keystore = keystorePassword === undefined ? undefined : { KEYSTORE_PASSWORD: keystorePassword };
  // Without a temporary folder, the server's script starts one more JVM to make one.
  // Elasticsearch's entry point is tini, which warns when it is not the first process.
  if (server.product === "elasticsearch") return { ...keystore, ES_TMPDIR: "/tmp", TINI_SUBREAPER: "1" };
  const turnsSecurityOff = authorization === undefined && server.plugins.includes("opensearch-security");
  return {
    ...keystore,
    OPENSEARCH_TMPDIR: "/tmp",
    DISABLE_INSTALL_DEMO_CONFIG: "true",
    DISABLE_PERFORMANCE_ANALYZER_AGENT_CLI: "true",
    ...(turnsSecurityOff && { DISABLE_SECURITY_PLUGIN: "true" }),
  };
}

export function jvmOptions(plan: ContainerPlan, added: readonly string[] = []): string {
  const { image, user, systemProperties, isWarm } = plan;
  const properties = propertyFlags(systemProperties);
  // Before 8.3, a shell script splits the flags at every space.
  const split = properties.find((flag) => (hasFeaturesOf(image.server, "8.3") ? /[\r\n]/ : /\s/).test(flag));
  if (split) throw new ClusterError(`This image cannot take white space in ${split}. Use --provider local.`);
  const tuned = yieldingTo(user.jvmOptions, shortLifeFlags(image.server, isWarm));
  return [withoutLongLifeFlags(image.jvmOptions), ...tuned, ...added, user.jvmOptions, ...properties, ""].join("\n");
}
