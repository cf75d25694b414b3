import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const repository = fileURLToPath(new URL("../..", import.meta.url));
const folders = [];
process.on("exit", () => {
  for (const folder of folders) fs.rmSync(folder, { recursive: true, force: true });
});

/** A temporary folder that holds `files`, removed when the tests end. */
export function scratch(files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "scratch-")));
  folders.push(folder);
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
}

/** Starts the built command. `output` grows while it runs, and `until` waits for something in it. */
export function startDocsTest(args, { cwd = repository, env = {}, nodeOptions = [] } = {}) {
  const main = path.join(repository, "dist/bin/docs-test.js");
  const child = spawn(process.execPath, [...nodeOptions, main, ...args], {
    cwd,
    env: { ...process.env, GITHUB_BASE_REF: "", GITHUB_STEP_SUMMARY: "", FORCE_COLOR: "", ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const ended = new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output })));
  const until = async (pattern) => {
    while (!pattern.test(output.stdout)) {
      const more = new Promise((resolve) => child.stdout.once("data", () => resolve(true)));
      const isRunning = await Promise.race([more, ended.then(() => false)]);
      if (!isRunning && !pattern.test(output.stdout))
        throw new Error(`it ended without ${pattern}:\n${output.stdout}${output.stderr}`);
    }
    return pattern.exec(output.stdout);
  };
  return { child, output, ended, until };
}

/** Runs the command, and gives `{ code, stdout, stderr }`. */
export function docsTest(args, options = {}) {
  return startDocsTest(args, options).ended;
}
