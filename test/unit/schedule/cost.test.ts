import assert from "node:assert/strict";
import { costAlone } from "../../../src/schedule/batches.js";
import { planned, request } from "../../support/pages.js";

describe("the cost of a test, by which the longest runs first", () => {
  it("is least for a read, and most for a wait for the next refresh", async () => {
    const write = "PUT /birds/_doc/1?refresh\n{}\n";
    const blocks = ["GET /birds/_search", write, write.repeat(10), write.replace("refresh", "refresh=wait_for")];
    const costs = (await planned(blocks.map((block) => request(block)).join(""))).tests.map(costAlone);
    assert.ok(
      costs.every((cost, index) => index === 0 || cost > costs[index - 1]),
      String(costs),
    );
  });
});
