import path from "node:path";
import { CONFIG, defineCommand, EXIT, REPORTER, SHOW_ALL } from "./command.js";
import { readReport } from "./read-report.js";

export const mergeReportsCommand = defineCommand({
  usage: "merge-reports <files..>",
  description: "Join the JSON reports of shards into one report",
  flags: (yargs) =>
    yargs
      .positional("files", { type: "string", array: true, demandOption: true, description: "The report of each shard" })
      .options({ config: CONFIG, reporter: REPORTER, "show-all": SHOW_ALL }),
  async run(flags, { cwd }) {
    const [{ mergeReports }, { loadConfig }, { pathInRepository }, { openReporters }, { passes }] = await Promise.all([
      import("../gate/merge.js"),
      import("../config/load-config.js"),
      import("../project/repository.js"),
      import("../report/reporters.js"),
      import("../report/report.js"),
    ]);
    const report = mergeReports(await Promise.all(flags.files.map((name) => readReport(cwd, name))));
    const here = pathInRepository(cwd);
    const inThisRepository = flags.config === undefined && report.root !== undefined && here !== undefined;
    const root = inThisRepository
      ? path.resolve(cwd, path.relative(here, report.root))
      : loadConfig({ config: flags.config, cwd }).root;
    const reporter = await openReporters(flags.reporter ?? [], {
      root,
      cwd,
      command: "merge-reports",
      showAll: flags.showAll,
    });
    reporter({ type: "end", report });
    return passes(report) ? EXIT.ok : EXIT.failed;
  },
});
