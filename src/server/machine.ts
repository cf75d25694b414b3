import fs from "node:fs";
import os from "node:os";

/** What there is for servers to run on. */
export interface Machine {
  readonly cores: number;
  readonly freeBytes: number;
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
