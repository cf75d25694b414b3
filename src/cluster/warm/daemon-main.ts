// The process that holds a warm cluster. `startWarm` spawns it, sends it its DaemonOptions and waits for its StartEvents.

import { randomBytes } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { messageOf } from "../../errors.js";
import type { ServerObserver } from "../../server/server.js";
import { startServer } from "../../server/start-server.js";
import { prepare } from "../own-cluster.js";
import { channelOn } from "./channel.js";
import { LeaseManager } from "./lease-manager.js";
import type { DaemonOptions, StartEvent } from "./protocol.js";
import { makeStateFolder, removeRemains, SOCKET_FOLDER_PREFIX, type WarmRecord, writeRecord } from "./records.js";
import { warmUp } from "./warm-up.js";

/** macOS allows 104 bytes, and Linux 108. */
const SOCKET_PATH_BYTES = 100;

const starting = new AbortController();
let leases: LeaseManager | undefined;

function tell(event: StartEvent): Promise<void> {
  return new Promise((resolve) => (process.connected ? process.send?.(event, () => resolve()) : resolve()));
}

const observer: ServerObserver = {
  progress: (text, percent) => void tell({ kind: "progress", text, percent }),
  log: (text) => (leases ? leases.log(text) : void tell({ kind: "log", text })),
};

/** In a folder that only this user can enter. On Windows, only a pipe's creator may write to it. */
function socketPath(): string {
  const name = randomBytes(8).toString("hex");
  if (process.platform === "win32") return `\\\\.\\pipe\\${SOCKET_FOLDER_PREFIX}${name}`;
  const fits = (file: string): boolean => Buffer.byteLength(file) <= SOCKET_PATH_BYTES;
  const beside = path.join(makeStateFolder(), name);
  if (fits(beside)) return beside;
  const temporary = fits(path.join(os.tmpdir(), `${SOCKET_FOLDER_PREFIX}XXXXXX`, name)) ? os.tmpdir() : "/tmp";
  return path.join(fs.mkdtempSync(path.join(temporary, SOCKET_FOLDER_PREFIX)), name);
}

async function run({ root, config, fingerprint }: DaemonOptions): Promise<void> {
  const request = { config, observer, signal: starting.signal, isWarm: true };
  const cluster = await prepare(await startServer(request), request);
  let record: WarmRecord | undefined;
  let problem: string | undefined;
  try {
    observer.progress("Warming it up");
    await warmUp(cluster, starting.signal);
    record = { fingerprint, root, socket: socketPath(), pid: process.pid };
    const control = net.createServer((socket) => void leases?.serve(channelOn(socket)).catch(() => socket.destroy()));
    await once(control.listen(record.socket), "listening");
    starting.signal.throwIfAborted();
    leases = new LeaseManager(cluster, config.idleTimeoutMs);
    writeRecord(record);
    await tell({ kind: "ready" });
    problem = await leases.ending;
  } finally {
    await cluster.server.stop();
    if (record) removeRemains(record);
    if (record && problem !== undefined) writeRecord({ ...record, ended: problem });
  }
}

process.on("disconnect", () => starting.abort());
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => (leases ? leases.stop() : starting.abort()));
}
process.once("message", (options: DaemonOptions) => {
  void run(options)
    .catch((error: unknown) => tell({ kind: "failed", text: messageOf(error) }))
    .finally(() => process.exit());
});
