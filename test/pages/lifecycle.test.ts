import assert from "node:assert/strict";
import { fence, request, result } from "../support/pages.js";
import { assertFails, assertPasses, checked, sentBy, statuses } from "../support/real-server.js";

const mark = (name, ...directives) => request(`HEAD /${name}`, ...directives);
const order = async (files, options) =>
  (await sentBy(files, options)).lines.map((line) => line.split("/")[1]).join(" ");
const NAMED = {
  "setups/one.console": "HEAD /one",
  "setups/two.yml": "- do: { indices.exists: { index: two } }",
  "setups/teardowns/tidy.console": "HEAD /tidy",
};

describe("the life of a test", () => {
  it("runs TESTSETUP, setups, snippets, teardowns and TEARDOWN in that order", async () => {
    const page =
      mark("page", "TESTSETUP") +
      mark("end", "TEARDOWN") +
      mark("a", "TEST[setup:one teardown:tidy]") +
      mark("b", "TEST[continued setup:two]");
    assert.equal(await order({ ...NAMED, "page.adoc": page }), "page one a two b tidy end");
  });

  it("tears down after a failure, but not after a failed TESTSETUP", async () => {
    assert.equal(
      await order({
        ...NAMED,
        "page.adoc": mark("end", "TEARDOWN") + request("GET /bad\nHEAD /never", "TEST[teardown:tidy]"),
      }),
      "bad tidy end",
    );
    assert.equal(await order(request("GET /bad", "TESTSETUP") + mark("end", "TEARDOWN") + mark("never")), "bad");
  });

  it("fails a test whose TEARDOWN fails", () =>
    assertFails(request("DELETE /nothing", "TEARDOWN") + mark("a"), 3, /^in TEARDOWN: DELETE/));

  it("points into a setup that fails", async () => {
    const { file } = await assertFails(
      { "setups/bad.yml": "- do: { info: {} }\n- match: { tagline: none }", "page.adoc": mark("a", "TEST[setup:bad]") },
      2,
      /^in setup "bad" \(setups\/bad.yml:2\)/,
    );
    assert.equal(file, "setups/bad.yml");
  });

  it("keeps the names that TESTSETUP stored, and forgets its response", async () => {
    const setup = request("GET /\nstartyaml\n- set: { name: node }\nendyaml", "TESTSETUP");
    assert.deepEqual(await statuses(setup + request("GET /_nodes/${node}") + request("GET /_nodes/${body.name}")), [
      "passed",
      "failed",
    ]);
  });

  it("starts each test on a clean cluster", () =>
    assertPasses(
      [
        request('PUT /log\nPUT /_ingest/pipeline/p\n{ "processors": [] }'),
        request("PUT /log"),
        request("GET /_ingest/pipeline/p", "TEST[catch:missing]"),
      ].join(""),
    ));

  it("skips what continues a skipped test, and what needs X-Pack", async () => {
    const { report, lines } = await sentBy(
      `${mark("a", "TEST[skip:why]")}${mark("b", "TEST[continued]")}${mark("c")}[testenv="basic"]\n${mark("d")}`,
    );
    assert.deepEqual(
      report.tests.map(({ skipReason }) => skipReason),
      ["why", undefined, "needs X-Pack (testenv basic)"],
    );
    assert.deepEqual(lines, ["HEAD /c"]);
  });

  it("finds the skipped tests that would pass, and leaves them skipped", async () => {
    const { tests } = await checked(mark("a", "TEST[skip:old]") + request("GET /bad", "TEST[skip:broken]"), {
      runSkipped: true,
    });
    assert.deepEqual(
      tests.map(({ status, wouldPass }) => [status, wouldPass]),
      [
        ["skipped", true],
        ["skipped", false],
      ],
    );
  });

  it("stops at the first failure with bail, and says that the run is incomplete", async () => {
    const { tests, incomplete } = await checked(request("GET /bad") + request("GET /worse"), { bail: true });
    assert.deepEqual([tests.length, incomplete], [1, true]);
  });

  it("shuffles the same way for the same seed, and reports in page order", async () => {
    const page = [..."abcdefgh"].map((name) => mark(name)).join("");
    const [first, again, other] = [
      await order(page, { shuffle: true, seed: 1 }),
      await order(page, { shuffle: true, seed: 1 }),
      await order(page, { shuffle: true, seed: 2 }),
    ];
    assert.equal(first, again);
    assert.notEqual(first, other);
    assert.deepEqual(
      (await checked(page, { shuffle: true })).tests.map(({ line }) => line),
      [2, 7, 12, 17, 22, 27, 32, 37],
    );
  });

  it("fails a test that both passes and fails, as flaky", async () => {
    const toss =
      request('POST /_scripts/painless/_execute\n{ "script": { "source": "Math.random() < 0.5" } }') +
      result('{ "result": "true" }');
    const { tests } = await checked(toss + mark("a") + request("GET /bad"), { repeat: 40 });
    assert.deepEqual(
      tests.map(({ status, flaky }) => [status, flaky]),
      [
        ["failed", true],
        ["passed", undefined],
        ["failed", undefined],
      ],
    );
    assert.match(tests[0].failure.reproduce, /^docs-test check page.adoc:2 .*--repeat 40$/);
  });

  it("tells two analyzers apart", async () => {
    const comparing = (second) =>
      request(`PUT /log\nstartyaml\n- compare_analyzers: { index: log, first: standard, second: ${second} }\nendyaml`);
    assert.deepEqual(await statuses(comparing("default") + comparing("simple") + comparing("unknown")), [
      "passed",
      "failed",
      "failed",
    ]);
  });
});

describe("a shared set-up", () => {
  const birds = (refresh = "?refresh") => ({ "setups/birds.console": `PUT /log/_doc/1${refresh}\n{ "bird": "Coot" }` });
  const using = (content) => request(content, "TEST[setup:birds]");
  const counting = (count) => using("GET /log/_count?filter_path=count") + result(`{ "count": ${count} }`);
  const setups = async (files, options) => {
    const { report, lines } = await sentBy(files, options);
    return [
      lines.filter((line) => line === "PUT /log/_doc/1").length,
      report.tests.map(({ status }) => status[0]).join(""),
    ];
  };

  it("runs once for the tests that only read, and for one that writes after them", async () => {
    const writing = using("PUT /log/_doc/2?refresh\n{}");
    const files = { ...birds(), "page.adoc": writing + counting(1) + counting(1) + writing };
    assert.deepEqual(await setups(files), [2, "pppp"]);
    assert.deepEqual(await setups(files, { isolate: true }), [4, "pppp"]);
  });

  it("has served no other test when one reads statistics", async () => {
    const searches =
      using("GET /log/_stats/search?filter_path=_all.total.search.query_total") +
      result('{ "_all": { "total": { "search": { "query_total": 0 } } } }');
    assert.deepEqual(await setups({ ...birds(), "page.adoc": counting(1) + searches + searches }), [2, "ppp"]);
  });

  it("is not shared if it leaves documents that a later refresh would show", async () => {
    assert.equal(
      (await setups({ ...birds(""), "page.adoc": using("GET /log/_search") + using("GET /log/_search") }))[0],
      2,
    );
  });

  it("confirms a failure alone", async () => {
    assert.deepEqual(await setups({ ...birds(), "page.adoc": counting(1) + counting(7) + counting(1) }), [3, "pfp"]);
  });
});

describe("a page as one story", () => {
  const story = (...blocks) => ({
    "docs-test.yml": "infer: true\nisolation: page\nmatch: subset",
    "page.md": blocks.map((text) => fence("json", text)).join(""),
  });
  const write = 'PUT /log/_doc/1\n{ "price": "$5 ${each}" }';

  it("refreshes writes, takes $ for text, and goes on after a failure", async () => {
    assert.deepEqual(
      await statuses(
        story(
          write,
          "GET /?nonsense",
          "GET /log/_count",
          '{ "count": 1 }',
          "GET /log/_source/1",
          '{ "price": "$5 ${each}" }',
        ),
      ),
      ["passed", "failed", "passed", "passed"],
    );
  });

  it("runs the snippets before a selected one, without reporting them", async () => {
    assert.deepEqual(await statuses(story(write, "GET /log/_count", '{ "count": 1 }'), { paths: ["page.md:7"] }), [
      "passed",
    ]);
  });

  it("says that a test fails because an earlier one did", async () => {
    const { tests } = await checked(
      story(
        'PUT /log\n{ "nonsense": 1 }',
        "GET /log/_count",
        "GET /other/_count",
        'PUT /nest/_doc/1\n{ "a" }',
        "GET /nest/_count",
      ),
    );
    assert.deepEqual(
      tests.map(({ failure }) => failure.causedBy),
      [undefined, 1, undefined, undefined, 14],
    );
    assert.match(tests[1].failure.message, /because the earlier snippet on line 1 failed/);
  });

  it("keeps a skipped snippet that is tried from changing the other verdicts", async () => {
    const files = story();
    files["page.md"] = fence("json", "PUT /log", "% TEST[skip:why]") + fence("json", "PUT /log");
    const { tests } = await checked(files, { runSkipped: true });
    assert.deepEqual(
      tests.map(({ status, wouldPass }) => [status, wouldPass]),
      [
        ["skipped", true],
        ["passed", undefined],
      ],
    );
  });

  it("expects the error that the page shows", async () => {
    const error = '{ "error": { "type": "index_not_found_exception" }, "status": 404 }';
    assert.deepEqual(await statuses(story("GET /nothing", error, "GET /", error)), ["passed", "failed"]);
  });

  it("reads a result that is cut short", async () => {
    assert.deepEqual(
      await statuses(
        story("GET /", '{ "version": { "number": "7.6.2",\n...', "GET /", '{ "version": { "number": "1",\n...'),
      ),
      ["passed", "failed"],
    );
  });
});
