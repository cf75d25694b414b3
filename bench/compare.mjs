// Runs the Gradle plugin's runner, docs-test and a bare replay in turn on the same work. The manual's page on speed has
// the method.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { measure, median, untilQuiet } from "./measure.mjs";

const USAGE = `Usage: npm run bench -- CORPUS [--peer COMMAND] [--page SUITE] [--rounds N] [--only all|cold|warm]
                        [--config FILE] [--server PRODUCT:VERSION] [--image IMAGE]

  CORPUS   a folder with docs-test.yml, and the pages under pages/
  COMMAND  runs the plugin's runner on the corpus, or on the SUITE that it is given, and prints "N tests, N failed, N ms"
  SUITE    a page under pages/, without its extension
  The last three say where docs-test runs, as for check.`;

const text = { type: "string" };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    peer: text,
    page: text,
    rounds: text,
    only: { ...text, multiple: true },
    config: text,
    server: text,
    image: text,
  },
});
const [corpus] = positionals;
if (!corpus) {
  console.error(USAGE);
  process.exit(2);
}

const { peer, page, rounds = 1, only = ["all", "cold", "warm"], ...chosen } = values;
const where = { config: path.join(corpus, "docs-test.yml"), ...chosen };
const script = (name) => fileURLToPath(new URL(name, import.meta.url));
const main = script("../dist/bin/docs-test.js");
const flags = Object.entries(where).flatMap(([name, value]) => [`--${name}`, value]);
const docsTest = (...words) => measure([process.execPath, main, ...words, ...flags]);
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "bench-"));
const recording = path.join(folder, "recording.json");

function withSummary(run, pattern, who) {
  const summary = pattern.exec(run.output)?.[0];
  if (run.code > 1 || summary === undefined) throw new Error(`${who} exited with ${run.code}:\n${run.output}`);
  return { ...run, summary };
}

/** The peer's own figure leaves out its preparation and the stopping of its server. The others leave out nothing. */
async function theirs(suite) {
  const run = withSummary(await measure([peer, ...suite]), /\d+ tests, \d+ failed, \d+ ms/, "the peer");
  return { ...run, seconds: /(\d+) ms/.exec(run.summary)[1] / 1000 };
}

async function compare(work, { paths = [], suite = [], times, warm = false }) {
  const record = [process.execPath, "--import", script("record.mjs"), main, "check", ...paths, ...flags];
  await measure(record, { RECORDING: recording });
  const replay = [process.execPath, script("replay.mjs"), recording, ...(warm ? [] : [JSON.stringify(where)])];
  const sides = {
    ...(peer && { peer: () => theirs(suite) }),
    "docs-test": async () =>
      withSummary(await docsTest("check", ...paths), /^[\d,]+ passed, [\d,]+ failed/m, "docs-test"),
    replay: async () => withSummary(await measure(replay), /\d+ requests.*/, "the replay"),
  };
  const runs = Object.fromEntries(Object.keys(sides).map((side) => [side, []]));
  for (let round = 0; round < times; round++) {
    for (const [side, run] of Object.entries(sides)) {
      await untilQuiet();
      runs[side].push(await run());
    }
  }
  print(work, runs);
}

function print(work, runs) {
  const seconds = (side) => runs[side].map((run) => run.seconds);
  const ratio = (slower, faster, digits) => (median(seconds(slower)) / median(seconds(faster))).toFixed(digits);
  const peak = (side, field) => Math.round(Math.max(...runs[side].map((run) => run[field])));
  const againstPeer = runs.peer ? `${ratio("peer", "docs-test", 1)} times as fast as the peer, ` : "";
  console.log(`${work}: ${againstPeer}${ratio("docs-test", "replay", 2)} times the replay`);
  for (const side of Object.keys(runs)) {
    const all = seconds(side).map((time) => time.toFixed(2));
    const memory = peak(side, "all") > 0 ? `${peak(side, "own")} MB alone, ${peak(side, "all")} MB in all; ` : "";
    console.log(
      `  ${side.padEnd(10)} ${median(seconds(side)).toFixed(2)} s (${all.join(" ")}); ${memory}${runs[side][0].summary}`,
    );
  }
}

const memory = Math.round(os.totalmem() / 2 ** 30);
console.log(`${os.availableParallelism()} cores (${os.cpus()[0].model}), ${memory} GB, Node ${process.version}`);
try {
  // This fills the caches, and leaves no warm cluster to flatter the cold figures.
  await docsTest("cluster", "start");
  await docsTest("cluster", "stop");
  await untilQuiet();
  const onePage = page && {
    paths: [path.join(corpus, "pages", `${page}.asciidoc`)],
    suite: [page],
    times: Math.max(3, rounds),
  };
  if (onePage && only.includes("cold")) await compare("One page, cold", onePage);
  if (onePage && only.includes("warm")) {
    await docsTest("cluster", "start");
    await compare("One page, warm", { ...onePage, warm: true }).finally(() => docsTest("cluster", "stop"));
  }
  if (only.includes("all")) await compare("All pages", { times: Number(rounds) });
} finally {
  fs.rmSync(folder, { recursive: true });
}
