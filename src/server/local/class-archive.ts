import fs from "node:fs";
import path from "node:path";
import { textFile, writeTree } from "../file-tree.js";
import { shortLifeFlags } from "../node/jvm-flags.js";
import { runToEnd, type Supervision } from "../process/run-to-end.js";
import { Watchdog } from "../process/watchdog.js";
import type { Installation } from "./installation.js";
import { FIRST_CLASSES } from "./java-sources.js";
import type { Jdk } from "./jdk.js";
import { type ClusterPlan, startCluster } from "./local-cluster.js";
import { ARCHIVE, classPathOf } from "./node-command.js";
import { rehearse } from "./rehearsal.js";
import { homeIn, javaIn } from "./server-home.js";
import { createWorkspace, type Workspace, writableFolder } from "./workspace.js";

/**
 * Adds a class-data archive to a quick-start folder, unless the JDK cannot make one. The classes come from a node of
 * its own, which no page has touched, and which also proves that the server starts with the folder's shortcuts.
 */
export async function addArchive(
  quickStart: string,
  installation: Installation,
  jdk: Jdk,
  supervision: Supervision,
): Promise<void> {
  const workspace = createWorkspace(supervision.watchdog);
  const folder = writableFolder(workspace, path.join(workspace.folder, "archive"));
  const [recorded, made] = [path.join(folder, "recorded.txt"), path.join(folder, ARCHIVE)];
  const flags = [...shortLifeFlags(), ...(jdk.major >= 11 ? [`-XX:DumpLoadedClassList=${recorded}`] : [])];
  const plan = { installation, jdk, quickStart, flags, nodes: 1, settings: {}, config: new Map(), plugins: new Map() };
  await runRehearsal(plan, workspace, supervision.signal);
  if (!fs.existsSync(recorded)) return;

  // The last line may be cut short by the kill, and the JVM writes lines that are too long for it to read.
  const lines = fs.readFileSync(recorded, "utf8").split("\n").slice(0, -1);
  const list = lines.flatMap((line) => (line.length < 4000 ? [`${line}\n`] : [])).join("");
  writeTree(homeIn(workspace), new Map([["classes.txt", textFile(list)]]));
  const dump = ["-Xshare:dump", "-XX:SharedClassListFile=classes.txt", `-XX:SharedArchiveFile=${made}`];
  const { ending, output } = await runToEnd(
    javaIn(workspace, jdk),
    [...shortLifeFlags(), ...dump, "-Xlog:class+load", "-cp", classPathOf(plan)],
    { ...workspace.user, cwd: homeIn(workspace), env: { SystemRoot: process.env.SystemRoot } },
    supervision,
  );
  // These may pass, so they must not be remembered as a JDK that makes no archives.
  if (ending.signal || /No space left|insufficient memory/.test(output))
    throw new Error("the machine is short of room");
  const first = firstClasses(output);
  if (ending.code !== 0 || !fs.existsSync(made) || first.length === 0) return;
  const files = { [ARCHIVE]: { bytes: fs.readFileSync(made) }, [FIRST_CLASSES]: textFile(first.join("\n")) };
  writeTree(quickStart, new Map(Object.entries(files)));
}

async function runRehearsal(plan: ClusterPlan, workspace: Workspace, signal: AbortSignal): Promise<void> {
  const watchdog = new Watchdog();
  try {
    const observer = { progress: () => {}, log: () => {} };
    const { urls } = await startCluster(plan, { observer, signal, workspace, watchdog });
    await rehearse(urls[0] ?? "", signal);
  } finally {
    await watchdog.removeAll();
  }
}

/** One class of each jar that the JVM says it has loaded for the archive, and has not warned about. */
function firstClasses(log: string): string[] {
  const warnings = log.split("\n").filter((line) => /warning/i.test(line));
  const doubtful = new Set(warnings.flatMap((line) => line.replaceAll("/", ".").match(/[\w$.]+/g) ?? []));
  const byJar = new Map<string, string>();
  for (const [, name = "", jar = ""] of log.matchAll(/ (\S+) source: (.*\.jar)\s*$/gm)) {
    if (!byJar.has(jar) && !doubtful.has(name)) byJar.set(jar, name);
  }
  return [...byJar.values()];
}
