import path from "node:path";
import { FORMAT_NAMES } from "../show/format.js";
import { printableLine } from "../text/terminal.js";
import { CONFIG, defineCommand, EXIT, text } from "./command.js";

export const showCommand = defineCommand({
  usage: "show <test>",
  description: "Print what a test sends and expects",
  flags: (yargs) =>
    yargs
      .positional("test", {
        type: "string",
        demandOption: true,
        description: "A page and any line of the test, such as search.adoc:41",
      })
      .options({
        as: { ...text("The language. By default, console"), choices: FORMAT_NAMES },
        url: text("The server that the code sends its requests to. By default, http://localhost:9200"),
        config: CONFIG,
      }),
  async run({ test, as, url, config }, { cwd }) {
    const { show } = await import("../show/show.js");
    const shown = await show({ test, as: FORMAT_NAMES.find((name) => name === as), url, config, cwd });
    if (shown.kind === "text") {
      process.stdout.write(shown.text);
      return EXIT.ok;
    }
    for (const { page, line, message } of shown.errors) {
      const file = path.relative(cwd, path.resolve(shown.root, page));
      process.stderr.write(`${printableLine(`${file}:${line}: error: ${message}`)}\n`);
    }
    return EXIT.failed;
  },
});
