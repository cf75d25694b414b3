import assert from "node:assert/strict";
import { defaultJobs } from "../../../src/schedule/job-count.js";

const GIGABYTE = 2 ** 30;
const jobs = (work, cores, gigabytes, nodes = 1) =>
  defaultJobs(work, nodes, { bytesPerCluster: GIGABYTE }, { cores, freeBytes: gigabytes * GIGABYTE });

describe("the default number of jobs", () => {
  it("is one for a page, however large the machine", () => assert.equal(jobs(1000, 64, 256), 1));
  it("is bound by the cores, the memory and the nodes of a cluster", () => {
    assert.deepEqual([jobs(1e6, 4, 64), jobs(1e6, 4, 3), jobs(1e6, 4, 64, 2), jobs(1e6, 4, 0.1)], [4, 2, 2, 1]);
  });
});
