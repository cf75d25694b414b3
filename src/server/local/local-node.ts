import fs from "node:fs";
import path from "node:path";
import { spawnLogged } from "../process/logged-process.js";
import type { Watchdog } from "../process/watchdog.js";
import type { Workspace } from "./workspace.js";

export interface NodeLaunch {
  readonly java: string;
  readonly args: readonly string[];
  readonly home: string;
  readonly logs: string;
  readonly temporary: string;
  readonly user: Workspace["user"];
  /** A file for its standard input. */
  readonly input?: string;
}

/** One running JVM. */
export interface LocalNode {
  /** Resolves with how it ended. */
  readonly ended: Promise<string>;
  /** `host:port`, once the node has started. */
  address(kind: "http" | "transport"): string | undefined;
  /** Passes on what it has printed since the last call. */
  readOutput(): void;
  /** Stops following its output. */
  close(): void;
}

/** The rest of the environment may hold secrets, and a page can make the server tell. */
const INHERITED = /^(PATH|LANG|LC_\w+|TZ|SystemRoot|windir|ComSpec|COMPUTERNAME|(DY)?LD_LIBRARY_PATH)$/i;

export function launchNode(launch: NodeLaunch, watchdog: Watchdog, write: (chunk: Buffer) => void): LocalNode {
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
  const { temporary } = launch;
  const env = { ...Object.fromEntries(inherited), ES_TMPDIR: temporary, LIBFFI_TMPDIR: temporary, TMP: temporary };
  // The k-NN plugin's native engines. The official image and the archive's install script set this too.
  const engines = path.join(launch.home, "plugins", "opensearch-knn", "lib");
  const variable = process.platform === "win32" ? "PATH" : "LD_LIBRARY_PATH";
  const libraries = fs.existsSync(engines) && {
    [variable]: [engines, process.env[variable] ?? []].flat().join(path.delimiter),
  };
  const { ended, readOutput, close } = spawnLogged(
    launch.java,
    launch.args,
    { ...launch.user, cwd: launch.home, env: { ...env, ...libraries } },
    { watchdog, file: path.join(launch.logs, "console.log"), input: launch.input, write },
  );
  return {
    ended: ended.then(({ code, signal, error }) => {
      if (error) return `${launch.java} could not be run (${error.message}). Set cluster.javaHome to another JDK`;
      if (signal === "SIGKILL")
        return "it was killed, as a system does that is short of memory. Use fewer --jobs or nodes";
      return signal ? `it was ended by ${signal}` : `it exited with code ${code}`;
    }),
    address(kind) {
      const ports = path.join(launch.logs, `${kind}.ports`);
      return fs.existsSync(ports) ? /^127\.0\.0\.1:\d+/m.exec(fs.readFileSync(ports, "utf8"))?.[0] : undefined;
    },
    readOutput,
    close,
  };
}
