import type { Assignment, Command, PipelineNode, Statement } from "unbash";
import { LIMITS } from "../../limits.js";
import type { Path } from "../../match/difference.js";
import { ProblemError } from "../../text/problem.js";
import type { Place } from "../../text/source-file.js";
import { shortened } from "../../text/wording.js";
import { runsCurl } from "../http/detect.js";
import { broken, unsendable } from "./problems.js";
import type { Entry } from "./shell-block.js";
import { type Expanded, expandArguments, expandHeredoc, expandWord, joined, type Scope } from "./shell-words.js";

export interface Argument extends Expanded {
  readonly at: Place;
}

/** One run of `curl`, with all that the shell around it decides. */
export interface Invocation {
  readonly at: Place;
  readonly args: readonly Argument[];
  /** The content of a file, or for `-` of the standard input. Throws a ProblemError. */
  readonly read: (name: string, at: Place) => Buffer;
  /** Says that `curl` would write a file, so that a later command does not take another for it. */
  readonly writes: (name: string) => void;
  readonly inBackground: boolean;
  /** The part of the response that `jq` picks. */
  readonly select: Path;
  /** Why the reader does not see what `curl` prints. */
  readonly hidden?: string;
}

/** Finds a file that no command of the page has made. Throws a ProblemError. */
export type FindFile = (name: string, at: Place) => Buffer;

const FORMATTERS =
  /^(?:jq(?: (?:-[rcCMS]+|--(?:raw|compact)-output|--sort-keys))*|json_pp|python3? -m ?json\.tool|cat|less|tee \S+)$/;
const JQ_PATH = /^\.(?:[A-Za-z_]\w*|\[\d+\])?(?:\.[A-Za-z_]\w*|\[\d+\])*$/;

/** Follows the commands of one page as far as their text tells: variables, files and pipes. It runs nothing. */
export class Shell {
  private readonly variables = new Map<string, Expanded>();
  private readonly files = new Map<string, Expanded>();

  /** `configured` wins over the page, whose assignments are often only examples. */
  constructor(private readonly configured: Readonly<Record<string, string>>) {}

  /** Hands each run of `curl` in an entry to `onCurl`, in order. Throws a ProblemError. */
  follow(entry: Entry, findFile: FindFile, onCurl: (invocation: Invocation) => void): void {
    for (const statement of entry.statements) {
      const { command } = statement;
      const isList = command.type === "AndOr" && !command.operators.includes("||");
      // What stands after `||` runs only if the first command fails.
      const pipelines = command.type !== "AndOr" ? [command] : command.commands.slice(0, isList ? undefined : 1);
      for (const pipeline of pipelines) this.pipeline(pipeline, statement, { entry, findFile, onCurl });
    }
  }

  private pipeline(node: PipelineNode, statement: Statement, surroundings: Surroundings): void {
    const { entry, findFile, onCurl } = surroundings;
    const nodes = node.type === "Pipeline" ? node.commands : [node];
    const commands = nodes.map((one) => (one.type === "Command" ? this.expand(one, surroundings) : undefined));
    let piped: Expanded | undefined;
    for (const [index, command] of commands.entries()) {
      const { pos, end } = nodes[index] ?? node;
      const at = entry.text.locate(pos);
      if (command?.name !== "curl") {
        piped = command
          ? this.output(command, piped, findFile)
          : { text: "", unknown: "only a shell knows its input." };
        for (const name of command?.outputs ?? []) this.write(name, piped, command?.appends);
        const isKnown = command && ["cat", "echo", "printf", "tee"].includes(command.name);
        if (!isKnown && runsCurl(entry.text.text.slice(pos, end)))
          throw unsendable(at, "curl runs inside a loop, a condition or another command, and docs-test runs no shell.");
        continue;
      }
      checkSeparator(statement, entry);
      const input = command.input ?? piped;
      const writes = (name: string): void => {
        this.write(name, { text: "", unknown: `${name} is a download, and docs-test writes no file.` });
      };
      const later = commands.slice(index + 1);
      onCurl({
        at,
        args: command.args,
        read: (name, place) => {
          if (name !== "-") return this.read(name, place, findFile);
          if (command.inputFile !== undefined) return this.read(command.inputFile, place, findFile);
          return bytesOf(input ?? { text: "", unknown: "it reads what the reader types." }, place);
        },
        writes,
        inBackground: statement.background === true,
        ...printing([command, ...later]),
      });
      command.outputs.forEach(writes);
      piped = { text: "", unknown: "its input is the response of another command." };
    }
  }

  private expand(command: Command, { entry, findFile }: Surroundings): Simple {
    const at = entry.text.locate(command.pos);
    const scope: Scope = {
      variable: (name) =>
        Object.hasOwn(this.configured, name) ? { text: this.configured[name] ?? "" } : this.variables.get(name),
      fileText: (name) => {
        const content = this.text(name, at, findFile);
        return content.unknown ? undefined : content.text;
      },
    };
    const assignments = [...(command.name ? [] : command.prefix), ...command.suffix];
    for (const part of assignments) if (part.type === "Assignment") this.assign(part, scope);
    const words = [command.name, ...command.args].flatMap((word) =>
      word?.type === "Word"
        ? expandArguments(word, scope).map((value) => ({ ...value, at: entry.text.locate(word.pos) }))
        : [],
    );
    const [name, ...args] = words[0]?.text === "sudo" ? words.slice(1) : words;
    const simple: Simple = { name: name?.text.replace(/\.exe$/, "") ?? "", args, at, outputs: [], appends: false };
    for (const redirect of command.redirects) {
      const target = redirect.type !== "HereDoc" && redirect.target ? expandWord(redirect.target, scope) : { text: "" };
      const descriptor = redirect.descriptor?.type === "FileDescriptor" ? redirect.descriptor.value : 1;
      if (redirect.type === "HereDoc") simple.input = expandHeredoc(redirect, scope);
      else if (redirect.type === "HereString") simple.input = joined([target, { text: "\n" }]);
      else if (redirect.operator === "<") simple.inputFile = target.text;
      else if (descriptor === 1 && redirect.operator !== ">&") simple.outputs.push(target.text);
      simple.appends ||= redirect.operator === ">>";
    }
    return simple;
  }

  private assign({ name, value, append }: Assignment, scope: Scope): void {
    const next = value.type === "Word" ? expandWord(value, scope) : { text: "", unknown: `$${name} is an array.` };
    this.variables.set(name, append ? joined([this.variables.get(name) ?? { text: "" }, next]) : next);
  }

  /** What a command other than `curl` prints. */
  private output({ name, args, at, input, inputFile }: Simple, piped: Expanded | undefined, find: FindFile): Expanded {
    const unknown = { text: "", unknown: `its input comes from ${shortened(name, 40)}, which docs-test does not run.` };
    const given = inputFile === undefined ? (input ?? piped ?? unknown) : this.text(inputFile, at, find);
    const [first, ...rest] = args;
    if (name === "tee") for (const { text } of args) this.write(text, given);
    if (name === "tee" || (name === "cat" && !first)) return given;
    if (name === "cat") return joined(args.map(({ text }) => (text === "-" ? given : this.text(text, at, find))));
    if (name === "printf" && first && rest.length === 0 && !first.text.includes("%")) return withEscapes(first);
    if (name !== "echo") return unknown;
    const flags = /^-[neE]+$/.exec(first?.text ?? "")?.[0] ?? "";
    const line = joined((flags ? rest : args).flatMap((word, index) => (index > 0 ? [{ text: " " }, word] : [word])));
    return joined([flags.includes("e") ? withEscapes(line) : line, { text: flags.includes("n") ? "" : "\n" }]);
  }

  private write(name: string, content: Expanded, appends = false): void {
    const before = (appends && this.files.get(plainName(name))) || { text: "" };
    if (this.files.size < LIMITS.commandsPerSnippet) this.files.set(plainName(name), joined([before, content]));
  }

  private read(name: string, at: Place, findFile: FindFile): Buffer {
    const made = this.files.get(plainName(name));
    return made ? bytesOf(made, at) : findFile(plainName(name), at);
  }

  private text(name: string, at: Place, findFile: FindFile): Expanded {
    try {
      const bytes = this.read(name, at, findFile);
      const text = bytes.toString();
      return Buffer.from(text).equals(bytes) ? { text } : { text: "", unknown: `${name} is not text.` };
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      return { text: "", unknown: error.message };
    }
  }
}

interface Surroundings {
  readonly entry: Entry;
  readonly findFile: FindFile;
  readonly onCurl: (invocation: Invocation) => void;
}

/** A simple command, expanded. */
interface Simple {
  readonly name: string;
  readonly args: readonly Argument[];
  readonly at: Place;
  input?: Expanded;
  inputFile?: string;
  readonly outputs: string[];
  appends: boolean;
}

function plainName(name: string): string {
  return name.replace(/^\.\//, "");
}

function bytesOf({ text, unknown }: Expanded, at: Place): Buffer {
  if (unknown) throw unsendable(at, unknown);
  return Buffer.from(text);
}

function withEscapes({ text, unknown }: Expanded): Expanded {
  const escapes: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", "\\": "\\" };
  const hasOthers = text.replace(/\\[ntr\\]/g, "").includes("\\");
  return {
    text: text.replace(/\\([ntr\\])/g, (_, letter: string) => escapes[letter] ?? ""),
    unknown: unknown ?? (hasOthers ? "its input holds an escape that only a shell can work out." : undefined),
  };
}

/** `?a=1&b=2` outside quotes ends the command at the `&`. */
function checkSeparator({ command }: Statement, { text }: Entry): void {
  const around = text.text.slice(0, command.end + 2).slice(-200);
  const separator = /[?][^\s'"]*([&;])[\w%$\\]$/.exec(around)?.[1];
  if (separator) {
    const reason = `the shell ends it at the ${separator}, so the rest of the URL is not sent. Put the URL in quotes.`;
    throw broken(text.locate(command.end), reason);
  }
}

/** What reaches the screen, of the output of the first command. */
function printing(commands: readonly (Simple | undefined)[]): Pick<Invocation, "select" | "hidden"> {
  const select: (string | number)[] = [];
  for (const [index, command] of commands.entries()) {
    const words = [command?.name ?? "a script", ...(command?.args.map(({ text }) => text) ?? [])];
    const filter = words[0] === "jq" && JQ_PATH.test(words.at(-1) ?? "") ? words.pop() : undefined;
    if (index > 0 && !FORMATTERS.test(words.join(" ")))
      return { select: [], hidden: `the response goes through ${shortened(words.join(" "), 40)}` };
    if (command?.outputs[0] !== undefined) return { select: [], hidden: `the response goes to ${command.outputs[0]}` };
    for (const [, key, item] of filter?.matchAll(/\.(\w+)|\[(\d+)\]/g) ?? []) select.push(key ?? Number(item));
  }
  return { select };
}
