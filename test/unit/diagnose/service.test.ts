import assert from "node:assert/strict";
import { diagnoseServiceRefusal } from "../../../src/diagnose/service.js";
import { fence, planned } from "../../support/pages.js";

const ID = "0b9f6c1e-52a7-4d0c-9a55-7e3f1c2d8b64";

/** The page posts a sighting, which ends in `state`, and then gets `status` for `line`. */
async function diagnosed(state, line, status) {
  const page =
    fence("console", "POST /sightings") + fence("console-result", `{ "id": "${ID}" }`) + fence("console", line);
  const { tests } = await planned({ "page.md": page });
  const [first, second] = tests.map(({ stages }) => stages[0].steps[0]);
  return diagnoseServiceRefusal(second, status, [{ request: first, test: tests[0], state }]);
}

describe("the cause of a service's error", () => {
  for (const [state, line, status, cause] of [
    ["failed", `GET /sightings/${ID}`, 404, "follows"],
    ["failed", `GET /photos?of=${ID}`, 400, "follows"],
    ["failed", "GET /photos", 404, "page"],
    ["done", `GET /sightings/${ID}`, 404, "page"],
    ["done", "GET /sightings/41", 404, "data"],
    ["done", "GET /sigthings/41", 404, "page"],
    ["done", "GET /_ilm/policy", 404, "page"],
    ["done", "GET /sightings", 503, "server"],
  ]) {
    it(`is ${cause} for ${status} on ${line}, after a write that is ${state}`, async () =>
      assert.equal((await diagnosed(state, line, status)).cause, cause));
  }
});
