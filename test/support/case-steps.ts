import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { docsTest, scratch } from "./scratch.js";

const list = (value) => [value].flat();
const onPage = (page, items) => items.filter((item) => item.page === page);
const failed = ({ tests }) => tests.filter(({ status }) => status === "failed");

/** What a step may do to the case's folder. */
const ACTIONS = {
  git: (commands, { cwd }) => {
    for (const command of list(commands))
      execFileSync("git", ["-c", "user.name=case", "-c", "user.email=case@example.com", ...command.split(" ")], {
        cwd,
      });
  },
  copy: (pairs, { cwd }) => {
    for (const [from, to] of Object.entries(pairs)) fs.cpSync(path.join(cwd, from), path.join(cwd, to));
  },
  remove: (files, { cwd }) => {
    for (const file of list(files)) fs.rmSync(path.join(cwd, file), { recursive: true });
  },
};

/** What a step may say of its command. */
const EXPECTATIONS = {
  exit: (wanted, { code }) => assert.equal(code, wanted),
  says: (patterns, { output }) => {
    for (const pattern of list(patterns)) assert.match(output, new RegExp(pattern, "i"));
  },
  never: (patterns, { output }) => {
    for (const pattern of list(patterns)) assert.doesNotMatch(output, new RegExp(pattern, "i"));
  },
  /** Of all tests in page order, then "error" for each error of a page. */
  verdicts: (wanted, { report }) =>
    assert.deepEqual([...report.tests.map(({ status }) => status), ...report.errors.map(() => "error")], wanted),
  causes: (wanted, { report }) =>
    assert.deepEqual(
      failed(report).map(({ failure }) => failure.cause),
      wanted,
    ),
  /** By page, the codes of its errors and then of its warnings. */
  codes: (wanted, { report }) => {
    for (const [page, codes] of Object.entries(wanted))
      assert.deepEqual(
        onPage(page, [...report.errors, ...report.warnings]).map(({ code }) => code),
        codes,
        page,
      );
  },
  flagged: (pages, { report }) => {
    const all = [...failed(report), ...report.errors, ...report.warnings];
    for (const page of list(pages)) assert.notDeepEqual(onPage(page, all), [], `nothing is said of ${page}`);
  },
  quiet: (pages, { report }) => {
    for (const page of list(pages)) {
      assert.deepEqual([...new Set(onPage(page, report.tests).map(({ status }) => status))], ["passed"], page);
      assert.deepEqual(onPage(page, [...report.errors, ...report.warnings]), []);
    }
  },
  /** By dotted path, values of the JSON report. `null` stands for none. */
  report: (wanted, { report }) => {
    for (const [keys, value] of Object.entries(wanted))
      assert.deepEqual(keys.split(".").reduce((outer, key) => outer?.[key], report) ?? null, value, keys);
  },
  unchanged: (pages, { cwd, source }) => {
    for (const page of list(pages))
      assert.equal(fs.readFileSync(path.join(cwd, page), "utf8"), fs.readFileSync(path.join(source, page), "utf8"));
  },
  absent: (files, { cwd }) => {
    for (const file of list(files)) assert.ok(!fs.existsSync(path.join(cwd, file)), `${file} exists`);
  },
};

async function runCommand(command, cwd) {
  const words = command.split(" ");
  const file = path.join(scratch(), "report.json");
  const reporting = ["check", "lint"].includes(words[0]) ? ["--reporter", `json=${file}`] : [];
  const { code, stdout, stderr } = await docsTest([...words, ...reporting], { cwd });
  return { code, output: stdout + stderr, report: fs.existsSync(file) && JSON.parse(fs.readFileSync(file, "utf8")) };
}

/** Runs the steps of a `case.yml` in `folders.cwd`, a copy of `folders.source`. */
export async function runCase(steps, folders) {
  assert.ok(
    steps.some((step) => Object.keys(step).some((key) => key in EXPECTATIONS)),
    "the case expects nothing",
  );
  for (const { run, in: folder = ".", ...rest } of steps) {
    const outcome = run ? await runCommand(run, path.join(folders.cwd, folder)) : {};
    for (const [key, value] of Object.entries(rest)) {
      try {
        assert.ok(key in ACTIONS || key in EXPECTATIONS, "there is no such key");
        (ACTIONS[key] ?? EXPECTATIONS[key])(value, { ...folders, ...outcome });
      } catch (error) {
        throw new Error(`${key}: ${error.message}${run ? `\n\n$ docs-test ${run}\n${outcome.output}` : ""}`);
      }
    }
  }
}
