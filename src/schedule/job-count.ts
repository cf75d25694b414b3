import fs from "node:fs";
import os from "node:os";
import type { ClusterSource } from "../cluster/cluster.js";

/** The work, in the units of `costAlone`, that pays for starting one more server. */
const WORK_PER_JOB = 8000;
const MOST_JOBS = 8;
const RUNNER_BYTES = 512 * 1024 * 1024;

export interface Machine {
  readonly cores: number;
  readonly freeBytes: number;
}

/** As many jobs as the cores and the memory bear, and as the work is worth. */
export function defaultJobs(
  work: number,
  nodes: number,
  source: Pick<ClusterSource, "bytesPerCluster">,
  machine: Machine,
): number {
  const byMemory = Math.floor((machine.freeBytes - RUNNER_BYTES) / source.bytesPerCluster);
  return Math.max(1, Math.min(Math.floor(machine.cores / nodes), byMemory, Math.ceil(work / WORK_PER_JOB), MOST_JOBS));
}

/** Inside a container, its limits count. */
export function thisMachine(): Machine {
  const limit = process.constrainedMemory() || Number.POSITIVE_INFINITY;
  // macOS counts its file cache as used, so its free memory says little.
  const free = process.platform === "darwin" ? os.totalmem() / 2 : os.freemem();
  return { cores: Math.min(os.availableParallelism(), cpuQuota()), freeBytes: Math.min(free, limit) };
}

/** Node 20 does not count a control group's quota among its cores. */
function cpuQuota(): number {
  const read = (file: string): string => (fs.existsSync(file) ? fs.readFileSync(file, "utf8").trim() : "");
  const limits =
    read("/sys/fs/cgroup/cpu.max") ||
    `${read("/sys/fs/cgroup/cpu/cpu.cfs_quota_us")} ${read("/sys/fs/cgroup/cpu/cpu.cfs_period_us")}`;
  const [quota = 0, period = 0] = limits.split(" ").map(Number);
  return quota > 0 && period > 0 ? Math.ceil(quota / period) : Number.POSITIVE_INFINITY;
}
