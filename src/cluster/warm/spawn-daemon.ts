import { spawn } from "node:child_process";
import { ClusterError } from "../../errors.js";
import { cacheFolder } from "../../server/download/cache.js";
import { ownScript } from "../../server/process/own-script.js";
import type { ServerObserver } from "../../server/server.js";
import type { DaemonOptions, StartEvent } from "./protocol.js";
import { makeStateFolder } from "./records.js";

/** Resolves when the daemon's cluster is ready. If it rejects, the daemon has ended and left nothing. */
export function spawnDaemon(options: DaemonOptions, observer: ServerObserver, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  // It outlives this command, so it must hold neither its working folder, nor its output, nor its credentials.
  const { DOCS_TEST_USERNAME, DOCS_TEST_PASSWORD, DOCS_TEST_API_KEY, NODE_OPTIONS, ...env } = process.env;
  const daemon = spawn(process.execPath, ownScript("daemon-main", import.meta.url), {
    cwd: makeStateFolder(),
    env: { ...env, DOCS_TEST_CACHE: cacheFolder() },
    detached: true,
    windowsHide: true,
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  const letGo = (): void => {
    signal.removeEventListener("abort", letGo);
    if (daemon.connected) daemon.disconnect();
  };
  signal.addEventListener("abort", letGo);

  return new Promise((resolve, reject) => {
    let failure = "The warm cluster's process ended before the cluster was ready.";
    daemon.on("message", (event: StartEvent) => {
      if (event.kind === "progress") observer.progress(event.text, event.percent);
      if (event.kind === "log") observer.log(event.text);
      if (event.kind === "failed") failure = event.text;
      if (event.kind !== "ready") return;
      letGo();
      daemon.unref();
      resolve();
    });
    daemon.on("error", (error) => reject(new ClusterError(`The warm cluster could not be started: ${error.message}`)));
    daemon.on("exit", () => {
      // Its last message may still be on its way.
      const fail = (): void => reject(signal.aborted ? signal.reason : new ClusterError(failure));
      if (daemon.connected) daemon.once("disconnect", fail);
      else fail();
    });
    daemon.send(options);
  });
}
