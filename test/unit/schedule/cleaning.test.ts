import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { Pool } from "../../../src/schedule/pool.js";
import { runTests } from "../../../src/schedule/scheduler.js";
import { planned, request } from "../../support/pages.js";

/** Runs two tests on one job. `clean` plays the clean-up of each cluster, and rejects when that is stopped. */
async function run(clean, { warm = false } = {}) {
  const [events, notices] = [[], []];
  let started = 0;
  const acquire = async () => {
    const [id, stopped] = [++started, new AbortController()];
    return {
      info: { product: "service", address: "" },
      async send({ target }) {
        events.push(`${id} ${target.split("?")[0]}`);
        return { status: 200, contentType: "application/json", warnings: [], text: "{}" };
      },
      clean: () => clean(stopped.signal).then(() => events.push(`${id} clean`)),
      async release() {
        events.push(`${id} release`);
        stopped.abort();
      },
    };
  };
  const { signal } = new AbortController();
  const source = { capacity: 1, warm, bytesPerCluster: 1, acquire };
  const pool = new Pool(source, signal, (message) => notices.push(message));
  const { tests } = await planned(request("PUT /a") + request("PUT /b"));
  const settings = { signal, rules: {}, doubts: { severityOf: () => "off" } };
  const statuses = [];
  const schedule = { tests, pageOf: () => tests };
  await runTests(
    schedule,
    async () => pool,
    settings,
    ({ status }) => statuses.push(status),
  );
  await pool.close();
  assert.deepEqual(statuses, ["passed", "passed"]);
  return { events: events.join(", "), notices };
}

const slow = (signal) => sleep(20, undefined, { signal });

describe("the clean-up between tests", () => {
  it("retires a cluster when it fails, and tells why", async () => {
    const { events, notices } = await run(() => Promise.reject(new Error("a task hangs")), { warm: true });
    assert.equal(events, "1 /a, 1 release, 2 /b, 2 release");
    assert.match(notices[0], /could not be cleaned: a task hangs/);
  });

  it("ends before the next test, but does not hold up the stop of a server", async () => {
    assert.deepEqual(await run(slow), { events: "1 /a, 1 clean, 1 /b, 1 release", notices: [] });
  });

  it("ends before a cluster that outlives the run is handed back", async () => {
    assert.equal((await run(slow, { warm: true })).events, "1 /a, 1 clean, 1 /b, 1 clean, 1 release");
  });
});
