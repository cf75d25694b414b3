import type { ServiceOrigin } from "../../config/config.js";
import { ClusterError } from "../../errors.js";
import { mismatchIn } from "../docker/processor.js";
import { ServerLog } from "../process/server-log.js";
import { Watchdog } from "../process/watchdog.js";
import type { Server } from "../server.js";
import { asClusterError } from "../start-server.js";
import type { Launched, LaunchSite, ServiceRequest } from "./launched.js";
import { launchProcess } from "./process-service.js";
import { probeOf, waitUntilReady } from "./readiness.js";

type StartedOrigin = Exclude<ServiceOrigin, { kind: "url" }>;

const ATTEMPTS = 3;
const PORT_IN_USE = /EADDRINUSE|(address|port).* (already )?in use/i;

/** Rejects with a ClusterError, or with the signal's reason. Either way nothing is left behind. */
export async function startService(origin: StartedOrigin, request: ServiceRequest): Promise<Server> {
  const { config, headers, observer, signal } = request;
  for (let attempt = 1; ; attempt++) {
    const log = new ServerLog(observer, 1);
    const watchdog = new Watchdog();
    let launched: Launched | undefined;
    try {
      signal.throwIfAborted();
      launched = await launch(origin, { ...request, watchdog, write: log.writerFor(0) });
      const { url, ended, advice, readOutput } = launched;
      const failure = (what: string): ClusterError => {
        readOutput();
        return startFailure(origin, what, log.tail(), advice);
      };
      if (url === undefined) throw failure(await ended);
      await waitUntilReady(probeOf({ url, headers }, config), config.startTimeoutMs, { signal, failure, ended });
      return serverOf(url, launched, log);
    } catch (error) {
      await (launched?.stop() ?? watchdog.removeAll());
      signal.throwIfAborted();
      if (attempt === ATTEMPTS || !lostItsPort(launched?.ports ?? [], log.tail())) throw asClusterError(error);
    }
  }
}

async function launch(origin: StartedOrigin, site: LaunchSite): Promise<Launched> {
  if (origin.kind === "command") return launchProcess(origin.command, site);
  return (await import("./container-service.js")).launchContainer(origin, site);
}

function serverOf(url: string, launched: Launched, log: ServerLog): Server {
  let stopped: Promise<void> | undefined;
  return {
    urls: [url],
    ended: launched.ended.then(() => {}),
    logTail() {
      launched.readOutput();
      return log.tail();
    },
    stop: () => (stopped ??= launched.stop()),
    keep() {
      stopped ??= Promise.resolve();
      return launched.keep();
    },
  };
}

/** Another program may take a free port before the server gets to it. */
function lostItsPort(ports: readonly number[], log: string): boolean {
  return PORT_IN_USE.test(log) && ports.some((port) => log.includes(String(port)));
}

function startFailure(origin: StartedOrigin, what: string, log: string, advice?: string): ClusterError {
  const name = origin.kind === "image" ? origin.image : origin.command[0];
  const usual =
    origin.kind === "image"
      ? (mismatchIn(log, origin.image) ?? `Inside its container it must listen on 0.0.0.0:${origin.port}.`)
      : PORT_IN_USE.test(log) && 'A port is in use. Give each port of the server as "{port}", "{port2}" and so on.';
  const end = log.split("\n").slice(-20).join("\n");
  const lines = [
    `The service (${name}) did not start: ${what}.`,
    advice ?? usual,
    end && `The end of its log:\n${end}`,
  ];
  return new ClusterError(lines.filter(Boolean).join("\n"));
}
