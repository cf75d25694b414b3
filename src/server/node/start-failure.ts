import type { ServerName } from "../../api/product.js";
import { titleOf } from "../../api/product.js";
import { ClusterError } from "../../errors.js";

/** What to tell the user about a sign among the log's errors. The first row that matches is used. */
const ADVICE: readonly (readonly [sign: RegExp, advice: (found: string) => string])[] = [
  [
    /Failed to bind to (\S+?)[;\s]/,
    (port) => `the port ${port} is in use. Stop what listens there, or remove the port from cluster.settings.`,
  ],
  [/No space left on device|not enough space on the disk/i, () => "the disk is full. Free some space and run again."],
  [
    /(unknown secure setting[^"\n]*)/,
    (reason) => `it rejects a secure setting. Correct cluster.security.keystore: ${reason}`,
  ],
  [
    /(Setting \[[^\]\n]*\] is a secure setting)/,
    (reason) => `${reason}. Move it from cluster.settings to cluster.security.keystore.`,
  ],
  [
    /((?:unknown setting|Failed to parse value|failed to parse setting|failed to parse \[|illegal value|invalid value|node settings must not contain)[^"\n]*)/i,
    (reason) => `it rejects a setting. Correct cluster.settings or cluster.configDir: ${reason}`,
  ],
  [/(Plugin \[[^"\n]*was built for[^"\n]*)/, (reason) => `${reason}. Use a build of the plugin for this version.`],
  [/(Missing plugin \[[^"\n]*)/, (reason) => `${reason}. Add it to cluster.plugins, or use a server that has it.`],
  [
    /jar hell![\s\S]*?jar2: \S*?([^\s/\\]+[/\\][^\s/\\]+\.jar)/,
    (jar) =>
      `two jars hold the same class, and one is ${jar}. Use a build of that plugin or module without the library.`,
  ],
  [
    /UnsupportedClassVersionError|Security Manager is (?:deprecated|not supported)/,
    () => "it cannot run on this version of Java. Set cluster.javaHome to a JDK that it supports.",
  ],
  [
    /((?:Unrecognized (?:VM )?option|Invalid \w+ (?:heap|stack) size|Too small \w+ heap|Initial heap size set to|Multiple garbage collectors)[^\n]*)/,
    (reason) => `Java rejects a flag. Correct jvm.options in cluster.configDir: ${reason}`,
  ],
  [
    /java\.lang\.OutOfMemoryError|insufficient memory|Could not reserve enough space/,
    () => "it ran out of memory. Use fewer --jobs or nodes, or set -Xmx in a jvm.options file in cluster.configDir.",
  ],
  [
    /vm\.max_map_count[^\n]*too low/,
    () => "vm.max_map_count is too low. Run `sysctl -w vm.max_map_count=262144` on the machine that runs the server.",
  ],
  [/Too many open files/, () => "it may not open enough files. Raise the limit with `ulimit -n 65535`."],
  [
    /failed to map segment from shared object/,
    () => "it may not run code from the temporary folder. Set TMPDIR to a folder on a disk without `noexec`.",
  ],
];

const NODE_PREFIX = /^\[\d+\] /;
const LEVEL = /^\[[^\]]*\]\[([A-Z]+) *\]|"(?:log\.)?level": ?"([A-Z]+)"|^(WARNING):/;
const EXCEPTION = /^(?:Caused by: )?[\w.$]+(?:Exception|Error)(?:: |$)/;

/** `what` says what was seen, for when the log gives no known reason. */
export function startFailure(server: ServerName, what: string, log: string): ClusterError {
  const errors = errorLines(log);
  const [known] = ADVICE.flatMap(([sign, advice]) => {
    const found = sign.exec(`${errors.join("\n")}\n`);
    return found ? [advice(found[1] ?? found[0])] : [];
  });
  const root = errors.findLast((line) => EXCEPTION.test(line))?.replace("Caused by: ", "");
  const reason = known ?? `${what}.${root ? ` Its log gives this cause: ${root}` : ""}`;
  const end = log.split("\n").slice(-20).join("\n");
  return new ClusterError(`${titleOf(server)} did not start: ${reason}${end && `\nThe end of its log:\n${end}`}`);
}

/** A server that starts well also logs its flags, and warns of limits that it does not need. Those are no cause. */
function errorLines(log: string): string[] {
  let isHarmless = false;
  return log
    .split("\n")
    .map((line) => line.replace(NODE_PREFIX, ""))
    .filter((line) => {
      const level = LEVEL.exec(line)?.slice(1).find(Boolean);
      // Older servers log the exception that ends them as a warning.
      if (level) isHarmless = !["ERROR", "FATAL"].includes(level) && !line.includes("uncaught exception");
      else if (!EXCEPTION.test(line) && !/^\s/.test(line)) isHarmless = false;
      return !isHarmless;
    });
}
