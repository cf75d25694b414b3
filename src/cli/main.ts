import fs from "node:fs";
import yargs from "yargs";
import { ClusterError, codeOf, UsageError } from "../errors.js";
import { printable } from "../text/terminal.js";
import { checkCommand } from "./check.js";
import { clusterCommand } from "./cluster.js";
import { type Command, EXIT, type Invocation } from "./command.js";
import { coverageCommand } from "./coverage.js";
import { initCommand } from "./init.js";
import { lintCommand } from "./lint.js";
import { listCommand } from "./list.js";
import { mergeReportsCommand } from "./merge-reports.js";
import { showCommand } from "./show.js";

const COMMANDS: readonly Command<unknown>[] = [
  checkCommand,
  listCommand,
  clusterCommand,
  lintCommand,
  showCommand,
  coverageCommand,
  initCommand,
  mergeReportsCommand,
];

const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
/** npm and terminals pass one Ctrl-C on twice, so only a later signal means "do not wait for the clean-up". */
const IMPATIENT_MS = 2000;

async function dispatch(words: readonly string[], invocation: Invocation): Promise<number> {
  let run = async (): Promise<number> => EXIT.ok;
  const { version } = JSON.parse(fs.readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const parser = yargs(words)
    .scriptName("docs-test")
    .locale("en")
    .version(version)
    .strict()
    .recommendCommands()
    .demandCommand(1, "name a command, such as check")
    .parserConfiguration({ "dot-notation": false, "parse-positional-numbers": false })
    .wrap(Math.min(120, process.stdout.columns || 120))
    .exitProcess(false)
    .fail((message, error) => {
      throw new UsageError(
        `${(message ?? error.message).replace(/[.\s]*$/, "")}\nRun "docs-test --help" for the commands and their flags.`,
      );
    });
  for (const command of COMMANDS) {
    parser.command(command.usage, command.description, command.flags, (flags) => {
      run = () => command.run(flags, invocation);
    });
  }
  await parser.parseAsync();
  return run();
}

async function main(): Promise<number> {
  const interruption = new AbortController();
  let interrupted: { code: number; at: number } | undefined;
  for (const [signal, code] of Object.entries(SIGNALS)) {
    process.on(signal, () => {
      if (interrupted && performance.now() - interrupted.at > IMPATIENT_MS) process.exit(code);
      interrupted ??= { code, at: performance.now() };
      interruption.abort();
    });
  }
  for (const stream of [process.stdout, process.stderr]) {
    // A reader that left, such as `head`, must not keep the servers from being stopped.
    stream.on("error", (error) => {
      if (!["EPIPE", "EIO"].includes(codeOf(error) ?? "")) throw error;
    });
  }
  try {
    const code = await dispatch(process.argv.slice(2), { cwd: process.cwd(), signal: interruption.signal });
    return interrupted?.code ?? code;
  } catch (error) {
    const expected = error instanceof UsageError || error instanceof ClusterError;
    if (interrupted && !expected) return interrupted.code;
    const isSystemError = error instanceof Error && "syscall" in error;
    if (!expected && !isSystemError) throw error;
    process.stderr.write(`${printable(`docs-test: ${error.message}`)}\n`);
    return interrupted?.code ?? (error instanceof ClusterError ? EXIT.cluster : EXIT.usage);
  }
}

void main().then((code) => {
  process.exitCode = code;
  // The servers are gone and the reports written by now, but an image pull cannot always be aborted.
  setTimeout(() => process.stdout.write("", () => process.exit()), IMPATIENT_MS).unref();
});
