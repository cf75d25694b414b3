import type { ClusterConfig } from "../../config/config.js";
import { codeOf } from "../../errors.js";
import type { ServerObserver } from "../../server/server.js";
import { readRecords, removeRemains, type WarmRecord } from "./records.js";

/** The warm cluster for this configuration, if one seems to run. Says why, when there is one that will not do. */
export async function findWarm(config: ClusterConfig, observer: ServerObserver): Promise<WarmRecord | undefined> {
  const records = readRecords();
  if (records.length === 0) return undefined;
  const { fingerprintOf } = await import("./fingerprint.js");
  const fingerprint = fingerprintOf(config);
  const running = records.filter((record) => record.ended === undefined && isRunning(record.pid));
  const found = running.find((record) => record.fingerprint === fingerprint);
  if (found !== undefined) return found;

  const gone = records.filter((record) => record.fingerprint === fingerprint);
  for (const record of gone) removeRemains(record);
  if (gone[0] !== undefined) observer.progress(hasEnded(gone[0].ended));
  else if (running[0] !== undefined) {
    observer.progress(
      `Not using the warm cluster of ${running[0].root}: the configuration has changed, or is another one. ` +
        "`docs-test cluster start` starts one for this configuration.",
    );
  }
  return undefined;
}

export function hasEnded(reason = "its process is gone"): string {
  return `The warm cluster is no longer running: ${reason}. \`docs-test cluster start\` starts a new one.`;
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}
