import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../../errors.js";
import { killTree, stopCommand } from "../process/leftover.js";
import { spawnLogged } from "../process/logged-process.js";
import type { Ending } from "../process/watchdog.js";
import { returnPorts, takePorts } from "./free-ports.js";
import type { Launched, LaunchSite } from "./launched.js";
import { filledIn, portNames } from "./placeholders.js";

/** For a command that has something of its own to remove, as `docker run --rm` has. */
const GRACE_MS = 2000;

/** Runs a service's command, with no shell, on free ports and with a fresh folder. */
export async function launchProcess(written: readonly string[], site: LaunchSite): Promise<Launched> {
  const { config, watchdog } = site;
  const invocation = { command: written, env: config.env };
  const folder = watchdog.temporaryFolder(fs.realpathSync(os.tmpdir()));
  const dir = path.join(folder, "data");
  fs.mkdirSync(dir, { mode: 0o700 });
  const ports = await takePorts(portNames(invocation).length);
  const { command, env } = filledIn(invocation, dir, ports);
  const [program = "", ...args] = command;
  // These hold the credentials of other servers.
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("DOCS_TEST_"));

  site.observer.progress(`Starting ${program}`);
  const running = spawnLogged(
    program,
    args,
    { cwd: config.cwd, env: { ...Object.fromEntries(inherited), ...env } },
    { watchdog, file: path.join(folder, "output.log"), write: site.write },
  );
  let hasEnded = false;
  const ended = running.ended.then((ending) => {
    hasEnded = true;
    returnPorts(ports);
    return describe(ending, program);
  });
  return {
    url: `http://127.0.0.1:${ports[0]}`,
    ports,
    ended,
    readOutput: running.readOutput,
    async stop() {
      if (!hasEnded && running.pid !== undefined) killTree(running.pid, "SIGTERM");
      await Promise.race([ended, sleep(GRACE_MS, undefined, { ref: false })]);
      await watchdog.removeAll();
    },
    async keep() {
      running.close();
      return stopCommand(await watchdog.dismiss());
    },
  };
}

function describe({ code, signal, error }: Ending, program: string): string {
  if (codeOf(error) === "ENOENT") return `there is no program "${program}". Install it, or correct service.command`;
  if (error) return `it could not be run (${error.message})`;
  if (signal) return `it was ended by ${signal}`;
  return `it exited with code ${code}${code === 0 ? ". The command must stay in the foreground" : ""}`;
}
