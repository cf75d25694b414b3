// Makes the manual's picture of the HTML report, from a real run on the sample book with some mistakes put in.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { ROOT, runScript } from "./checkout.mjs";

const PICTURE = path.join(ROOT, "docs/reference/html-report.png");
const MISTAKES = [
  ["1-first-sighting.adoc", '"count": 2,', '"count": 3,'],
  ["1-first-sighting.adoc", '"note": "a pair"\n', '"notes": "a pair"\n'],
  ["5-field-notes.md", "GET /sightings/_count", "GET /flights/_count"],
];

function findChromium() {
  const found = (process.env.PATH ?? "")
    .split(path.delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));
  if (!found) throw new Error("There is no Chromium or Chrome on the PATH.");
  return found;
}

function writeReport(folder) {
  for (const name of ["docs-fixtures", "setups"])
    fs.cpSync(path.join(ROOT, name), path.join(folder, name), { recursive: true });
  for (const [page, right, wrong] of MISTAKES) {
    const file = path.join(folder, "docs-fixtures", page);
    const text = fs.readFileSync(file, "utf8");
    if (!text.includes(right)) throw new Error(`${page} no longer has ${right}`);
    fs.writeFileSync(file, text.replace(right, wrong));
  }
  const words = ["check", "docs-fixtures", "--reporter", "html=report.html"];
  const { status } = runScript("dist/bin/docs-test.js", words, { cwd: folder });
  if (status !== 1) throw new Error(`The run should fail with exit code 1, and ended with ${status}.`);
  return path.join(folder, "report.html");
}

const executablePath = findChromium();
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "docs-test-picture-"));
let browser;
try {
  if (runScript("scripts/set-up.mjs", []).status !== 0) throw new Error("docs-test could not be built.");
  const report = writeReport(folder);
  browser = await chromium.launch({ executablePath });
  const page = await browser.newPage({ viewport: { width: 1280, height: 840 }, colorScheme: "light" });
  await page.goto(pathToFileURL(report).href);
  await page.screenshot({ path: PICTURE });
  console.log(`Wrote ${path.relative(ROOT, PICTURE)}`);
} finally {
  await browser?.close();
  fs.rmSync(folder, { recursive: true });
}
