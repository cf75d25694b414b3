import assert from "node:assert/strict";
import { parseValue } from "../../../src/json/parse-value.js";
import { parseResult } from "../../../src/plan/result.js";
import { ShownIds } from "../../../src/run/shown-ids.js";
import { MappedText } from "../../../src/text/mapped-text.js";
import { sourceFile } from "../../../src/text/source-file.js";

const [SHOWN, REAL] = ["0b9f6c1e-52a7-4d0c-9a55-7e3f1c2d8b64", "77aa6c1e-0000-4d0c-9a55-7e3f1c2d8b00"];

function after(shown, real, target = "/sightings") {
  const ids = new ShownIds();
  ids.inRequest({ method: "POST", target });
  const { root } = parseResult(MappedText.of(sourceFile("page.md", JSON.stringify(shown))), true);
  ids.learn(root, parseValue(JSON.stringify(real)));
  return (request) => ids.inRequest({ method: "GET", target: "/", ...request });
}

describe("an id that a result shows", () => {
  it("is replaced in a path, a query, a body and a header", () => {
    const request = (id) => ({
      target: `/a/${id}?of=${id}`,
      body: `{"of":"${id}"}`,
      headers: { authorization: `Bearer ${id}` },
    });
    assert.deepEqual(after({ token: SHOWN }, { token: REAL })(request(SHOWN)), { method: "GET", ...request(REAL) });
  });

  it("is found inside a link, and left alone inside a longer word", () => {
    const send = after({ link: `/a/${SHOWN}` }, { link: `/a/${REAL}` });
    assert.equal(send({ target: `/${SHOWN}/${SHOWN}0` }).target, `/${REAL}/${SHOWN}0`);
  });

  it("is encoded in a path", () => {
    assert.equal(
      after({ cursor: "abc+def==" }, { cursor: "uvw/xyz==" })({ target: "/?at=abc%2Bdef%3D%3D" }).target,
      "/?at=uvw%2Fxyz%3D%3D",
    );
  });

  it("is replaced, if it is short, only where its place says what it is", () => {
    const sent = after(
      { id: 7 },
      { id: 1 },
    )({ target: "/sightings/7/photos/7?size=7", body: '{"sighting_id": 7, "count": 7}' });
    assert.deepEqual([sent.target, sent.body], ["/sightings/1/photos/7?size=7", '{"sighting_id": 1, "count": 7}']);
  });

  it("is not replaced if the page gave it or the real one, since the result is then wrong", () => {
    for (const given of [SHOWN, REAL])
      assert.equal(after({ id: SHOWN }, { id: REAL }, `/a/${given}`)({ target: `/a/${SHOWN}` }).target, `/a/${SHOWN}`);
  });

  it("is not a word or a time that differs", () => {
    const send = after(
      { bird: "great-crested-grebe", at: "2020-01-01T10:00:00Z" },
      { bird: "little-ringed-plover", at: "2024-01-01T10:00:00Z" },
    );
    const body = "great-crested-grebe 2020-01-01T10:00:00Z";
    assert.equal(send({ body }).body, body);
  });
});
