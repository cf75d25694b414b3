import { markupOf, type Snippet } from "../../extract/snippet.js";
import { LIMITS, MEGABYTE } from "../../limits.js";
import type { Budget } from "../../text/budget.js";
import type { MappedText, Replacement } from "../../text/mapped-text.js";
import { collecting, type Problem, ProblemError, problemAt } from "../../text/problem.js";
import { placeOfLine } from "../../text/source-file.js";
import { holdsCurl, holdsRawHttp, isHttpExample, mayAssign, runsCurl } from "../http/detect.js";
import { outputIn } from "../http/shown-response.js";
import type { HttpExample, HttpExamples } from "../http-example.js";
import { readModifiers, substitutionsOf } from "../modifiers.js";
import { withResponse } from "../printed-results.js";
import { type Placeholders, substitute } from "../substitute.js";
import type { Step } from "../test.js";
import { curlRequests } from "./curl.js";
import { checkPasted } from "./pasting.js";
import { Payloads, type ReadFile } from "./payloads.js";
import { OtherHost, unsendable } from "./problems.js";
import { rawExchanges, rawRequest } from "./raw-http.js";
import type { HttpSettings } from "./request-step.js";
import { type FindFile, Shell } from "./shell.js";
import { type Entry, shellEntries } from "./shell-block.js";

export interface ExampleContext extends HttpSettings {
  readonly infer: boolean;
  readonly placeholders: Placeholders;
  /** The shell variables that the configuration sets. */
  readonly variables: Readonly<Record<string, string>>;
  readonly budget: Budget;
  readonly readFile: ReadFile;
}

/** Reads the `curl` and raw HTTP blocks of a page from top to bottom, as one reader at one terminal would. */
export function readHttpExamples(blocks: readonly Snippet[], context: ExampleContext): HttpExamples {
  const shell = new Shell(context.variables);
  const payloads = new Payloads(blocks, context.readFile);
  const byBlock = new Map<Snippet, HttpExample>();
  for (const [index, snippet] of blocks.entries()) {
    const isExample = isHttpExample(snippet, context.infer);
    if (!isExample && !mayAssign(snippet)) continue;
    const at = placeOfLine(snippet.source, snippet.line);
    const spendTime = context.budget.stopwatch();
    const findFile: FindFile = (name, place) => {
      const bytes = payloads.find(name, index, place);
      context.budget.spend(at, "characters", bytes.length);
      return bytes;
    };
    const reader = new BlockReader(snippet, context);
    reader.attempt(() => (holdsRawHttp(snippet) ? reader.readRaw() : reader.readShell(shell, findFile)));
    const example = reader.example();
    // The block that shows its file is no result of an earlier request, even if this one is never sent.
    const names =
      example.problem && holdsCurl(snippet) ? snippet.content.text.matchAll(/@([\w./-]{1,100}\.\w{1,10})/g) : [];
    for (const [, name = ""] of [...names].slice(0, 5)) collecting([], () => payloads.find(name, index, at));
    if (isExample) byBlock.set(snippet, example);
    spendTime(at);
  }
  return { byBlock, payloads: payloads.used };
}

class BlockReader {
  private steps: Step[] = [];
  private readonly errors: ProblemError[] = [];
  private readonly warnings: Problem[] = [];
  private awaitsResponse = false;

  constructor(
    private readonly snippet: Snippet,
    private readonly context: ExampleContext,
  ) {}

  attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      this.errors.push(error);
    }
  }

  readRaw(): void {
    for (const { request, response } of rawExchanges(this.text())) {
      this.awaitsResponse = false;
      this.attempt(() => {
        this.steps.push(rawRequest(request, this.context));
        this.show(response);
      });
    }
  }

  readShell(shell: Shell, findFile: FindFile): void {
    const text = withTrailingSpaces(this.text());
    const isWindows = /^(?:powershell|pwsh|ps1?|cmd|bat)$/.test(this.snippet.language ?? "");
    if (isWindows || /^\W{0,4}curl.* [`^]$/m.test(text.text))
      throw unsendable(text.locate(0), "it is written for a Windows shell, and docs-test reads only POSIX shells.");
    const entries = shellEntries(text);
    for (const [index, entry] of entries.entries()) {
      this.awaitsResponse = false;
      this.attempt(() => this.readEntry(entry, entries[index + 1], shell, findFile));
    }
  }

  private readEntry(entry: Entry, next: Entry | undefined, shell: Shell, findFile: FindFile): void {
    if (runsCurl(entry.text.text)) checkPasted(entry, next);
    const before = this.steps.length;
    shell.follow(entry, findFile, (invocation) => this.steps.push(...curlRequests(invocation, this.context)));
    const characters = this.steps
      .slice(before)
      .map((step) => (step.kind === "request" && step.verbatim?.body?.length) || 0);
    this.context.budget.spend(
      entry.text.locate(0),
      "characters",
      characters.reduce((sum, length) => sum + length + 100, 0),
    );
    if (this.steps.length > before) this.show(outputIn(entry.following));
  }

  private show(printed: MappedText | undefined): void {
    if (printed) this.steps = withResponse(this.steps, printed, this.snippet, this.warnings);
    this.awaitsResponse = !printed;
  }

  private text(): MappedText {
    const { snippet, context } = this;
    if (snippet.content.text.length > LIMITS.shellLength)
      throw unsendable(
        snippet.content.locate(0),
        `it is longer than the limit of ${LIMITS.shellLength / MEGABYTE} MB.`,
      );
    // The planner reports what is wrong with a directive.
    const substitutions = substitutionsOf(readModifiers(snippet.directives, []));
    return (
      collecting([], () => substitute(snippet.content, substitutions, { ...context, isShell: true }).text) ??
      snippet.content
    );
  }

  example(): HttpExample {
    const { snippet, steps, errors, awaitsResponse } = this;
    const none = unsendable(snippet.content.locate(0), "no curl command is run here.");
    const reason =
      errors.find(({ code }) => code === "broken-command") ??
      errors.find((error) => !(error instanceof OtherHost)) ??
      (steps.length === 0 ? (errors[0] ?? none) : undefined);
    if (reason) {
      const problem = problemAt(reason.at, reason.code, reason.message);
      return { steps: [], problem, warnings: [], awaitsResponse: true };
    }
    const warnings = errors.map(({ at, message }) =>
      problemAt(at, "untested-block", `this request is not sent: ${message}`),
    );
    return { steps, warnings: [...this.warnings, ...warnings], awaitsResponse };
  }
}

/** A snippet has none, but a reader of Markdown copies them, and after a backslash one ends the command. */
function withTrailingSpaces(text: MappedText): MappedText {
  const spaces = Array.from(text.text.matchAll(/[^\n]\n/g)).flatMap(({ index }): Replacement[] => {
    const { source, offset, verbatim } = text.origin(index);
    const lost = /^[ \t]+(?=\r?\n)/.exec(source.text.slice(offset + 1, offset + 200))?.[0];
    const isKept = verbatim && lost && markupOf(source.name) !== "asciidoc";
    return isKept ? [{ start: index + 1, end: index + 1, parts: [lost] }] : [];
  });
  return text.replace(spaces);
}
