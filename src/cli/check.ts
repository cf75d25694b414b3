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
  description: "Run the examples against a real server",
  flags: (yargs) =>
    yargs.positional("paths", PATHS).options({
      tests: texts('Only tests whose page, name or id matches, such as "*rollover*"', WHAT),
      changed: {
        type: "string",
        description: "Only pages that this branch affects. It may name the base branch",
        group: WHAT,
      },
      shard: text("Only one part of the tests, such as 2/3 for the second of three", WHAT),
      ...CLUSTER_FLAGS,
      url: text("Use a server that is already running. A cluster must have no indices", WHERE),
      erase: toggle("Delete the indices of the cluster at --url first. This cannot be undone", WHERE),
      jobs: number("How many servers run at the same time"),
      isolate: toggle("Run the setup again for each test, instead of sharing it", HOW),
      strict: toggle("Fail a test that passes with a doubt, such as a bulk whose items failed", HOW),
      bail: toggle("Stop at the first failure", HOW),
      watch: toggle("Each time a file is saved, run the tests that it affects", HOW),
      update: toggle("Rewrite wrong results from the real responses", HOW),
      repeat: number("Run each test this many times"),
      shuffle: toggle("Run in random order", HOW),
      seed: number("The seed of --shuffle, to get the same order again"),
      "run-skipped": toggle("Also run skipped tests, and name those that would pass", HOW),
      "known-failures": text("A file of failures that do not fail the run", HOW),
      "update-known-failures": toggle("Write this run's failures to the --known-failures file", HOW),
      verbose: toggle("Print requests, responses and the server's log", DEBUGGING),
      keep: toggle("Stop at the first failure, and leave its server running", DEBUGGING),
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
