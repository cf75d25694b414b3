// Joins the compiled command and the dependencies that most runs need into one script, whose compiled code
// src/cli/launch.ts keeps between runs. Loading them one by one, as the library does, takes half a second.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { ROOT, readJson } from "./checkout.mjs";

const DIST = path.join(ROOT, "dist");
const BUNDLED = [
  "fastest-levenshtein",
  "ignore",
  "lossless-json",
  "markdown-it",
  "picocolors",
  "picomatch",
  "unbash",
  "undici",
  "yaml",
  "yargs",
  "zod",
];
const EXTERNAL = Object.keys(readJson("package.json").dependencies).filter((name) => !BUNDLED.includes(name));

/** A script has neither `import.meta` nor `import()`, so the launcher hands it what stands for them. */
const asScript = {
  name: "as-script",
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, ({ path: file }) => {
      if (!file.startsWith(DIST + path.sep)) return undefined;
      // A module finds its assets and scripts from where the compiler put it, not from the bundle.
      const place = JSON.stringify(`../${path.relative(DIST, file).split(path.sep).join("/")}`);
      const contents = fs
        .readFileSync(file, "utf8")
        .replaceAll("import.meta.url", `new URL(${place}, bundleUrl).href`)
        .replace(/\bimport\("([^"]+)"\)/g, (whole, name) =>
          EXTERNAL.includes(name) ? `importModule("${name}")` : whole,
        );
      return { contents };
    });
  },
};

function licences(inputs) {
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  return Array.from(folders, (folder) => {
    const { name, version, license } = readJson(path.join(folder, "package.json"));
    const file = fs.readdirSync(path.join(ROOT, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? fs.readFileSync(path.join(ROOT, folder, file), "utf8") : ""}`;
  }).join("\n\n");
}

async function joined(entry, options) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    metafile: true,
    write: false,
    ...options,
  });
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

/** The files of dist/bin, by their path under dist. */
export async function bundle() {
  const command = await joined("dist/cli/main.js", {
    external: EXTERNAL,
    plugins: [asScript],
    // undici's cookie helpers look at the global Headers, and that makes Node load its own copy of undici.
    define: { "import.meta.url": "bundleUrl", "globalThis.Headers": "undefined" },
    minifyWhitespace: true,
    lineLimit: 200,
    supported: { "dynamic-import": false },
    banner: { js: "(function (require, importModule, bundleUrl, __filename) {" },
    footer: { js: "})" },
  });
  const digest = createHash("sha256").update(command.text).digest("hex").slice(0, 16);
  const launcher = await joined("dist/cli/launch.js", { define: { COMMAND_DIGEST: JSON.stringify(digest) } });
  return [
    ["bin/docs-test.js", launcher.text],
    ["bin/command.js", command.text],
    ["bin/package.json", '{ "type": "commonjs" }\n'],
    ["bin/LICENSES.txt", licences(command.inputs.sort())],
  ];
}
