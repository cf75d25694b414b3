import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { repository } from "../support/scratch.js";

/** From the top down. A folder imports only from rows below its own. */
const LAYERS = [
  ["cli", "index.ts", "mocha.ts"],
  ["check"],
  ["lint", "update", "show", "init", "gate", "coverage"],
  ["report"],
  ["diagnose"],
  ["schedule"],
  ["run"],
  ["cluster"],
  ["cleanup", "server"],
  ["project"],
  ["plan"],
  ["extract", "match"],
  ["config"],
  ["api"],
  ["http"],
  ["json", "regex"],
  ["text"],
  ["errors.ts", "limits.ts"],
];

const WITHOUT_IO = ["plan", "match", "api", "json", "regex"];
/** `show` writes programs that print. */
const MAY_PRINT = /^(cli|report|show\/formats)\//;

function sources() {
  const src = path.join(repository, "src");
  const names = fs.readdirSync(src, { recursive: true }).filter((name) => /(?<!\.d)\.ts$/.test(name));
  return new Map(names.map((name) => [name.replaceAll(path.sep, "/"), fs.readFileSync(path.join(src, name), "utf8")]));
}

/** `[file, what it imports]`. Types and `import()` count. A file of ours is named from `src/`. */
function importsOf(files) {
  return [...files].flatMap(([file, text]) =>
    Array.from(
      text.matchAll(/^(?:import|export|\})[^"\n]* from "([^"\n]+)";$|^import "(.+)";$|\bimport\("(.+?)"\)/gm),
      (match) => {
        const name = match[1] ?? match[2] ?? match[3];
        const isOurs = name.startsWith(".");
        return { file, isOurs, target: isOurs ? path.posix.join(file, "..", name).replace(/\.js$/, ".ts") : name };
      },
    ),
  );
}

const topOf = (file) => file.split("/")[0];
const rowOf = (file) => LAYERS.findIndex((row) => row.includes(topOf(file)));
const shown = ({ file, target }) => `${file} > ${target}`;

function upwardImports(files) {
  return importsOf(files)
    .filter(({ file, isOurs, target }) => isOurs && topOf(file) !== topOf(target) && rowOf(target) <= rowOf(file))
    .map(shown);
}

/** The folders, at any depth, that lead back to themselves. A folder and one inside it are not apart. */
function foldersInCycles(files) {
  const edges = importsOf(files)
    .filter(({ isOurs }) => isOurs)
    .map(({ file, target }) => {
      const [from, to] = [file.split("/"), target.split("/")];
      const depth = from.findIndex((part, index) => part !== to[index]) + 1;
      return [from.slice(0, depth).join("/"), to.slice(0, depth).join("/")];
    });
  const returnsTo = (start) => {
    const reached = new Set([start]);
    for (const place of reached) for (const [from, to] of edges) if (from === place) reached.add(to);
    return edges.some(([from, to]) => to === start && reached.has(from));
  };
  return [...new Set(edges.flat())].filter((place) => !place.endsWith(".ts") && returnsTo(place)).sort();
}

describe("the layers of src/", () => {
  const files = sources();
  const withLine = (file, line) => new Map([...files, [file, `${line}\n${files.get(file) ?? ""}`]]);

  it("have a row for every folder", () => {
    assert.deepEqual(
      [...files.keys()].filter((file) => rowOf(file) < 0),
      [],
    );
  });

  it("import only from below", () => {
    assert.deepEqual(upwardImports(files), []);
  });

  it("have no folder in an import cycle, at any depth", () => {
    assert.deepEqual(foldersInCycles(files), []);
  });

  for (const line of ['import type { Test } from "../plan/test.js";', 'await import("../plan/test.js");']) {
    it(`notice a cycle that is added with ${line}`, () => {
      const changed = withLine("text/problem.ts", line);
      assert.deepEqual(upwardImports(changed), ["text/problem.ts > plan/test.ts"]);
      assert.ok(foldersInCycles(changed).includes("text"));
    });
  }

  it("do no I/O in planning, matching and what is known of the servers", () => {
    const io = /^(node:(fs|net|https?|child_process|os)\b|undici|http\/(?!message)|text\/read-file)/;
    const found = importsOf(files).filter(({ file, target }) => WITHOUT_IO.includes(topOf(file)) && io.test(target));
    assert.deepEqual(found.map(shown), []);
  });

  it("print only from the command line and the reporters", () => {
    const printing = [...files].filter(([, text]) =>
      /\bconsole\.(log|error|warn)\(|process\.std(out|err)\.write/.test(text),
    );
    assert.deepEqual(
      printing.map(([file]) => file).filter((file) => !MAY_PRINT.test(file)),
      [],
    );
  });
});
