import fs from "node:fs";
import path from "node:path";
import { messageOf, UsageError } from "../errors.js";
import { didYouMean } from "../text/wording.js";
import type { Reporter, ReporterContext } from "./events.js";
import { asideLines, prettyReporter } from "./pretty.js";

type Factory = (context: ReporterContext) => Reporter;

const REPORTERS = new Map<string, () => Promise<Factory>>([
  ["pretty", async () => prettyReporter],
  ["json", async () => (await import("./json.js")).jsonReporter],
  ["junit", async () => (await import("./junit.js")).junitReporter],
  ["github", async () => (await import("./github.js")).githubReporter],
  ["html", async () => (await import("./html/html.js")).htmlReporter],
]);

const REPORTER_NAMES = [...REPORTERS.keys()];

type Surroundings = Pick<ReporterContext, "root" | "cwd" | "command" | "showAll">;

/** One reporter that feeds all those of `NAME[=FILE]`. Throws a UsageError. */
export async function openReporters(specs: readonly string[], surroundings: Surroundings): Promise<Reporter> {
  const wanted = specs.map((spec) => {
    const [, name = "", file] = /^([^=]*)(?:=(.*))?$/s.exec(spec) ?? [];
    if (file === "") throw new UsageError(`--reporter ${name}= needs a file name after the equals sign.`);
    return { name, file };
  });
  if (wanted.every(({ file }) => file !== undefined)) wanted.unshift({ name: "pretty", file: undefined });
  const factories = wanted.map(({ name, file }) => {
    const load = REPORTERS.get(name);
    if (load) return { load, file };
    const advice = didYouMean(name, REPORTER_NAMES) || ` The reporters are ${REPORTER_NAMES.join(", ")}.`;
    throw new UsageError(`no reporter is named "${name}".${advice}`);
  });
  const reporters = await Promise.all(
    factories.map(async ({ load, file }) => {
      const factory = await load();
      return file === undefined
        ? factory({ ...surroundings, ...standardOutput() })
        : intoFile(factory, file, surroundings);
    }),
  );
  // Standard output then belongs to a program, but a person still wants to hear of downloads and replaced servers.
  if (!wanted.some(({ name, file }) => name === "pretty" && file === undefined)) {
    reporters.push((event) => {
      for (const line of asideLines(event)) process.stderr.write(`${line}\n`);
    });
  }
  return (event) => {
    for (const reporter of reporters) reporter(event);
  };
}

function standardOutput(): Pick<ReporterContext, "write" | "terminal" | "colors"> {
  const { stdout, env } = process;
  const isTerminal = stdout.isTTY === true && env.TERM !== "dumb";
  return {
    write: (text) => void stdout.write(text),
    terminal: isTerminal
      ? {
          get columns() {
            return stdout.columns || 80;
          },
        }
      : undefined,
    colors: !env.NO_COLOR && (env.FORCE_COLOR ? env.FORCE_COLOR !== "0" : isTerminal),
  };
}

/** The file is written when the run ends, but a path that cannot be written is refused before it starts. */
function intoFile(factory: Factory, name: string, surroundings: Surroundings): Reporter {
  const file = path.resolve(surroundings.cwd, name);
  const attempt = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      throw new UsageError(`cannot write the report ${name}: ${messageOf(error)}`);
    }
  };
  attempt(() => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (fs.statSync(file, { throwIfNoEntry: false })?.isDirectory()) throw new Error("it is a folder.");
    fs.accessSync(fs.existsSync(file) ? file : path.dirname(file), fs.constants.W_OK);
  });
  const chunks: string[] = [];
  const reporter = factory({ ...surroundings, colors: false, write: (text) => void chunks.push(text) });
  return (event) => {
    reporter(event);
    if (event.type === "end") attempt(() => fs.writeFileSync(file, chunks.splice(0).join("")));
  };
}
