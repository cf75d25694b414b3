import {
  CLUSTER_FLAGS,
  CONFIG,
  defineCommand,
  EXIT,
  PATHS,
  REPORTER,
  SHOW_ALL,
  text,
  texts,
  toggle,
} from "./command.js";

const [WHAT, WHERE, HOW, DEBUGGING] = ["What to run:", "Where to run:", "How to run:", "Debugging:"];
const number = (description: string) => ({ type: "number", requiresArg: true, description, group: HOW }) as const;

export const checkCommand = defineCommand({
  usage: "check [paths..]",
  description: "Run the examples against a cluster",
  flags: (yargs) =>
    yargs.positional("paths", PATHS).options({
      tests: texts('A glob on page path and test name, such as "*rollover*"', WHAT),
      changed: { type: "string", description: "Only what differs from the merge base with BASE", group: WHAT },
      shard: text("I/N: the Ith of N even parts", WHAT),
      ...CLUSTER_FLAGS,
      url: text("A running cluster. It is refused if it holds indices", WHERE),
      erase: toggle("Delete the indices at --url instead of refusing it", WHERE),
      jobs: number("Clusters to run side by side"),
      isolate: toggle("Run every set-up afresh for each test", HOW),
      strict: toggle("Fail a test whose pass proves little", HOW),
      bail: toggle("Stop at the first failure", HOW),
      watch: toggle("Run again whatever a saved file affects", HOW),
      update: toggle("Rewrite wrong results from the real responses", HOW),
      repeat: number("Run each test this many times"),
      shuffle: toggle("Run in random order", HOW),
      seed: number("The seed of --shuffle"),
      "run-skipped": toggle("Find skipped tests that would pass", HOW),
      "known-failures": text("A file of failures that do not fail the run", HOW),
      "update-known-failures": toggle("Write this run's failures to that file", HOW),
      verbose: toggle("Print requests, responses and the server's log", DEBUGGING),
      keep: toggle("Stop at the first failure and leave its cluster as it is", DEBUGGING),
      config: CONFIG,
      reporter: REPORTER,
      "show-all": SHOW_ALL,
    }),
  async run(flags, { cwd, signal }) {
    // This replaces the command line in the process list.
    if (flags.url?.includes("@")) process.title = "docs-test check";
    const [{ Selection }, { checkSelection }, { openReporters }, { passes }] = await Promise.all([
      import("../project/selection.js"),
      import("../check/check.js"),
      import("../report/reporters.js"),
      import("../report/report.js"),
    ]);
    const selection = new Selection({ ...flags, cwd });
    const onEvent = await openReporters(flags.reporter ?? [], {
      root: selection.project.config.root,
      cwd,
      command: "check",
      showAll: flags.showAll,
    });
    const apis = flags.reporter?.some((spec) => /^html(=|$)/.test(spec));
    const options = { ...flags, cwd, signal, onEvent, apis };
    if (flags.watch) {
      await (await import("../check/watch.js")).watch(selection, options);
      return EXIT.ok;
    }
    return passes(await checkSelection(selection, options)) ? EXIT.ok : EXIT.failed;
  },
});
