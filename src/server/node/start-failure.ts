import type { ServerName } from "../../api/product.js";
import { titleOf } from "../../api/product.js";
import { ClusterError } from "../../errors.js";

/** What to tell the user about a sign in the log. The first row that matches is used. */
const ADVICE: readonly (readonly [sign: RegExp, advice: (found: string) => string])[] = [
  [
    /Failed to bind to (\S+?)[;\s]/,
    (port) => `the port ${port} is in use. Stop what listens there, or remove the port from cluster.settings.`,
  ],
  [/No space left on device|not enough space on the disk/i, () => "the disk is full. Free some space and run again."],
  [
    /((?:unknown setting|Failed to parse value|failed to parse setting|failed to parse \[|illegal value|invalid value)[^"\n]*)/i,
    (reason) => `it rejects a setting. Correct cluster.settings or cluster.configDir: ${reason}`,
  ],
  [/(Plugin \[[^"\n]*was built for[^"\n]*)/, (reason) => `${reason}. Use a build of the plugin for this version.`],
  [/(Missing plugin \[[^"\n]*)/, (reason) => `${reason}. Add it to cluster.plugins, or use a server that has it.`],
  [/jar hell/, () => "two jars hold the same class. Check cluster.plugins for a library that the server has already."],
  [
    /UnsupportedClassVersionError|Security Manager is (?:deprecated|not supported)/,
    () => "it cannot run on this version of Java. Set cluster.javaHome to a JDK that it supports.",
  ],
  [
    /(Unrecognized (?:VM )?option[^\n]*)/,
    (reason) => `Java rejects a flag. Correct jvm.options in cluster.configDir: ${reason}`,
  ],
  [
    /OutOfMemoryError|insufficient memory|Could not reserve enough space/,
    () => "it ran out of memory. Use fewer --jobs or nodes, or set -Xmx in a jvm.options file in cluster.configDir.",
  ],
  [
    /vm\.max_map_count[^\n]*too low/,
    () => "vm.max_map_count is too low. Run `sysctl -w vm.max_map_count=262144` where Docker runs.",
  ],
];

/** `what` says what was seen, for when the log gives no known reason. */
export function startFailure(server: ServerName, what: string, log: string): ClusterError {
  const [reason = `${what}.`] = ADVICE.flatMap(([sign, advice]) => {
    const found = sign.exec(log);
    return found ? [advice(found[1] ?? found[0])] : [];
  });
  const end = log.split("\n").slice(-20).join("\n");
  return new ClusterError(`${titleOf(server)} did not start: ${reason}${end && `\nThe end of its log:\n${end}`}`);
}
