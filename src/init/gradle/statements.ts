import { LIMITS } from "../../limits.js";
import { ProblemError } from "../../text/problem.js";
import type { SourceFile } from "../../text/source-file.js";
import { type Token, tokensOf } from "./tokens.js";

/** A statement of a build script, or the part of one that comes before a `{`. */
export interface Statement {
  readonly tokens: readonly Token[];
  /** Its tokens with a space between them and `§` for each string, for patterns to match. */
  readonly shape: string;
  readonly line: number;
  /** What opens each of the blocks around it, outermost first. */
  readonly within: readonly Statement[];
  readonly opensBlock: boolean;
}

/** Something of the build that the configuration lacks. */
export interface LeftOut {
  readonly line: number;
  readonly message: string;
}

/** Gradle runs these blocks once, whatever happens. Any other is a condition, a loop or a closure. */
const PLAIN_BLOCK =
  /^(?:project \. )?(?:(?:buildRestTests|integTestCluster|integTest|yamlRestTest|testClusters(?: \. \w+)?|tasks \. (?:named|getByName) \( §[\w ,.]* \))(?: \. configure(?:Each)?)?|\. (?:configureEach|all)|[\w .]+ = fileTree \( \w+ \))$/;

/** Throws a ProblemError. */
export function statementsOf(source: SourceFile): Statement[] {
  const all = tokensOf(source.text.replace(/\r\n?/g, "\n"), source.name);
  const statements: Statement[] = [];
  const outerDepths: number[] = [];
  let within: readonly Statement[] = [];
  let tokens: Token[] = [];
  let depth = 0;
  const end = (line: number, opensBlock = false): Statement => {
    const shape = tokens.map(({ kind, text }) => (kind === "string" ? "§" : text)).join(" ");
    const statement = { tokens, shape, line: tokens[0]?.line ?? line, within, opensBlock };
    if (tokens.length > 0) statements.push(statement);
    tokens = [];
    return statement;
  };
  const problem = (line: number, message: string): ProblemError =>
    new ProblemError({ file: source.name, line }, "unreadable-build", message);
  for (const [index, token] of all.entries()) {
    const mark = token.kind === "mark" ? token.text : "";
    if (mark === "{") {
      if (outerDepths.push(depth) > LIMITS.nesting)
        throw problem(token.line, `it is nested deeper than the limit of ${LIMITS.nesting} levels`);
      within = [...within, end(token.line, true)];
      depth = 0;
    } else if (mark === "}") {
      if (within.length === 0) throw problem(token.line, "this } closes nothing");
      end(token.line);
      within = within.slice(0, -1);
      depth = outerDepths.pop() ?? 0;
    } else if (mark === "\n" || mark === ";") {
      if (depth === 0 && (mark === ";" || !goesOn(tokens, all[index + 1]))) end(token.line);
    } else if (mark === "->") {
      end(token.line);
    } else {
      depth += Number(mark === "(" || mark === "[") - Number(mark === ")" || mark === "]");
      tokens.push(token);
    }
  }
  if (within[0]) throw problem(within[0].line, "this block is never closed");
  if (depth !== 0) throw problem(tokens[0]?.line ?? 1, "a bracket here is never closed");
  end(0);
  return statements;
}

function goesOn(tokens: readonly Token[], next: Token | undefined): boolean {
  const last = tokens.at(-1);
  const awaitsBody =
    /^(if|else|for|while)$/.test(tokens[0]?.text ?? "") && (last?.text === ")" || last?.text === "else");
  const isOperator = (token: Token | undefined, operators: RegExp): boolean =>
    token?.kind === "mark" && operators.test(token.text);
  return awaitsBody || isOperator(last, /^(\+?=|[+,.?:]|<<)$/) || isOperator(next, /^[.+?:{]$/);
}

/** The block around a statement that may run it any number of times, or not at all. */
export function uncertainBlock({ within }: Statement): Statement | undefined {
  return within.findLast(({ shape }) => !PLAIN_BLOCK.test(shape));
}

/** The name of the closure or method that a statement stands in. */
export function routineOf({ within }: Statement): string | undefined {
  const definition = /^(?:(?:Closure(?: < \w+ >)? |def |ext \. )(\w+) =|(?:static )?(?:def|void) (\w+) \(.*)$/;
  const [, closure, method] = within.map(({ shape }) => definition.exec(shape)).find(Boolean) ?? [];
  return closure ?? method;
}

export function stringsOf({ tokens }: Statement): Token[] {
  return tokens.filter(({ kind }) => kind === "string");
}
