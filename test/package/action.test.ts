import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parse } from "yaml";
import { cacheFolder } from "../../src/server/download/cache.js";
import { repository, scratch, writeFiles } from "../support/scratch.js";
import { ELASTICSEARCH_7, needsJavaAndMaven, needsPosix } from "../support/server-fixture.js";

type Texts = Readonly<Record<string, string>>;

interface Action {
  readonly inputs: Readonly<Record<string, { readonly default?: string }>>;
  readonly runs: { readonly steps: readonly { readonly run?: string; readonly env?: Texts }[] };
}

interface Ending {
  readonly code: number | null;
  readonly log: string;
  readonly outputs: string;
  readonly summary: string;
}

const action: Action = parse(fs.readFileSync(path.join(repository, "action.yml"), "utf8"));

/** Runs the shell steps as a runner does, with this user's cache in the place of the restored one. */
function runAction(cwd: string, inputs: Texts, baseBranch = ""): Ending {
  const temporary = scratch({ outputs: "", summary: "" });
  fs.mkdirSync(cacheFolder(), { recursive: true });
  fs.symlinkSync(cacheFolder(), path.join(temporary, "docs-test-cache"));
  const evaluate = (text: string): string =>
    text
      .replace("${{ runner.temp }}", temporary)
      .replace(/\$\{\{ inputs\.(\S+) \}\}/, (_, name: string) => inputs[name] ?? action.inputs[name]?.default ?? "");
  const runner = {
    GITHUB_ACTION_PATH: repository,
    GITHUB_BASE_REF: baseBranch,
    GITHUB_OUTPUT: path.join(temporary, "outputs"),
    GITHUB_STEP_SUMMARY: path.join(temporary, "summary"),
  };
  let [code, log]: [number | null, string] = [0, ""];
  for (const { run, env = {} } of action.runs.steps) {
    if (run === undefined || code !== 0) continue;
    const own = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, evaluate(value)]));
    const options = { cwd, env: { ...process.env, ...runner, ...own }, encoding: "utf8" } as const;
    const { status, stdout, stderr } = spawnSync(
      "bash",
      ["--noprofile", "--norc", "-eo", "pipefail", "-c", run],
      options,
    );
    [code, log] = [status, `${log}${stdout}${stderr}`];
  }
  const read = (file: string): string => fs.readFileSync(file, "utf8");
  return { code, log, outputs: read(runner.GITHUB_OUTPUT), summary: read(runner.GITHUB_STEP_SUMMARY) };
}

const page = (count: number): string =>
  `[source,console]\n----\nGET _count?filter_path=count\n----\n\n[source,console-result]\n----\n{ "count": ${count} }\n----\n`;

/** Its page `old.adoc` is wrong on main already. */
function docsRepository(): string {
  const folder = scratch({ "my docs/docs-test.yml": "", "my docs/new.adoc": page(0), "my docs/old.adoc": page(7) });
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  for (const words of [
    ["init", "-b", "main"],
    ["add", "."],
    ["commit", "-m", "Add docs"],
    ["switch", "-c", "edit"],
  ]) {
    execFileSync("git", [...identity, ...words], { cwd: folder, stdio: "pipe" });
  }
  return folder;
}

describe("the GitHub Action", () => {
  before(function () {
    needsPosix(this);
  });

  it("checks what a pull request changes, annotates the failure, and asks for the server to be cached", function () {
    needsJavaAndMaven(this, ELASTICSEARCH_7);
    const folder = docsRepository();
    writeFiles(folder, { "my docs/new.adoc": page(1) });
    const inputs = { paths: "my docs\n", server: "elasticsearch:7.6.2", provider: "local" };
    const { code, log, outputs, summary } = runAction(folder, inputs, "main");
    assert.equal(code, 1, log);
    assert.deepEqual(log.match(/^::error file=.*?,line=\d+/gm), ["::error file=my docs/new.adoc,line=8"]);
    assert.match(summary, /0 passed, 1 failed/);
    assert.equal(outputs, "downloaded=true\n");
  });

  it("runs shards and merges them, but not with one missing", () => {
    const folder = docsRepository();
    const runShard = (index: number): Ending =>
      runAction(folder, {
        changed: "true",
        base: "main",
        shard: `${index}/2`,
        reporters: `json=reports/${index}.json`,
      });
    assert.equal(runShard(1).code, 0);
    const early = runAction(folder, { merge: "reports" });
    assert.equal(early.code, 1);
    assert.match(early.log, /^::error .*shard 2\/2 is missing/m);
    assert.equal(runShard(2).code, 0);
    assert.equal(runAction(folder, { merge: "reports" }).code, 0);
  });

  it("never lets an input become shell code or a flag", () => {
    assert.ok(action.runs.steps.every(({ run }) => !run?.includes("${{")));
    const folder = docsRepository();
    const { code, log } = runAction(folder, { paths: "--help\n$(touch made)", shard: '"; touch made; "' });
    assert.equal(code, 2, log);
    assert.ok(!fs.existsSync(path.join(folder, "made")));
  });

  it("refuses a value of changed that it does not know", () => {
    const { code, log } = runAction(docsRepository(), { changed: "yes" });
    assert.equal(code, 2);
    assert.match(log, /must be auto, true or false/);
  });
});
