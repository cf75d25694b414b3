import fs from "node:fs";
import path from "node:path";
import { hasFeaturesOf } from "../../api/version.js";
import { type ArchiveSubject, dumpFlags } from "../class-data/class-archive.js";
import { withAgentAsBootPath } from "../class-data/own-agent.js";
import { namesIn } from "../file-tree.js";
import { flagsFor, withoutLongLifeFlags } from "../node/jvm-flags.js";
import type { Installation } from "./installation.js";
import { type Jdk, javaCommand } from "./jdk.js";
import type { ClusterPlan } from "./local-cluster.js";

/** What the scripts in a server's bin folder would work out, in three more runs of Java. */
export interface NodeCommand {
  /** For `java`, run in the server's home. */
  readonly args: readonly string[];
  /** For `jvm.options` in the node's config folder. */
  readonly jvmOptions: readonly string[];
}

export interface NodePaths {
  readonly home: string;
  readonly config: string;
  readonly temporary: string;
}

/** The class-data archive, in a cluster's home. */
export const ARCHIVE = "classes.jsa";

const ARCHIVE_FLAGS = [
  "-Xshare:auto",
  `-XX:SharedArchiveFile=${ARCHIVE}`,
  // An archive names its jars by relative paths. With this, the sandbox knows them for the files that it lets all read.
  "-Djdk.security.filePermCompat=true",
];

const MAIN_CLASSES = {
  elasticsearch: "org.elasticsearch.bootstrap.Elasticsearch",
  opensearch: "org.opensearch.bootstrap.OpenSearch",
} as const;

/** The flags that the servers' own launchers add to `jvm.options`. */
const LAUNCHER_OPTIONS = `
-Xss1m
-Djava.awt.headless=true
-Dfile.encoding=UTF-8
-Djna.nosys=true
-XX:-OmitStackTraceInFastThrow
-Dio.netty.noUnsafe=true
-Dio.netty.noKeySetOptimization=true
-Dio.netty.recycler.maxCapacityPerThread=0
-Dio.netty.allocator.numDirectArenas=0
-Dlog4j.shutdownHookEnabled=false
-Dlog4j2.disable.jmx=true
-Dlog4j2.formatMsgNoLookups=true
18-23:-Djava.security.manager=allow
`;

/** From Elasticsearch 8.3 on, the server reads its arguments from a launcher, in a form that changes with versions. */
function hasLauncher({ home }: Installation): boolean {
  return fs.existsSync(path.join(home, "lib", "cli-launcher"));
}

/** What a class-data archive for this server has to fit, unless its JVM could not use one. */
export async function archiveSubject(
  installation: Installation,
  jdk: Jdk,
  flags: readonly string[],
): Promise<ArchiveSubject | undefined> {
  const { home, server } = installation;
  const own = await withAgentAsBootPath(ownFlags(installation, jdk), home, jdk.major);
  const shaping = dumpFlags([...own, ...flags], jdk.major);
  if (shaping === undefined || hasLauncher(installation)) return undefined;
  return {
    label: `${server.product}-${server.version}-java-${jdk.major}`,
    home,
    java: javaCommand(jdk.home),
    flags: shaping,
  };
}

/** The jars of `lib` and no others. Relative, so that a class-data archive fits wherever the home is. */
function classPathOf({ installation, classData }: ClusterPlan): string {
  const jars = namesIn(path.join(installation.home, "lib")).filter((name) => name.endsWith(".jar"));
  return [...new Set([...(classData?.archive?.jars ?? []), ...jars.map((name) => `lib/${name}`)])].join(path.delimiter);
}

function ownFlags(installation: Installation, jdk: Jdk): string[] {
  return flagsFor(withoutLongLifeFlags(readIfThere(installation, "config/jvm.options")), jdk.major);
}

export function nodeCommand(plan: ClusterPlan, paths: NodePaths): NodeCommand {
  const { installation, jdk, classData, flags } = plan;
  const { server } = installation;
  const prefix = server.product === "elasticsearch" ? "es" : "opensearch";
  const own = ownFlags(installation, jdk);
  const temporary = [`-Djava.io.tmpdir=${paths.temporary}`, `-XX:ErrorFile=${path.join(paths.temporary, "crash.log")}`];
  const places = [
    `-D${prefix}.path.home=${paths.home}`,
    `-D${prefix}.path.conf=${paths.config}`,
    ...buildFlags(installation, prefix),
  ];

  if (hasLauncher(installation)) {
    const small = [
      "-Xms4m",
      "-Xmx64m",
      "-XX:+UseSerialGC",
      "-XX:TieredStopAtLevel=1",
      "-XX:-UsePerfData",
      ...temporary,
    ];
    const launcher = ["-Dcli.name=server", "-Dcli.libs=lib/tools/server-cli", ...places];
    const classPath = ["lib/*", "lib/cli-launcher/*"].map((jars) => path.join(paths.home, jars)).join(path.delimiter);
    return {
      args: [...small, ...launcher, "-cp", classPath, "org.elasticsearch.launcher.CliToolLauncher"],
      jvmOptions: [...own, ...temporary, ...flags],
    };
  }
  const providers = hasFeaturesOf(server, "7.7") ? "SPI,COMPAT" : "COMPAT";
  const added = flagsFor(`${LAUNCHER_OPTIONS}9-22:-Djava.locale.providers=${providers}`, jdk.major);
  if (jdk.major > 8 && hasFeaturesOf(server, "7.11")) added.push("--add-opens=java.base/java.io=ALL-UNNAMED");
  if (classData?.archive) added.push(...ARCHIVE_FLAGS);
  return {
    args: [...added, ...own, ...temporary, ...places, ...flags, "-cp", classPathOf(plan), MAIN_CLASSES[server.product]],
    jvmOptions: [],
  };
}

/** Pages see these in `GET /` and the cluster's statistics, so they are what the server's own script would say. */
function buildFlags(installation: Installation, prefix: string): string[] {
  const script = readIfThere(installation, `bin/${installation.server.product}-env`);
  const properties = {
    DISTRIBUTION_FLAVOR: "distribution.flavor",
    DISTRIBUTION_TYPE: "distribution.type",
    BUNDLED_JDK: "bundled_jdk",
  };
  return Object.entries(properties).flatMap(([variable, property]) => {
    const value = new RegExp(`^[A-Z]+_${variable}=([\\w-]+)`, "m").exec(script)?.[1];
    return value === undefined ? [] : [`-D${prefix}.${property}=${value}`];
  });
}

function readIfThere({ home }: Installation, file: string): string {
  return fs.existsSync(path.join(home, file)) ? fs.readFileSync(path.join(home, file), "utf8") : "";
}
