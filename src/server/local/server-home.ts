import fs from "node:fs";
import path from "node:path";
import { writeTree } from "../file-tree.js";
import { type Jdk, javaCommand } from "./jdk.js";
import type { ClusterPlan } from "./local-cluster.js";
import { ARCHIVE } from "./node-command.js";
import { isOpenToAll, mirrorFile, mirrorFolder, type Workspace } from "./workspace.js";

export function homeIn(workspace: Workspace): string {
  return path.join(workspace.folder, "home");
}

/** Gives the cluster a home of its own, mostly hard links, so that plugins can be added and the original is safe. */
export function layOutHome({ installation, plugins, classData }: ClusterPlan, workspace: Workspace): void {
  const home = homeIn(workspace);
  for (const folder of ["agent", "bin", "lib", "modules", "plugins"]) {
    mirrorFolder(path.join(installation.home, folder), path.join(home, folder));
  }
  if (classData?.archive) mirrorFile(classData.archive.file, path.join(home, ARCHIVE));
  // A plugin just built replaces an installed one of its name.
  for (const name of new Set([...plugins.keys()].map((file) => file.replace(/\/.*/, "")))) {
    fs.rmSync(path.join(home, "plugins", name), { recursive: true, force: true });
  }
  writeTree(path.join(home, "plugins"), plugins);
}

/** The `java` to run. A JDK that the server's user cannot reach, as in root's home, is mirrored too. */
export function javaIn(workspace: Workspace, jdk: Jdk): string {
  if (!workspace.user || isOpenToAll(path.join(jdk.home, "bin"))) return javaCommand(jdk.home);
  const copy = path.join(workspace.folder, "jdk");
  if (!fs.existsSync(copy)) {
    for (const name of ["bin", "conf", "jre", "lib"]) mirrorFolder(path.join(jdk.home, name), path.join(copy, name));
  }
  return javaCommand(copy);
}
