import { UsageError } from "../errors.js";
import { stepsOf } from "../plan/test.js";
import { Selection, type SelectOptions } from "../project/selection.js";
import type { Problem } from "../text/problem.js";
import { printable } from "../text/terminal.js";
import { type Destination, destinationOf } from "./destination.js";
import type { Format, FormatName } from "./format.js";
import { consoleFormat, consoleText } from "./formats/console.js";
import { remarksOn } from "./remarks.js";
import { type Call, type Passage, transcriptOf } from "./transcript.js";

export interface ShowOptions extends Pick<SelectOptions, "config" | "cwd" | "url"> {
  /** `PAGE:LINE`, or a page that has one test. */
  readonly test: string;
  readonly as?: FormatName;
  /** Which credentials the code should read depends on which are set here. */
  readonly env?: NodeJS.ProcessEnv;
}

/** `text` is safe to print. The pages of `errors` are relative to `root`. */
export type Shown =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "errors"; readonly errors: readonly Problem[]; readonly root: string };

const FORMATS: Readonly<Record<FormatName, () => Promise<Format>>> = {
  console: async () => consoleFormat,
  curl: async () => (await import("./formats/curl.js")).curlFormat,
  python: async () => (await import("./formats/python.js")).pythonFormat,
  javascript: async () => (await import("./formats/javascript.js")).javascriptFormat,
  php: async () => (await import("./formats/php.js")).phpFormat,
  ruby: async () => (await import("./formats/ruby.js")).rubyFormat,
};

/** What a test sends and expects, or the errors that keep it from running. Rejects with a UsageError. */
export async function show({
  test: target,
  as = "console",
  env = process.env,
  ...options
}: ShowOptions): Promise<Shown> {
  const selection = new Selection({ ...options, paths: [target] });
  const { config } = selection.project;
  if (config.service && as !== "console" && as !== "curl")
    throw new UsageError(`--as ${as} writes code for an Elasticsearch client. For a service, use --as curl.`);
  const [selected] = selection.files.length === 1 ? await selection.all() : [];
  if (!selected) throw new UsageError(`${target} is a folder. Name one test, as PAGE:LINE.`);
  const { page, tests } = selected;
  const [test, second] = tests;
  if (second)
    throw new UsageError(
      `name one test, as PAGE:LINE. Those of ${target} start on lines ${tests.map(({ line }) => line).join(", ")}.`,
    );
  if (!test && page.errors.length === 0) throw selection.nothingSelected();
  if (!test || test.problem)
    return { kind: "errors", errors: test?.problem ? [test.problem] : page.errors, root: config.root };
  const passages: Passage[] = [
    { kind: "heading", notes: remarksOn(test, page, config) },
    ...transcriptOf(test, page, !config.service),
  ];
  const onPage = stepsOf(test).flatMap((step) => (step.kind === "request" && step.verbatim?.origin) || []);
  return {
    kind: "text",
    text: await write(passages, await FORMATS[as](), await destinationOf(config, env, onPage[0])),
  };
}

async function write(passages: readonly Passage[], format: Format, destination: Destination): Promise<string> {
  // The opening comes first, since Python and Ruby take an encoding from a comment in the first two lines.
  const parts = format.opening ? [format.opening(destination)] : [];
  for (const [index, passage] of passages.entries()) {
    const follows = passages[index - 1]?.kind;
    if (parts.length > 0 && (passage.kind === "heading" || (passage.kind === "call" && follows !== "heading")))
      parts.push("");
    parts.push(
      passage.kind === "call" ? await callText(passage.call, format, destination) : comments(passage.notes, format),
    );
  }
  return printable(`${parts.join("\n")}\n`);
}

/** Sent with `$host` in the place of a host, a request would do something that the test does not. */
async function callText(call: Call, format: Format, destination: Destination): Promise<string> {
  if (!call.unresolved) return format.call(call, destination);
  const note = "Only a run can fill in the references of this request";
  return format.hasReferences
    ? `${comments([`${note}.`], format)}\n${await format.call(call, destination)}`
    : comments([`${note}, so it is not sent here:`, consoleText(call)], format);
}

function comments(notes: readonly string[], format: Format): string {
  return printable(notes.join("\n"))
    .split("\n")
    .map((line) => format.comment(line).trimEnd())
    .join("\n");
}
