import assert from "node:assert/strict";
import { setImmediate as nextTurn } from "node:timers/promises";
import { ClusterError } from "../../../src/errors.js";
import { Pool } from "../../../src/schedule/pool.js";

const GIGABYTE = 2 ** 30;

/** A pool of one job. Its servers are numbered, and `events` has their starts, uses and stops in order. */
function poolOf({ gigabytes = 16, capacity = Infinity, mostAtOnce = Infinity, server = {} } = {}) {
  const [events, notices, running] = [[], [], new Set()];
  let started = 0;
  const acquire = async () => {
    const id = ++started;
    events.push(`start ${id}`);
    if (running.size >= mostAtOnce) throw new ClusterError("the port is in use");
    running.add(id);
    await nextTurn();
    const release = async () => {
      await nextTurn();
      running.delete(id);
      events.push(`stop ${id}`);
    };
    return { id, clean: async () => {}, release, ...server };
  };
  const source = { capacity, bytesPerCluster: GIGABYTE, machine: { freeBytes: gigabytes * GIGABYTE }, acquire };
  const pool = new Pool(source, new AbortController().signal, (message) => notices.push(message));
  pool.grow(1);
  const run = async (tests) => {
    const work = async (_, job) => {
      events.push(`use ${(await job.cluster()).id}`);
      await job.clean();
    };
    await pool.each(Array(tests).fill(0), work, () => false);
    await pool.close();
    assert.deepEqual([...running], []);
    return events.join(", ");
  };
  return { pool, run, notices };
}

const SPENT = { isSpent: () => true };
const UNCLEAN = { clean: () => Promise.reject(new Error("a task hangs")) };

describe("the supply of servers", () => {
  it("starts none ahead while none is replaced", async () => {
    assert.equal(await poolOf().run(2), "start 1, use 1, use 1, stop 1");
  });

  it("starts the next ahead for work that uses servers up, and says nothing of it", async () => {
    const { pool, run, notices } = poolOf({ server: SPENT });
    pool.startAhead();
    assert.match(await run(2), /^start 1, start 2, use 1, start 3, .*use 2/);
    assert.deepEqual(notices, []);
  });

  it("starts the next ahead once a cluster could not be cleaned", async () => {
    assert.match(await poolOf({ server: UNCLEAN }).run(3), /^start 1, use 1, stop 1, start 2, start 3, use 2, .*use 3/);
  });

  for (const [name, limit] of Object.entries({ memory: { gigabytes: 2 }, source: { capacity: 1 } })) {
    it(`starts none ahead if the ${name} has room for one`, async () => {
      const { pool, run } = poolOf({ ...limit, server: SPENT });
      pool.startAhead();
      assert.equal(await run(2), "start 1, use 1, stop 1, start 2, use 2, stop 2");
    });
  }

  it("goes on with one server at a time if two cannot run at once, and says so once", async () => {
    const { pool, run, notices } = poolOf({ mostAtOnce: 1, server: SPENT });
    pool.startAhead();
    assert.match(await run(3), /use 1, .*stop 1, start 4, use 4, stop 4, start 5, use 5, stop 5$/);
    assert.equal(notices.length, 1);
    assert.match(notices[0], /did not start beside the first.*the port is in use/);
  });
});
