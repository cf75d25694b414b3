import fs from "node:fs";
import path from "node:path";
import { type ServerName, titleOf } from "../../api/product.js";
import { versionNumbers } from "../../api/version.js";
import { ClusterError, codeOf, messageOf } from "../../errors.js";
import { UnsafeArchive } from "../download/archive-writer.js";
import type { Waiting } from "../download/cache-entry.js";
import { unpack } from "../download/unpack.js";
import { downloadChecked } from "../download/vendor-site.js";
import { makeFolder, namesIn } from "../file-tree.js";
import { identify } from "../node/distribution.js";

/** Downloads a vendor's archive, and leaves the server in it in the empty folder `home`. */
export async function installArchive(server: ServerName, url: URL, home: string, waiting: Waiting): Promise<void> {
  const scratch = path.join(home, ".download");
  const [archive, unpacked] = [path.join(scratch, path.posix.basename(url.pathname)), path.join(scratch, "unpacked")];
  const refusal = (reason: string): ClusterError =>
    new ClusterError(
      `The archive ${url.origin}${url.pathname} is refused, because ${reason}. Check DOCS_TEST_MIRROR and your proxy.`,
    );
  makeFolder(unpacked);
  await downloadChecked(url, archive, titleOf(server), waiting);

  waiting.observer.progress(`Unpacking ${titleOf(server)}`);
  await unpack(archive, unpacked, waiting.signal).catch((error: unknown) => {
    if (["ENOSPC", "EDQUOT", "ABORT_ERR"].includes(codeOf(error) ?? "")) throw error;
    throw refusal(error instanceof UnsafeArchive ? error.message : `it cannot be unpacked (${messageOf(error)})`);
  });
  const top = [unpacked, ...namesIn(unpacked).map((name) => path.join(unpacked, name))].find(serverIn);
  const found = top === undefined ? undefined : serverIn(top);
  if (top === undefined || found === undefined) throw refusal("it holds no server");
  if (found.product !== server.product || `${versionNumbers(found.version)}` !== `${versionNumbers(server.version)}`) {
    throw refusal(`it holds ${titleOf(found)}`);
  }
  for (const name of namesIn(top)) fs.renameSync(path.join(top, name), path.join(home, name));
  fs.rmSync(scratch, { recursive: true });
}

function serverIn(folder: string): ServerName | undefined {
  const isFolder = fs.statSync(folder).isDirectory();
  return isFolder ? identify({ lib: namesIn(path.join(folder, "lib")), modules: [], plugins: [] }) : undefined;
}
