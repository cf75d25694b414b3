import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { check } from "../../src/index.js";
import { DOUBTS, isRuleName } from "../../src/text/codes.js";
import { blocksOf, folderOf, outputPattern, samples } from "../support/manual.js";
import { spelled } from "../support/pages.js";
import { docsTest, repository, scratch, writeFiles } from "../support/scratch.js";
import { needsPosix } from "../support/server-fixture.js";

describe("the examples of the manual", () => {
  // Not a cluster at a URL: one doubt is found only on a server that docs-test started.
  const server = { server: "elasticsearch:7.6.2", provider: "local" };
  const flags = ["--server", server.server, "--provider", server.provider];
  const cwd = scratch();
  before(() => docsTest(["cluster", "start", ...flags], { cwd }));
  after(() => docsTest(["cluster", "stop", ...flags], { cwd }));

  const problemsOf = ({ tests, errors, warnings }) => [
    ...tests.flatMap(({ page, failure }) => (failure ? `${page}:${failure.line}: ${failure.message}` : [])),
    ...spelled([...errors, ...warnings]),
  ];
  const [readme, ...others] = samples();

  it("fail as the README shows, until they are updated", async () => {
    const shown = blocksOf("README.md").find(({ language }) => language === "text").text;
    const options = { cwd: folderOf(readme) };
    assert.match((await docsTest(["check", ...flags], options)).stdout, outputPattern(`...\n${shown}...\n`));
    assert.equal((await docsTest(["check", "--update", ...flags], options)).code, 0);
  });

  it("pass as docs of their own", async () => {
    const report = await check({ cwd: path.join(repository, "docs"), ...server });
    assert.deepEqual(problemsOf(report), []);
    assert.ok(report.summary.passed > 0);
  });

  for (const sample of others.filter(({ heading }) => !isRuleName(heading))) {
    it(`pass in ${sample.title}`, async () => {
      assert.deepEqual(problemsOf(await check({ cwd: folderOf(sample), ...server })), []);
    });
  }

  for (const sample of others.filter(({ heading }) => DOUBTS.includes(heading))) {
    it(`pass with the doubt ${sample.heading}`, async () => {
      const { tests } = await check({ cwd: folderOf(sample), ...server });
      assert.deepEqual(
        tests.map(({ doubts, failure }) => doubts ?? failure),
        [[sample.heading]],
      );
    });
  }
});

describe("the tutorial", () => {
  const blocks = blocksOf("docs/tutorial.md");
  const inAsciidoc = blocks.filter(({ isFolded }) => !isFolded);
  const inMarkdown = blocks.flatMap((block, index) => {
    const { isFolded, text } = blocks[index + 1] ?? {};
    return block.isFolded ? [] : { ...block, file: block.file?.replace(".adoc", ".md"), ...(isFolded && { text }) };
  });

  // The package's own tests install it. Here, npx runs this checkout, and npm has nothing to do.
  const preamble = `set -e; npm() { :; }; npx() { shift; "$NODE" "$MAIN" "$@"; }`;
  const env = {
    ...process.env,
    NODE: process.execPath,
    MAIN: path.join(repository, "dist/bin/docs-test.js"),
    DOCKER_HOST: `unix://${scratch()}/no-docker.sock`,
    GITHUB_BASE_REF: "",
    FORCE_COLOR: "",
    GIT_CONFIG_GLOBAL: path.join(scratch({ config: "[user]\nname = test\nemail = test@example.com\n" }), "config"),
  };
  const shell = (commands, cwd) => spawnSync("sh", ["-c", `${preamble}\n${commands}`], { cwd, env, encoding: "utf8" });

  function edit({ file, lead, language, text }, cwd) {
    const read = () => fs.readFileSync(path.join(cwd, file), "utf8");
    const side = (other) => text.replace(new RegExp(`^[${other}].*\n|^.`, "gm"), "");
    if (language === "diff") writeFiles(cwd, { [file]: read().replace(side("+"), side("-")) });
    else writeFiles(cwd, { [file]: lead.startsWith("Add") ? `${read()}\n${text}` : text });
  }

  /** Does what the steps say. Gives each output that they show, with the real one. */
  function follow(steps, cwd) {
    return steps.flatMap((step, index) => {
      if (step.language !== "sh") {
        if (step.file) edit(step, cwd);
        return [];
      }
      const next = steps[index + 1];
      const shown = next?.language === "text" && next.lead === "" ? next.text : undefined;
      const { status, stdout, stderr } = shell(step.text, cwd);
      assert.equal(status, /[1-9] failed/.test(shown ?? "") ? 1 : 0, `${step.text}${stdout}${stderr}`);
      return shown ? { shown, stdout } : [];
    });
  }

  // Both forms use one server: the Markdown form starts it, and leaves its last step to the end.
  const [markdownFolder, asciidocFolder] = [scratch(), scratch()];
  before(function () {
    needsPosix(this);
  });
  after(() => {
    for (const cwd of [markdownFolder, asciidocFolder]) shell(blocks.at(-1).text, cwd);
  });

  it("gives the counts that it shows, in Markdown", () => {
    const counts = (text) => /^\d+ passed, \d+ failed/m.exec(text)?.[0];
    const outputs = follow(inMarkdown.slice(0, -1), markdownFolder);
    assert.equal(outputs.length, 5);
    for (const { shown, stdout } of outputs) assert.equal(counts(stdout), counts(shown), stdout);
  });

  it("prints what it shows, in AsciiDoc", () => {
    const outputs = follow(inAsciidoc, asciidocFolder);
    assert.equal(outputs.length, 5);
    for (const { shown, stdout } of outputs) assert.match(stdout, outputPattern(shown));
  });
});
