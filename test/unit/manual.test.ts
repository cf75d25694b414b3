import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { parseAllDocuments } from "yaml";
import { configSchema, keysUnder } from "../../src/config/schema.js";
import { CAUSES, CURES } from "../../src/diagnose/cause.js";
import { DIRECTIVE_NAMES } from "../../src/extract/snippet.js";
import { lint } from "../../src/lint/lint.js";
import { CATCH_STATUSES } from "../../src/plan/catch.js";
import { jsonReporter } from "../../src/report/json.js";
import { prettyReporter } from "../../src/report/pretty.js";
import { DOUBTS, isRuleName, OTHER_CODES, RULE_NAMES } from "../../src/text/codes.js";
import { blocksOf, folderOf, outputPattern, PAGES, samples, textOf, tokensOf } from "../support/manual.js";
import { listed, request, result, spelled } from "../support/pages.js";
import { failed, render, reportOf } from "../support/sample-reports.js";
import { docsTest, repository } from "../support/scratch.js";

/** Those of `names` that stand in no code span of the page. */
function absentFrom(page, names) {
  assert.ok(names.length > 0);
  const spans = tokensOf(page).flatMap(({ children }) => children?.filter(({ type }) => type === "code_inline") ?? []);
  const words = new Set(spans.flatMap(({ content }) => content.match(/[\w-]+/g) ?? []));
  return names.filter((name) => !words.has(name));
}

describe("the links of the manual", () => {
  const linksOf = (page) =>
    tokensOf(page)
      .flatMap(({ children }) => children ?? [])
      .flatMap((token) => token.attrGet("href") ?? token.attrGet("src") ?? [])
      .filter((link) => !link.includes("://"))
      .map((link) => {
        const [file, anchor] = link.split("#");
        return { page, link, anchor, target: file ? path.posix.join(page, "..", file) : page };
      });
  // As GitHub makes them.
  const anchorsOf = (page) =>
    tokensOf(page)
      .filter((_, index, tokens) => tokens[index - 1]?.type === "heading_open")
      .map(({ content }) =>
        content
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );

  it("lead to files and headings that exist", () => {
    const broken = PAGES.flatMap(linksOf).filter(
      ({ target, anchor }) =>
        !fs.existsSync(path.join(repository, target)) || (anchor && !anchorsOf(target).includes(anchor)),
    );
    assert.deepEqual(
      broken.map(({ page, link }) => `${page}: ${link}`),
      [],
    );
  });

  it("lead from the README to every page", () => {
    const linked = ["README.md", ...linksOf("README.md").map(({ target }) => target)];
    assert.deepEqual(
      PAGES.filter((page) => !linked.includes(page)),
      [],
    );
  });
});

describe("the reference", () => {
  it("has every command and flag of --help", async () => {
    const help = async (...words) => (await docsTest([...words, "--help"])).stdout;
    const commands = (await help()).match(/(?<=^ {2}docs-test )[\w-]+/gm);
    const helps = await Promise.all(commands.map((command) => help(command)));
    const flags = helps.join("").match(/(?<=^ +)--[\w-]+/gm);
    assert.deepEqual(absentFrom("docs/reference/command-line.md", [...commands, ...flags]), []);
  });

  for (const [section, page] of [
    [[], "docs/reference/configuration.md"],
    [["cluster"], "docs/reference/configuration.md"],
    [["lint"], "docs/reference/configuration.md"],
    [["cluster", "security"], "docs/guides/security.md"],
    [["service"], "docs/guides/services.md"],
    [["attach", "*"], "docs/guides/sample-data.md"],
  ]) {
    it(`explains every key under ${section.join(".") || "the top"}, and has a valid example of it`, () => {
      const configs = PAGES.flatMap(blocksOf)
        .filter(({ language }) => language === "yaml")
        .flatMap(({ text }) => parseAllDocuments(text).map((document) => document.toJS() ?? {}))
        .filter((value) => keysUnder([]).some((key) => key in value))
        .map((value) => configSchema.parse(value));
      const inside = (value, key) => (key === "*" ? Object.assign({}, ...Object.values(value ?? {})) : value?.[key]);
      const shown = configs.flatMap((config) => Object.keys(section.reduce(inside, config) ?? {}));
      assert.deepEqual(absentFrom(page, keysUnder(section)), []);
      assert.deepEqual(
        keysUnder(section).filter((key) => !shown.includes(key)),
        [],
      );
    });
  }

  it("has an example of every directive and modifier", async () => {
    const { errors } = await listed(request("GET /", "TEST[?]") + result("{}", "TESTRESPONSE[?]"));
    const forms = errors.flatMap(({ message }) => /It takes (.*), separated/.exec(message)[1].split(", "));
    assert.ok(forms.includes("continued") && forms.includes("non_json"));
    const shown = samples().flatMap(
      ({ files }) =>
        Object.values(files)
          .join("")
          .match(/^(\/\/|<!--) .*/gm) ?? [],
    );
    const isShown = (name) => shown.some((line) => new RegExp(`[[ ]${name}(?!_|[A-Z]{4})`).test(line));
    const names = [...DIRECTIVE_NAMES, ...forms.map((form) => form.replace(/[A-Z].*/, ""))];
    assert.deepEqual(
      names.filter((name) => !isShown(name)),
      [],
    );
  });

  it("has an example of every rule and doubt", () => {
    const headings = samples().map(({ heading }) => heading);
    assert.deepEqual(headings.filter(isRuleName).sort(), [...RULE_NAMES].sort());
  });

  for (const [what, page, names] of [
    ["code", "errors", OTHER_CODES],
    ["cause", "causes", CAUSES],
    ["cure", "reporters", Object.keys(CURES)],
    ["name for catch", "directives", [...CATCH_STATUSES.keys()]],
    ["field of the report", "reporters", textOf("src/report/report.ts").match(/(?<=^ {2}readonly )\w+/gm)],
    ["sum that the json reporter adds", "reporters", Object.keys(JSON.parse(render(jsonReporter, reportOf({}))))],
  ]) {
    it(`has every ${what}`, () => assert.deepEqual(absentFrom(`docs/reference/${page}.md`, names), []));
  }
});

describe("the page on troubleshooting", () => {
  it("shows the last screen of a large run as it is printed", () => {
    const tests = [
      [4, "a.md", "page"],
      [2, "b.md", "page"],
      [14, "c.md", "feature", { code: "distribution", names: ["opensearch-knn"] }],
      [6, "d.md", "feature", { code: "distribution", names: ["opensearch-ml"] }],
      [12, "e.md", "data", { code: "index", names: ["flights"] }],
      [3, "f.md", "data", { code: "index", names: ["books"] }],
    ].flatMap(([length, page, cause, cure]) =>
      Array.from({ length }, (_, line) => failed(page, line, { cause, cure })),
    );
    const [{ text }] = blocksOf("docs/troubleshooting.md");
    assert.match(render(prettyReporter, reportOf({ tests })), outputPattern(`...\n${text}...\n`));
  });
});

describe("lint on the examples of the manual", () => {
  for (const sample of samples().filter(({ heading }) => !DOUBTS.includes(heading))) {
    const isWrong = isRuleName(sample.heading);
    it(`finds ${isWrong ? "the mistake" : "nothing"} in ${sample.title}`, async () => {
      const { errors, warnings } = await lint({ cwd: folderOf(sample) });
      assert.deepEqual(spelled(errors), []);
      if (isWrong)
        assert.ok(
          warnings.some(({ code }) => code === sample.heading),
          spelled(warnings).join("\n"),
        );
      else assert.deepEqual(spelled(warnings), []);
    });
  }
});
