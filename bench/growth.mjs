// Shows that time and memory grow in step with the input. It needs no corpus. docs/internals/speed.md has the method.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { measure } from "./measure.mjs";

const main = fileURLToPath(new URL("../dist/bin/docs-test.js", import.meta.url));
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "growth-"));
const peakFile = path.join(folder, "peak");
const reportPeak = `data:text/javascript,import fs from "node:fs";process.once("exit",()=>fs.writeFileSync(${JSON.stringify(peakFile)},String(process.resourceUsage().maxRSS)))`;
const docsTest = (...words) =>
  measure([
    process.execPath,
    "--max-old-space-size=512",
    "--import",
    reportPeak,
    main,
    ...words,
    "--config",
    path.join(folder, "docs-test.yml"),
  ]);

const block = (language, content) => `[source,${language}]\n----\n${content}\n----\n\n`;
const repeated = (bytes, item) => Array.from({ length: Math.ceil(bytes / item(0).length) }, (_, index) => item(index));
const birds = (bytes) =>
  `{ "birds": [\n${repeated(bytes, (index) => `  { "bird": "Grey heron", "ring": ${1e6 + index} }`).join(",\n")}\n] }`;
const storing = (json) => `PUT /log\n{ "mappings": { "enabled": false } }\nPUT /log/_doc/1\n${json}`;
const section = (index) =>
  `== Bird ${index}\n\n${"Some prose about it.\n".repeat(40)}\n${block("console", `GET /log/_doc/${index}`)}${block("console-result", '{ "found": true }')}`;

const WORK = [
  [
    "1,300 pages, list",
    "list",
    (scale) => Array.from({ length: 1300 * scale }, (_, index) => section(index).repeat(4)),
  ],
  ["a page of 750 KB, list", "list", (scale) => [repeated(750_000 * scale, section).join("")]],
  ["a body of 500 KB, check", "check", (scale) => [block("console", storing(birds(500_000 * scale)))]],
  [
    "a response of 500 KB with its result, check",
    "check",
    (scale) => [
      block("console", `${storing(birds(500_000 * scale))}\nGET /log/_source/1`) +
        block("console-result", birds(500_000 * scale)),
    ],
  ],
];

fs.writeFileSync(path.join(folder, "docs-test.yml"), "cluster: { server: 'elasticsearch:7.6.2' }");
await docsTest("cluster", "start");
try {
  for (const [name, command, pagesAt] of WORK) {
    const figures = [];
    for (const scale of [1, 10]) {
      const pages = fs.mkdtempSync(path.join(folder, "pages-"));
      for (const [index, text] of pagesAt(scale).entries()) fs.writeFileSync(path.join(pages, `${index}.adoc`), text);
      const { code, output, seconds } = await docsTest(command, pages, ...(command === "list" ? ["--json"] : []));
      if (code !== 0) throw new Error(`${name} exited with ${code}:\n${output.slice(-2000)}`);
      figures.push(`${scale}x: ${seconds.toFixed(2)} s, ${Math.round(fs.readFileSync(peakFile, "utf8") / 1024)} MB`);
    }
    console.log(`${name}\n  ${figures.join("\n  ")}`);
  }
} finally {
  await docsTest("cluster", "stop");
  fs.rmSync(folder, { recursive: true });
}
