import type { ServerName } from "../../api/product.js";
import { hasFeaturesOf } from "../../api/version.js";
import { MEGABYTE } from "../../limits.js";

const HEAP_MEGABYTES = 512;

/** The heap, the JVM's own memory, and the indices of a test, which are in memory too. */
export const BYTES_PER_NODE = (HEAP_MEGABYTES + 384) * MEGABYTE;

/** A distribution's choices of collector, heap, dumps and logs, which are made for a long life. */
const REPLACED =
  /^-(Xm[sx]|Xlog|Djava\.io\.tmpdir=|XX:[+-]?(Use\w+GC$|\w*CMS|G1|InitiatingHeap|HeapDump|ErrorFile|Print|\w*GCLog|AlwaysPreTouch))/;

/**
 * Before 7.10, the sandbox compares each file that is touched with every permission in turn. That takes a fifth of the
 * server's time, and half as much in the way of Java 8. Java 21 has no cache for that way.
 */
const QUICK_FILE_CHECKS = ["9-20:-Djdk.io.permissionsUseCanonicalPath=true", "8-20:-Dsun.io.useCanonCaches=true"];

/** Lines of `jvm.options` for a JVM that lives for seconds or minutes, on cores that it shares. */
export function shortLifeFlags(server: ServerName, isWarm = false): string[] {
  return [
    ...(hasFeaturesOf(server, "7.10") ? [] : QUICK_FILE_CHECKS),
    `-Xms${HEAP_MEGABYTES}m`,
    `-Xmx${HEAP_MEGABYTES}m`,
    "-XX:+UseSerialGC",
    // The default is so low that loading the server's classes sets off several full collections.
    "-XX:MetaspaceSize=256m",
    "-XX:TieredStopAtLevel=1",
    // A page makes too few indices for that code ever to be compiled. A warm cluster has the time to compile more.
    `9-:-XX:CompileThresholdScaling=${isWarm ? 0.05 : 0.25}`,
    "-XX:ReservedCodeCacheSize=160m",
    "-XX:-AlwaysPreTouch",
    // Its file in the system's temporary folder would outlive a killed JVM.
    "-XX:-UsePerfData",
    "-XX:+ExitOnOutOfMemoryError",
  ];
}

/** The lines of a distribution's `jvm.options` that do not clash with `shortLifeFlags`. */
export function withoutLongLifeFlags(jvmOptions: string): string {
  const lines = jvmOptions.split(/\r?\n/).filter((line) => !REPLACED.test(line.trim().replace(/^[\d-]+:/, "")));
  return lines.join("\n");
}

/** The flags in a `jvm.options` text for one major version of Java. A line may start with `8:`, `8-13:` or `14-:`. */
export function flagsFor(jvmOptions: string, java: number): string[] {
  return jvmOptions.split(/\r?\n/).flatMap((line) => {
    const [, from, range, to, flag] = /^(?:(\d+)(-)?(\d+)?:)?(-.*)$/.exec(line.trim()) ?? [];
    const last = range ? (to ?? Infinity) : (from ?? Infinity);
    return flag !== undefined && java >= Number(from ?? 0) && java <= Number(last) ? [flag] : [];
  });
}

/** Later flags win over earlier ones, but the JVM refuses two collectors, or a least heap above the most. */
export function yieldingTo(userOptions: string, flags: readonly string[]): string[] {
  const groups = [/^([\d-]+:)?-XX:\+Use\w+GC\s*$/m, /^([\d-]+:)?-Xm[sx]/m].filter((group) => group.test(userOptions));
  return flags.filter((flag) => !groups.some((group) => group.test(flag)));
}

export function propertyFlags(properties: Readonly<Record<string, string>>): string[] {
  return Object.entries(properties).map(([name, value]) => `-D${name}=${value}`);
}
