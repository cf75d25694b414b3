import { printableLine } from "../text/terminal.js";
import { defineCommand, EXIT, print, text } from "./command.js";

export const initCommand = defineCommand({
  usage: "init",
  description: "Write a configuration for the docs in the working folder",
  flags: (yargs) =>
    yargs.options({ config: text("The file to write, for the docs in its folder. By default, docs-test.yml") }),
  async run({ config }, { cwd, signal }) {
    const [{ init }, { summaryOf }] = await Promise.all([import("../init/init.js"), import("../init/summary.js")]);
    print(summaryOf(await init({ cwd, config, signal }), config).map(printableLine));
    return EXIT.ok;
  },
});
