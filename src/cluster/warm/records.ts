import fs from "node:fs";
import path from "node:path";
import { ClusterError } from "../../errors.js";
import { isPrivateFolder, userFolder } from "../../server/download/cache.js";
import { digest } from "../../text/digest.js";

/** What a daemon leaves on disk so that runs can find it. */
export interface WarmRecord {
  readonly fingerprint: string;
  /** The docs root that it was started for. */
  readonly root: string;
  /** The path of its control socket. */
  readonly socket: string;
  readonly pid: number;
  /** Why it stopped, when nobody asked it to. */
  readonly ended?: string;
}

/** It must be private: whoever can write there can send a run's requests elsewhere, and whoever can read can take the cluster. */
export function stateFolder(): string {
  const group = process.env.DOCS_TEST_WARM_GROUP;
  return userFolder(group ? `warm-${digest(group)}` : "warm");
}

export function makeStateFolder(): string {
  const folder = stateFolder();
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (!isPrivateFolder(folder)) {
    throw new ClusterError(`${folder} must be a folder that only you can enter. Remove it, and try again.`);
  }
  return folder;
}

export function readRecords(): WarmRecord[] {
  const folder = stateFolder();
  try {
    if (!isPrivateFolder(folder)) return [];
    const files = fs.readdirSync(folder).filter((name) => name.endsWith(".json"));
    return files.flatMap((name) => readRecord(path.join(folder, name)) ?? []);
  } catch {
    return [];
  }
}

function readRecord(file: string): WarmRecord | undefined {
  try {
    const record: WarmRecord = JSON.parse(fs.readFileSync(file, "utf8"));
    return [record.fingerprint, record.root, record.socket].every((text) => typeof text === "string")
      ? record
      : undefined;
  } catch {
    return undefined;
  }
}

export function writeRecord(record: WarmRecord): void {
  const file = fileOf(record);
  fs.writeFileSync(`${file}.${process.pid}`, JSON.stringify(record), { mode: 0o600 });
  fs.renameSync(`${file}.${process.pid}`, file);
}

export function removeRecord(record: WarmRecord): void {
  fs.rmSync(fileOf(record), { force: true });
}

/** Forgets a daemon that is gone, and the socket that it leaves if it was killed. */
export function removeRemains(record: WarmRecord): void {
  removeRecord(record);
  if (process.platform === "win32") return;
  fs.rmSync(record.socket, { force: true });
  const folder = path.dirname(record.socket);
  if (path.basename(folder).startsWith(SOCKET_FOLDER_PREFIX)) fs.rmSync(folder, { recursive: true, force: true });
}

export const SOCKET_FOLDER_PREFIX = "docs-test-warm-";

/** Named for the daemon too, so that one that is ending cannot remove the record of its successor. */
function fileOf({ fingerprint, pid }: WarmRecord): string {
  return path.join(stateFolder(), `${fingerprint}-${pid}.json`);
}
