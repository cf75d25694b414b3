import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { ClusterError, messageOf } from "../../errors.js";
import type { FileContent, FileTree } from "../file-tree.js";
import { archiveBudget } from "./archive-writer.js";

/** The files of a zip or jar. `advice` ends the message if it is not a sound one. */
export function readZip(zip: string, advice: string, wanted: (name: string) => boolean = () => true): FileTree {
  const tree = new Map<string, FileContent>();
  try {
    const admit = archiveBudget();
    const entries = unzipSync(readFileSync(zip), {
      filter({ name, originalSize }) {
        if (name.endsWith("/") || !wanted(name)) return false;
        admit(name, originalSize);
        return true;
      },
    });
    for (const [name, bytes] of Object.entries(entries)) tree.set(name, { bytes, executable: isProgram(name) });
  } catch (error) {
    throw new ClusterError(`${zip} cannot be read as a zip file: ${messageOf(error)}. ${advice}`);
  }
  return tree;
}

/** fflate does not give modes, and servers and plugins keep their programs in bin folders. */
export function isProgram(name: string): boolean {
  return /(^|\/)bin\//.test(name);
}

/** What is inside the tree's only top folder, or the tree itself if it has other things at the top. */
export function withoutTopFolder(tree: FileTree): FileTree {
  const tops = new Set([...tree.keys()].map((name) => name.slice(0, name.indexOf("/") + 1)));
  const [top = ""] = tops;
  return tops.size === 1 ? new Map([...tree].map(([name, file]) => [name.slice(top.length), file])) : tree;
}
