import assert from "node:assert/strict";
import { exec } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { parse } from "yaml";
import * as z from "zod";
import { repository, scratch } from "../support/scratch.js";
import { ELASTICSEARCH_7, needsJavaAndMaven } from "../support/server-fixture.js";

async function shell(command: string, cwd: string): Promise<string> {
  const { stdout } = await promisify(exec)(command, { cwd }).catch((error: Error & { stdout: string }) =>
    assert.fail(`${error.message}${error.stdout}`),
  );
  return stdout;
}

const CONSUMER = `import { check, list, passes, type Report } from "docs-test";
import * as mocha from "docs-test/mocha";

export const gate = async (): Promise<boolean> => passes((await check({ paths: ["docs"] })) satisfies Report);
// @ts-expect-error: the options have types
export const wrong = () => check({ jobs: "two" });
console.log(typeof list, Object.keys(mocha).length > 0);
`;

describe("the packed package, installed in an empty folder", () => {
  const folder = scratch({ "package.json": "{}", "consumer.mts": CONSUMER });
  let files: readonly string[] = [];

  before(async function () {
    this.timeout(10 * 60_000);
    const [packed] = JSON.parse(await shell(`npm pack --json --pack-destination "${folder}"`, repository));
    files = packed.files.map((file: { path: string }) => file.path);
    await shell(`npm install --prefer-offline --no-audit --no-fund ./${packed.filename}`, folder);
  });

  it("holds only what it needs at run time", () => {
    const needed = /^(dist\/.*\.(js|d\.ts|json|css)|dist\/bin\/LICENSES\.txt|package\.json|README\.md|LICENSE)$/;
    assert.deepEqual(
      files.filter((file) => !needed.test(file)),
      [],
    );
    assert.ok(!fs.existsSync(path.join(folder, "node_modules/typescript")));
  });

  it("has a command that passes a copy of docs-fixtures/, with every reporter", async function () {
    needsJavaAndMaven(this, ELASTICSEARCH_7);
    for (const name of ["docs-fixtures", "setups"]) {
      fs.cpSync(path.join(repository, name), path.join(folder, name), { recursive: true });
    }
    const reporters = ["json", "junit", "html"].map((name) => `--reporter ${name}=report.${name}`).join(" ");
    const output = await shell(`npx --no docs-test check docs-fixtures --provider local ${reporters}`, folder);
    assert.match(output, /^[1-9]\d* passed, 0 failed/m);
    assert.match(fs.readFileSync(path.join(folder, "report.html"), "utf8"), /<h1>docs-test passed/);
    assert.match(fs.readFileSync(path.join(folder, "report.junit"), "utf8"), /<testsuites .* failures="0" errors="0"/);
  });

  it("has a library whose declarations compile for a strict consumer", async () => {
    const modules = path.join(repository, "node_modules");
    const strict = "--strict --exactOptionalPropertyTypes --skipLibCheck false --module nodenext --target es2022";
    const types = `--typeRoots "${path.join(modules, "@types")}" --types node`;
    await shell(`node "${path.join(modules, "typescript/bin/tsc")}" ${strict} ${types} consumer.mts`, folder);
    assert.equal(await shell("node consumer.mjs", folder), "function true\n");
  });

  it("has a JSON Schema that takes a real configuration and refuses an unknown key", async () => {
    const schema = z.fromJSONSchema(
      JSON.parse(await shell(`node -p "JSON.stringify(require('docs-test/schema.json'))"`, folder)),
    );
    const config = parse(fs.readFileSync(path.join(repository, "docs-fixtures/docs-test.yml"), "utf8"));
    assert.ok(schema.safeParse(config).success);
    assert.ok(!schema.safeParse({ ...config, cluster: { sever: "opensearch:2.19.6" } }).success);
  });
});

describe("package-lock.json", () => {
  it("names no registry, so that it installs from any mirror", () => {
    assert.doesNotMatch(fs.readFileSync(path.join(repository, "package-lock.json"), "utf8"), /"resolved":/);
  });
});
