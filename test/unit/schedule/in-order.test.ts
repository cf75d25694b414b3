import assert from "node:assert/strict";
import { RequestError } from "../../../src/http/message.js";
import { runInOrder } from "../../../src/schedule/in-order.js";
import { Job } from "../../../src/schedule/pool.js";
import { fence, planned } from "../../support/pages.js";

/** Stand-ins for servers that die: a real one cannot be made to at a chosen request. `dies` gets the server's number. */
async function runOnMortalServers(paths, dies) {
  const page = paths.map((path) => fence("console", `PUT /${path}`)).join("");
  const { tests } = await planned({ "docs-test.yml": "isolation: page", "page.md": page });
  const servers = [];
  const acquire = async () => {
    const sent = [];
    const number = servers.push(sent);
    let isDead = false;
    return {
      info: { product: "service", address: "" },
      async send({ target }) {
        const path = target.slice(1).split("?")[0];
        sent.push(path);
        isDead ||= dies(path, number);
        if (isDead) throw new RequestError("connection", "the connection failed");
        return { status: 200, contentType: "", warnings: [], text: "" };
      },
      responsive: async () => !isDead,
      logTail: () => "its last words",
      release: async () => {},
    };
  };
  const { signal } = new AbortController();
  const settings = { signal, rules: {}, doubts: { severityOf: () => "warning", scratchIndex: false } };
  const verdicts = [];
  const job = new Job({ acquire, discard() {} }, signal, () => {});
  await runInOrder(
    { kind: "in-order", tests, wanted: new Set(tests) },
    job,
    settings,
    (verdict) => verdicts.push(verdict) > 0,
  );
  return { servers, statuses: verdicts.map(({ status }) => status), verdicts };
}

describe("a page that runs in order, when its server is lost", () => {
  it("runs again from its start on the next server, and reports each test once", async () => {
    const { servers, statuses } = await runOnMortalServers(
      ["a", "b", "c"],
      (path, number) => path === "b" && number === 1,
    );
    assert.deepEqual(statuses, ["passed", "passed", "passed"]);
    assert.deepEqual(servers, [
      ["a", "b"],
      ["a", "b", "c"],
    ]);
  });

  it("fails only the test that kills it twice, with the log, and goes on without that test", async () => {
    const { servers, statuses, verdicts } = await runOnMortalServers(["a", "b", "c"], (path) => path === "b");
    assert.deepEqual(statuses, ["passed", "failed", "passed"]);
    assert.equal(verdicts[1].failure.log, "its last words");
    assert.deepEqual(servers.at(-1), ["a", "c"]);
  });
});
