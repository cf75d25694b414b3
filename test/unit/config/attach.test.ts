import assert from "node:assert/strict";
import { listed, request } from "../../support/pages.js";

const withAttach = (attach, setup = "PUT /ponds") =>
  listed({ "docs-test.yml": `attach:\n  ${attach}`, "setups/water.console": setup, "a.adoc": request("GET /ponds") });

describe("attach", () => {
  for (const [attach, message] of [
    ["watre: { pages: [a.adoc] }", /docs-test.yml:2: no setup named "watre". Did you mean "water"/],
    ["water: {}", /needs pages, indices or both/],
    ["water: { index: [ponds] }", /unknown key "attach.water.index".*indices/],
    ['water: { pages: ["!a.adoc"] }', /cannot start with !/],
  ]) {
    it(`refuses ${attach}`, () => assert.rejects(async () => withAttach(attach), message));
  }

  it("reports an error in the setup for the page that gets it", async () => {
    const { errors } = await withAttach("water: { indices: [ponds] }", "PUT /ponds\n{ broken");
    assert.deepEqual(
      errors.map(({ page }) => page),
      ["setups/water.console"],
    );
  });
});
