import type { ClusterSource } from "../cluster/cluster.js";
import type { Machine } from "../server/machine.js";

/** The work, in the units of `costAlone`, that pays for starting one more server. */
const WORK_PER_JOB = 8000;
const MOST_JOBS = 8;
const RUNNER_BYTES = 512 * 1024 * 1024;

type Sized = Pick<ClusterSource, "bytesPerCluster">;

/** As many jobs as the cores and the memory bear, and as the work is worth. */
export function defaultJobs(work: number, nodes: number, source: Sized, machine: Machine): number {
  const byCores = Math.floor(machine.cores / nodes);
  return Math.max(1, Math.min(byCores, clustersInMemory(source, machine), Math.ceil(work / WORK_PER_JOB), MOST_JOBS));
}

/** How many clusters the memory holds at once. */
export function clustersInMemory(source: Sized, machine: Machine): number {
  return Math.floor((machine.freeBytes - RUNNER_BYTES) / source.bytesPerCluster);
}
