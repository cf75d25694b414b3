import { printableJson, printableLine } from "../text/terminal.js";
import { CONFIG, defineCommand, EXIT, print, toggle } from "./command.js";
import { readReport } from "./read-report.js";

export const coverageCommand = defineCommand({
  usage: "coverage [report]",
  description: "List the server's APIs, and how many examples call each",
  flags: (yargs) =>
    yargs
      .positional("report", {
        type: "string",
        description: "A JSON report of check, to count the examples that passed",
      })
      .options({ json: toggle("Print JSON"), config: CONFIG }),
  async run({ report, json, config }, { cwd }) {
    const [{ Selection }, { coverageLines, coverageOf }] = await Promise.all([
      import("../project/selection.js"),
      import("../coverage/coverage.js"),
    ]);
    const verdicts = report === undefined ? undefined : (await readReport(cwd, report)).report;
    const coverage = await coverageOf(new Selection({ config, cwd }), verdicts);
    if (json) process.stdout.write(printableJson(coverage));
    else print(coverageLines(coverage).map(printableLine));
    return EXIT.ok;
  },
});
