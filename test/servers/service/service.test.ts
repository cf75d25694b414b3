import assert from "node:assert/strict";
import { execFileSync, execSync, spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { ClusterError, check } from "../../../src/index.js";
import { takePorts } from "../../../src/server/service/free-ports.js";
import { fence } from "../../support/pages.js";
import { docsTest, scratch, startDocsTest, writeFiles } from "../../support/scratch.js";
import { eventually, needsPosix } from "../../support/server-fixture.js";
import { COUNTER, counterDocs, counts, statuses } from "../../support/service-fixture.js";

function isAlive(pid) {
  try {
    // A process that nobody has waited for yet is dead all the same.
    return !execFileSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).startsWith("Z");
  } catch {
    return false;
  }
}
const remainsOf = (docs) => docs.starts().filter(({ pid, started }) => isAlive(pid) || fs.existsSync(started[1]));
const usedBy = (docs) => new Set(docs.requests().map(({ pid }) => pid)).size;

describe("a service from a command", () => {
  before(function () {
    needsPosix(this);
  });

  it("is a fresh one for the test after a write, and nothing of any is left", async () => {
    const docs = counterDocs({ "page.md": counts("POST", 1).repeat(3) + counts("GET", 0) });
    const report = await check({ cwd: docs.cwd, jobs: 1 });
    assert.deepEqual(statuses(report), ["passed", "passed", "passed", "passed"]);
    assert.equal(report.server, "service");
    assert.equal(usedBy(docs), 4);
    assert.deepEqual(remainsOf(docs), []);
  });

  it("is started once for docs that only read, and gets their requests alone", async () => {
    const docs = counterDocs({ "a.md": counts("GET", 0).repeat(2), "b.md": counts("GET", 0) });
    const report = await check({ cwd: docs.cwd });
    assert.deepEqual(statuses(report), ["passed", "passed", "passed"]);
    assert.equal(docs.starts().length, 1);
    assert.equal(docs.requests().length, 3);
  });

  it("is shared by the examples of a page that runs in order, and not by two pages", async () => {
    const page = counts("POST", 1) + counts("POST", 2) + counts("GET", 2);
    const docs = counterDocs({ "a.md": page, "b.md": page, "c.md": page }, {}, { isolation: "page" });
    assert.deepEqual(statuses(await check({ cwd: docs.cwd, jobs: 2 })), Array(9).fill("passed"));
    assert.equal(usedBy(docs), 3);
  });

  for (const isolation of ["snippet", "page"]) {
    it(`gets nothing that is meant for Elasticsearch, with isolation: ${isolation}`, async () => {
      const requests = ["PUT /birds/_doc/1", "GET /birds/_search", "GET /count"];
      const page =
        fence("console", `${requests[0]}\n{ "a": 1 }`, "<!-- TEST[catch:missing] -->") +
        fence("console", requests[1]) +
        counts("GET", 0);
      const docs = counterDocs({ "page.md": page }, {}, { isolation });
      const report = await check({ cwd: docs.cwd, jobs: 1 });
      assert.deepEqual(statuses(report), ["passed", "failed", "passed"]);
      assert.deepEqual(
        docs
          .requests()
          .map(({ request }) => request)
          .sort(),
        requests.sort(),
      );
      assert.doesNotMatch(JSON.stringify(docs.requests()), /opaque/i);
      assert.doesNotMatch(
        JSON.stringify([report.warnings, report.tests[1].failure]),
        /elasticsearch|plugin|index|deprecat/i,
      );
    });
  }

  it("gets the configured headers when it is asked whether it is ready", async () => {
    const docs = counterDocs(
      { "page.md": counts("GET", 0) },
      { env: { TOKEN: "t" }, startTimeout: "20s" },
      { headers: { "X-Token": "t" } },
    );
    assert.deepEqual(statuses(await check({ cwd: docs.cwd })), ["passed"]);
  });

  it("gets its environment and further ports, but not docs-test's credentials", async () => {
    const page =
      fence("console", "GET /settings") + fence("console-result", '{ "greeting": "{hi}", "password": null }');
    const command = [process.execPath, "counter.mjs", "{port}", "{dir}", "{port2}", "at:{port2}", "{port3}"];
    const docs = counterDocs({ "page.md": page }, { command, env: { GREETING: "{hi}" } });
    const { code, stdout } = await docsTest(["check"], {
      cwd: docs.cwd,
      env: { DOCS_TEST_PASSWORD: "x" },
    });
    assert.equal(code, 0, stdout);
    const [port, , second, again, third] = docs.starts()[0].started;
    assert.equal(again, `at:${second}`);
    assert.equal(new Set([port, second, third].map(Number).filter(Boolean)).size, 3);
  });

  it("gets {version} as it is written", async () => {
    const page =
      fence("console", "GET /echo?text={version}") + fence("console-result", '{ "text": "{vers\\u0069on}" }');
    assert.deepEqual(statuses(await check({ cwd: counterDocs({ "page.md": page }).cwd })), ["passed"]);
  });

  it("gets no test before it is ready", async () => {
    const docs = counterDocs({ "page.md": counts("GET", 0) }, { env: { READY_AFTER_MS: 600 } });
    assert.deepEqual(statuses(await check({ cwd: docs.cwd })), ["passed"]);
  });

  it("is asked nothing to see that it is up, if no path is named", async () => {
    const docs = counterDocs({ "page.md": counts("GET", 0) }, { ready: undefined });
    assert.deepEqual(statuses(await check({ cwd: docs.cwd })), ["passed"]);
    assert.equal(docs.requests().length, 1);
  });

  it("runs one at a time if it has a fixed port, and the run says so", async () => {
    const docs = counterDocs(
      { "page.md": counts("POST", 1).repeat(4) },
      { env: { FIXED_PORT: (await takePorts(1))[0] } },
    );
    const notices = [];
    const onEvent = ({ type, message }) => type === "notice" && notices.push(message);
    assert.deepEqual(statuses(await check({ cwd: docs.cwd, jobs: 1, onEvent })), Array(4).fill("passed"));
    assert.deepEqual(remainsOf(docs), []);
    // A spare that is slow to start finds the port free, and then there is nothing to say.
    for (const notice of notices) assert.match(notice, /did not start beside the first.*\{port2\}.*EADDRINUSE/s);
  });

  it("fails the test that it dies under, with its last words, and no other", async () => {
    const docs = counterDocs({ "a.md": fence("console", "GET /crash"), "b.md": counts("GET", 0) });
    const report = await check({ cwd: docs.cwd, jobs: 1 });
    assert.deepEqual(statuses(report), ["failed", "passed"]);
    assert.match(JSON.stringify(report.tests[0].failure), /died or hung.*the counter has overflowed/);
  });

  for (const [name, service, message] of [
    ["is not installed", { command: ["no-such-server", "{port}"] }, /there is no program "no-such-server"/],
    [
      "exits",
      { command: [process.execPath, "-e", "console.error('bad flag'); process.exit(4)", "{port}"] },
      /did not start: it exited with code 4\.\nThe end of its log:\nbad flag$/,
    ],
    ["is never ready", { ready: "/absent", startTimeout: "3s" }, /not ready after 3s \(GET \/absent/],
  ]) {
    it(`says so if it ${name}`, async () => {
      const docs = counterDocs({ "page.md": counts("GET", 0) }, service);
      await assert.rejects(
        check({ cwd: docs.cwd }),
        (error) => error instanceof ClusterError && message.test(error.message),
      );
      assert.deepEqual(remainsOf(docs), []);
    });
  }

  it("proves each result that --update writes on a fresh one", async () => {
    const docs = counterDocs({ "page.md": counts("POST", 7) });
    assert.deepEqual(statuses(await check({ cwd: docs.cwd, update: true })), ["passed"]);
    assert.equal(fs.readFileSync(path.join(docs.cwd, "page.md"), "utf8"), counts("POST", 1));
  });

  it("is left by --keep as the failed test left it, and its spare is not", async () => {
    const docs = counterDocs({ "page.md": counts("POST", 7).repeat(2) });
    const { stdout } = await docsTest(["check", "--keep", "--jobs", "1"], { cwd: docs.cwd });
    const [, url, stop] = /The service is left as it is, at (\S+)\nTo stop it: (.*)/.exec(stdout);
    try {
      assert.deepEqual(await (await fetch(`${url}/count`)).json(), { count: 1 });
      assert.equal(remainsOf(docs).length, 1);
    } finally {
      execSync(stop, { shell: "bash" });
    }
    await eventually(() => assert.deepEqual(remainsOf(docs), []));
  });

  it("serves a watch, is started again when its program changes, and goes when docs-test is killed", async () => {
    const docs = counterDocs({ "page.md": counts("POST", 1) });
    const run = startDocsTest(["check", "--watch"], { cwd: docs.cwd });
    try {
      await run.until(/1 passed.*Watching/s);
      writeFiles(docs.cwd, { "page.md": counts("POST", 1) + counts("GET", 0) });
      await run.until(/page\.md changed.*passed.*Watching/s);
      writeFiles(docs.cwd, { "counter.mjs": COUNTER.replace("count() + 1", "count() + 2") });
      await run.until(/counter\.mjs changed.*1 failed.*Watching/s);
      await eventually(() => assert.notDeepEqual(remainsOf(docs), []));
    } finally {
      run.child.kill("SIGKILL");
    }
    await eventually(() => assert.deepEqual(remainsOf(docs), []));
  });
});

describe("a service at a URL", () => {
  const journal = counterDocs({});
  const pages = { "page.md": counts("GET", 0) + counts("POST", 1) + counts("GET", 1) };
  const docsAt = (service, files = pages) =>
    counterDocs(files, { command: undefined, url, ...service }, { isolation: "page" }).cwd;
  let [url, server] = [];
  beforeEach(async () => {
    const [port] = await takePorts(1);
    url = `http://127.0.0.1:${port}`;
    fs.writeFileSync(journal.journalFile, "");
    server = spawn(process.execPath, ["counter.mjs", port, scratch()], {
      cwd: journal.cwd,
      env: { JOURNAL: journal.journalFile },
    });
    await eventually(() => assert.equal(journal.starts().length, 1));
  });
  afterEach(() => server.kill("SIGKILL"));
  const methods = () => journal.requests().map(({ request }) => request.split(" ")[0]);

  it("gets no write, and what needed the write is skipped too", async () => {
    const { tests } = await check({ cwd: docsAt() });
    assert.deepEqual(statuses({ tests }), ["passed", "skipped", "skipped"]);
    assert.match(JSON.stringify(tests[1]), /it writes.*writes: true/);
    assert.match(JSON.stringify(tests[2]), /may need the write on line 9/);
    assert.deepEqual(methods(), ["GET", "GET"]);
  });

  it("gets no write that poses as a read", async () => {
    const report = await check({ cwd: docsAt({}, { "page.md": fence("console", "GET /count?_method=DELETE") }) });
    assert.match(report.tests[0].failure.message, /was not sent: it writes/);
    assert.deepEqual(methods(), []);
  });

  it("gets writes if the configuration allows them", async () => {
    assert.deepEqual(statuses(await check({ cwd: docsAt({ writes: true }) })), ["passed", "passed", "passed"]);
  });

  it("is used in place of the command with --url, and only read", async () => {
    const docs = counterDocs(pages, {}, { isolation: "page" });
    await check({ cwd: docs.cwd, url });
    assert.deepEqual([docs.starts(), methods()], [[], ["GET", "GET"]]);
  });

  it("says so if nothing listens there", async () => {
    const cwd = docsAt({ url: `http://127.0.0.1:${(await takePorts(1))[0]}`, ready: undefined, startTimeout: "50ms" });
    await assert.rejects(check({ cwd }), /cannot be used: .*nothing listens on 127\.0\.0\.1/);
  });
});

describe("the gate for a service", () => {
  const pages = { "a.md": counts("GET", 0), "b.md": counts("GET", 0), "lib/routes.txt": "", "notes.txt": "" };
  async function runAfterChanging(file, service) {
    const { cwd } = counterDocs(pages, service);
    const git = (words) => execSync(`git -c user.name=t -c user.email=t@example.com ${words}`, { cwd });
    for (const words of ["init -q -b main", "add -A", "commit -qm first"]) git(words);
    fs.appendFileSync(path.join(cwd, file), "\n");
    return (await check({ cwd, changed: "main" })).tests.map(({ page }) => page);
  }

  it("takes any file that is no page for a part of the server", async () => {
    assert.deepEqual(await runAfterChanging("a.md"), ["a.md"]);
    assert.deepEqual(await runAfterChanging("notes.txt"), ["a.md", "b.md"]);
  });

  it("takes only its program and its sources, if those are named", async () => {
    const service = { sources: ["lib"] };
    assert.deepEqual(await runAfterChanging("notes.txt", service), []);
    assert.deepEqual(await runAfterChanging("lib/routes.txt", service), ["a.md", "b.md"]);
    assert.deepEqual(await runAfterChanging("counter.mjs", service), ["a.md", "b.md"]);
  });

  it("tells the shards of different services apart, wherever the docs are", async () => {
    const runOf = async (GREETING) => {
      const { cwd } = counterDocs(pages, { env: { JOURNAL: "", GREETING } });
      return (await check({ cwd, shard: "1/2" })).shard.run;
    };
    const first = await runOf("a");
    assert.equal(await runOf("a"), first);
    assert.notEqual(await runOf("b"), first);
  });
});
