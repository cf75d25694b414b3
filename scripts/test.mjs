// Runs lint, the type check and the tests, and ends with one line of counts. With arguments, it only gives them to mocha.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { filesUnder, ROOT, runScript } from "./checkout.mjs";

const CHECKS = [
  ["Lint", "node_modules/@biomejs/biome/bin/biome", ["check", "--error-on-warnings", "."]],
  ["The type check", "node_modules/typescript/bin/tsc", ["--noEmit"]],
];

/** One more than the cores, since tests often wait for a download or a server. */
const AT_ONCE = Math.min(4, os.availableParallelism() + 1);

/** The test files by folder. Each group shares its servers, and runs in a process of its own. */
function groups() {
  const files = filesUnder("test").filter((file) => file.endsWith(".test.ts"));
  const byFolder = new Map();
  for (const file of files.map((name) => path.relative(ROOT, name).replaceAll(path.sep, "/"))) {
    const [folder] = /^test\/(servers\/[^/]+\/|[^/]+\/)?/.exec(file);
    byFolder.set(folder, [...(byFolder.get(folder) ?? []), file]);
  }
  return [...byFolder];
}

/** With `isBuffered`, the output comes in one piece at the end, so that groups do not mix. */
async function runMocha(words, isBuffered) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "docs-test-counts-"));
  const [file, log] = ["counts.json", "output.txt"].map((name) => path.join(folder, name));
  const reporter = path.join(ROOT, "scripts", "counting-reporter.cjs");
  const flags = ["--reporter", reporter, "--reporter-option", `counts=${file}`, "--fail-zero", "--forbid-only"];
  const output = isBuffered ? fs.openSync(log, "a") : "inherit";
  const mocha = spawn(process.execPath, ["node_modules/mocha/bin/mocha.js", ...flags, ...words], {
    cwd: ROOT,
    stdio: ["ignore", output, output],
  });
  const [status] = await once(mocha, "exit");
  if (isBuffered) {
    fs.closeSync(output);
    process.stdout.write(fs.readFileSync(log));
  }
  const { passes = 0, failures = 0, pending = 0 } = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file)) : {};
  fs.rmSync(folder, { recursive: true });
  // A test file that cannot be loaded fails mocha without failing a test.
  return { passed: passes, failed: status === 0 ? failures : Math.max(1, failures), skipped: pending };
}

async function runGroups() {
  const waiting = groups();
  const counts = [];
  const work = async () => {
    while (waiting.length > 0) {
      const [folder, files] = waiting.shift();
      console.log(`Running the tests in ${folder} …`);
      counts.push(await runMocha(files, true));
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return counts;
}

const chosen = process.argv.slice(2);
const failedChecks =
  chosen.length > 0 ? [] : CHECKS.filter(([, script, words]) => runScript(script, words).status !== 0);
const counts = chosen.length > 0 ? [await runMocha(chosen, false)] : await runGroups();
const total = (name) => counts.reduce((sum, count) => sum + count[name], 0);
for (const [name] of failedChecks) console.log(`${name} failed: see the start of this output.`);
const [failures, skipped] = [total("failed") + failedChecks.length, total("skipped")];
console.log(`${total("passed")} passed, ${failures} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`);
process.exitCode = failures > 0 ? 1 : 0;
