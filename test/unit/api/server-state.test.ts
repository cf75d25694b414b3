import assert from "node:assert/strict";
import { comparableState } from "../../../src/api/server-state.js";
import { toValue } from "../../../src/json/access.js";

const partsOf = (state) => [...comparableState(toValue(state)).keys()];

describe("the cluster state, as it is compared", () => {
  it("has nothing of parts that are empty, switched off or the server's own", () => {
    const metadata = {
      "index-graveyard": { tombstones: [{ index: { index_name: "a" } }] },
      node_shutdown: { nodes: {} },
      ml: { upgrade_mode: false, reset_mode: false },
      model_registry: { models: { ".elser": { task_type: "sparse_embedding" } } },
      persistent_tasks: { last_allocation_id: 7, tasks: [{ id: "health-node", task: { "health-node": {} } }] },
    };
    assert.deepEqual(partsOf({ metadata, blocks: {} }), []);
  });

  it("has any other part, a job's task and a global block", () => {
    const metadata = {
      never_heard_of: { version: 0 },
      persistent_tasks: { tasks: [{ id: "job-a", task: { "xpack/ml/job": {} } }] },
    };
    const blocks = { global: { 6: { description: "read-only" } } };
    assert.deepEqual(partsOf({ metadata, blocks }), ["never_heard_of", "persistent_tasks", "blocks"]);
  });
});
