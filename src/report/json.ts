import { printableJson } from "../text/terminal.js";
import type { Reporter, ReporterContext } from "./events.js";

export function jsonReporter({ write }: ReporterContext): Reporter {
  return (event) => {
    if (event.type === "end") write(printableJson(event.report));
  };
}
