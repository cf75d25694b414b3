import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { check } from "../../../src/index.js";
import { recurringKeysAdvice } from "../../../src/report/recurring-keys.js";
import { show } from "../../../src/show/show.js";
import { recordingServer } from "../../support/http-fixture.js";
import { fence } from "../../support/pages.js";
import { docsTest } from "../../support/scratch.js";

const U = "localhost:8080";
const ANSWERS = {
  "/bird": [200, { "x-pond": "7" }, '{"name":"Coot","eggs":[{"g":36},{"g":38}]}'],
  "/text": [200, {}, "one  1\ntwo  2\nthree 3\n"],
  "/gone": [404, {}, '{"message":"no such bird"}'],
  "/moved": [302, { location: "/bird" }, ""],
  "/away": [302, { location: "http://ponds.invalid/bird" }, ""],
};
const BIRD = '{ "name": "Coot", "eggs": [{ "g": 36 }, { "g": 38 }] }';

describe("what a page shows of a response to curl", () => {
  let server = null;
  before(async () => {
    server = await recordingServer(({ url }, response) => {
      if (url === "/stream") return response.writeHead(200).write('{"n":1}\n{"n":2}\n') || true;
      if (url === "/silent") return response.writeHead(200).flushHeaders() ?? true;
      if (url === "/member") return response.end('{"member_id":"10276657743932975437"}');
      return url in ANSWERS && response.writeHead(...ANSWERS[url].slice(0, 2)).end(ANSWERS[url][2]);
    });
  });
  after(() => server.close());

  const shape = { match: "shape" };
  const brief = { timeout: "300ms" };
  for (const [status, session, config] of [
    ["passed", `curl ${U}/bird\n# ${BIRD}`],
    ["failed", `curl ${U}/bird\n# { "name": "Swan" }\ncurl ${U}/bird`],
    ["passed", `curl ${U}/bird\ncurl ${U}/a\n${BIRD}\n{}`],
    ["passed", `$ curl ${U}/bird | jq '.eggs[1]'\n{ "g": 38 }`],
    ["failed", `$ curl ${U}/bird | jq -r .name\nSwan`],
    ["passed", `$ curl ${U}/text\none 1\n...\nthree 3`],
    ["failed", `$ curl ${U}/text\none 1\ntwo 2`],
    [
      "passed",
      `$ curl -v ${U}/bird\n* Connected\n> GET /bird HTTP/1.1\n>\n< HTTP/1.1 200 OK\n< X-Pond: 7\n< Date: long ago\n<\n${BIRD}`,
    ],
    ["failed", `$ curl -i ${U}/bird\nHTTP/1.1 200 OK\nX-Pond: 8`],
    ["failed", `$ curl -i ${U}/bird\nHTTP/1.1 404 Not Found`],
    ["passed", `$ curl -o /dev/null -w '%{http_code}' ${U}/gone\n404`],
    ["passed", `$ curl ${U}/gone\n{ "message": "no such bird" }`],
    ["failed", `curl ${U}/gone`],
    ["failed", `$ curl ${U}/gone\n{ "message": "created" }`, shape],
    ["passed", `$ curl ${U}/bird\n{ "eggs": [{ "g": 1 }] }`, shape],
    ["failed", `$ curl ${U}/bird\n{ "eggs": [{ "g": "1" }] }`, shape],
    ["failed", `$ curl ${U}/bird\n{ "age": 1 }`, shape],
    ["passed", `$ curl -L ${U}/moved\n${BIRD}`],
    ["failed", `curl ${U}/moved`],
    ["failed", `curl -L ${U}/away`],
    ["passed", `$ curl -N ${U}/stream\n{ "n": 1 }`],
    ["failed", `$ curl ${U}/stream\n{ "n": 2 }`, brief],
    ["failed", `curl ${U}/stream`, brief],
  ]) {
    it(`has ${status}: ${JSON.stringify(session)}${config ? ` with ${Object.values(config)}` : ""}`, async () => {
      const { tests, errors, warnings } = await server.check(fence("sh", session), config);
      assert.deepEqual([tests.map((test) => test.status), errors, warnings], [[status], [], []]);
    });
  }

  it("does not keep the rest of its block from being sent, where a page runs in order", async () => {
    server.requests.length = 0;
    const { tests } = await server.check(fence("sh", `curl ${U}/bird\n# { "name": "Swan" }\ncurl -d a ${U}/next`));
    assert.deepEqual([tests[0].status, server.requests.map(({ url }) => url)], ["failed", ["/bird", "/next"]]);
  });

  it("is said to be missing when a stream stays silent", async () => {
    const { tests } = await server.check(fence("sh", `$ curl ${U}/silent\n{ "n": 1 }`), brief);
    assert.match(tests[0].failure.message, /sent nothing in time/);
  });

  it("varies where a long number under an id's key differs", async () => {
    const { tests } = await server.check(fence("sh", `$ curl ${U}/member\n{ "member_id": "13847567121247652255" }`));
    assert.equal(tests[0].failure.cause, "varies");
  });

  it("is summed up by key when the same few differ in many tests", async () => {
    const wrong = (count) => fence("sh", `$ curl ${U}/bird\n${BIRD.replace("36", "1")}`).repeat(count);
    const advice = async (page) => recurringKeysAdvice((await server.check(page)).tests);
    assert.match(await advice(wrong(5)), /^5 differ only in g\./);
    assert.equal(await advice(wrong(4)), undefined);
    assert.equal(await advice(wrong(5) + fence("sh", `curl ${U}/gone`).repeat(11)), undefined);
  });

  it("proves only the shape under match: shape", async () => {
    const { tests } = await server.check(fence("sh", `curl ${U}/bird`) + fence("json", BIRD), shape);
    assert.equal(tests[0].proof, "shape");
  });

  it("is warned about where it cannot be compared", async () => {
    const { warnings } = await server.check(fence("sh", `$ curl ${U}/bird | grep name\nCoot`));
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ["unread-result"],
    );
  });

  it("comes with the configured headers, unless the page has a real value", async () => {
    const page = fence(
      "sh",
      ["", "-H 'Token: ...'", '-H "Token: $T"', "-H 'Token: own'"].map((flag) => `curl ${U}/a ${flag}`).join("\n"),
    );
    const cwd = server.docs(page, { headers: { Token: "a-${POND_TOKEN}" } });
    server.requests.length = 0;
    assert.match((await docsTest(["check"], { cwd })).stderr, /POND_TOKEN, which is not set/);
    await docsTest(["check"], { cwd, env: { POND_TOKEN: "b" } });
    assert.deepEqual(
      server.requests.map(({ headers }) => headers.token),
      ["a-b", "a-b", "a-b", "own"],
    );
  });

  it("is rewritten by --update inside its command's block", async () => {
    const page = (name, text) =>
      fence("sh", `curl ${U}/bird\n# ${BIRD.replace("Coot", name)}`) +
      fence("sh", `$ curl ${U}/bird | jq -r .name\n${text}`);
    const cwd = server.docs(page("Swan", "Swan"));
    await check({ cwd, update: true });
    assert.equal(fs.readFileSync(path.join(cwd, "page.md"), "utf8"), page("Coot", "Coot"));
  });

  it("is printed by show, with nothing of a search cluster", async () => {
    const cwd = server.docs(
      fence("sh", `curl ${U}/a -d x=1`) + fence("sh", `$ curl -i ${U}/gone\nHTTP/1.1 404 Not Found`),
    );
    for (const as of ["console", "curl"]) {
      const { text } = await show({ cwd, test: "page.md:5", as });
      assert.match(text, /x=1.*\/gone.*Expects the status 404/s);
      assert.doesNotMatch(text, /_refresh|error_trace/);
    }
  });
});
