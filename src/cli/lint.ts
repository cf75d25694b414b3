import { CONFIG, defineCommand, EXIT, PATHS, REPORTER } from "./command.js";

export const lintCommand = defineCommand({
  usage: "lint [paths..]",
  description: "Find mistakes in pages, without a server",
  flags: (yargs) =>
    yargs
      .positional("paths", { ...PATHS, description: "Folders or pages" })
      .options({ config: CONFIG, reporter: REPORTER }),
  async run({ paths, config, reporter = [] }, { cwd, signal }) {
    const [{ Selection }, { lintSelection }, { openReporters }, { passes }] = await Promise.all([
      import("../project/selection.js"),
      import("../lint/lint.js"),
      import("../report/reporters.js"),
      import("../report/report.js"),
    ]);
    const selection = new Selection({ paths, config, cwd });
    const onEvent = await openReporters(reporter, { root: selection.project.config.root, cwd, command: "lint" });
    const report = await lintSelection(selection, signal);
    onEvent({ type: "end", report });
    return passes(report) ? EXIT.ok : EXIT.failed;
  },
});
