import path from "node:path";
import { printableJson, printableLine } from "../text/terminal.js";
import { CONFIG, defineCommand, EXIT, PATHS, print, texts, toggle } from "./command.js";

export const listCommand = defineCommand({
  usage: "list [paths..]",
  description: "List the tests, without a server",
  flags: (yargs) =>
    yargs.positional("paths", PATHS).options({
      tests: texts("Only tests whose page, name or id matches"),
      json: toggle("Print JSON"),
      unconverted: toggle("List the blocks that could be tests and are not"),
      config: CONFIG,
    }),
  async run(flags, { cwd }) {
    const [{ Selection }, { listSelection }, { counted }] = await Promise.all([
      import("../project/selection.js"),
      import("../check/list.js"),
      import("../text/wording.js"),
    ]);
    const selection = new Selection({ ...flags, cwd });
    const listing = await listSelection(selection);
    const { tests, unconverted, errors, warnings } = listing;
    const at = ({ page, line }: { page: string; line: number }): string =>
      `${path.relative(cwd, path.resolve(selection.project.config.root, page))}:${line}`;
    if (flags.json) {
      process.stdout.write(printableJson(listing));
    } else {
      const rows = flags.unconverted
        ? unconverted.map(at)
        : tests.map((test) =>
            [at(test), test.name, test.id, test.status && `skipped: ${test.skipReason}`].filter(Boolean).join("  "),
          );
      print(rows.map(printableLine));
      const asides = [
        ...warnings.map((warning) => `${at(warning)}: warning: ${warning.message}`),
        ...errors.map((error) => `${at(error)}: error: ${error.message}`),
        counted(rows.length, flags.unconverted ? "unconverted snippet" : "test"),
      ];
      process.stderr.write(asides.map((line) => `${printableLine(line)}\n`).join(""));
    }
    return errors.length > 0 ? EXIT.failed : EXIT.ok;
  },
});
