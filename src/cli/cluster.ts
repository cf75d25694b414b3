import type { WarmStatus } from "../cluster/warm/control.js";
import type { ServerObserver } from "../server/server.js";
import { printableLine } from "../text/terminal.js";
import { CLUSTER_FLAGS, CONFIG, defineCommand, EXIT, print, toggle } from "./command.js";

const ACTIONS = ["start", "status", "stop"] as const;

export const clusterCommand = defineCommand({
  usage: "cluster <action>",
  description: "Keep a cluster running between checks: start, status or stop",
  flags: (yargs) =>
    yargs.positional("action", { choices: ACTIONS, demandOption: true }).options({
      ...CLUSTER_FLAGS,
      verbose: toggle("Print the server's log while it starts"),
      config: CONFIG,
    }),
  async run(flags, { cwd, signal }) {
    const [{ loadConfig }, { startWarm, stopWarm, warmStatus }] = await Promise.all([
      import("../config/load-config.js"),
      import("../cluster/warm/control.js"),
    ]);
    const config = loadConfig({ ...flags, cwd });
    const say = (lines: readonly string[]): void => print(lines.map(printableLine));
    switch (flags.action) {
      case "start": {
        const { observer, done } = await startObserver(flags.verbose === true);
        say(describe(await startWarm(config, observer, signal).finally(done)));
        return EXIT.ok;
      }
      case "status": {
        const status = await warmStatus(config);
        say(describe(status));
        return status.state === "running" ? EXIT.ok : EXIT.cluster;
      }
      case "stop":
        say((await stopWarm(config)) ? ["Stopped the warm cluster."] : describe(await warmStatus(config)));
        return EXIT.ok;
    }
  },
});

/** On standard error: a line for each step, and in a terminal a bar for a download. */
async function startObserver(verbose: boolean): Promise<{ observer: ServerObserver; done: () => void }> {
  const [{ progressLines, progressStatus }, { StatusLine }] = await Promise.all([
    import("../report/progress-text.js"),
    import("../report/status-line.js"),
  ]);
  const { stderr } = process;
  const status = new StatusLine({
    write: (text) => void stderr.write(text),
    terminal: { columns: stderr.columns || 80 },
  });
  const observer: ServerObserver = {
    progress(message, percent) {
      if (percent !== undefined && stderr.isTTY) return status.show(progressStatus({ message, percent }));
      status.clear();
      status.print(progressLines({ message, percent }));
    },
    log: (line) => (verbose ? status.print([printableLine(line)]) : undefined),
  };
  return { observer, done: () => status.clear() };
}

function describe(status: WarmStatus): string[] {
  if (status.state === "stopped") {
    return [
      status.reason ? `The warm cluster has stopped: ${status.reason}.` : "No warm cluster is running for these docs.",
      ...status.elsewhere.map((root) => `One is running for ${root}.`),
    ];
  }
  const { server, address, use, stopsAt, current } = status;
  const renew = "Runs do not use it until `docs-test cluster start` replaces it.";
  return [
    `${server} is running at ${address}.`,
    ...(current ? [] : [`The configuration has changed since it started. ${renew}`]),
    ...(use === "kept" ? [`A run with --keep left it as it was. ${renew}`] : []),
    stopsAt === undefined
      ? "A run is using it."
      : `Unless it is used, it stops on ${new Date(stopsAt).toLocaleString()}.`,
  ];
}
