import { type Code, isRuleName } from "./codes.js";

/** A place in a file. `file` is relative to the configuration's folder, with forward slashes. */
export interface Location {
  readonly file: string;
  readonly line: number;
  /** One-based, where it is known. */
  readonly column?: number;
}

export interface PageLine {
  readonly page: string;
  readonly line: number;
}

/** Something to say about a line. */
export interface Notice extends PageLine {
  /** For people. Nothing may depend on its words. */
  readonly message: string;
}

/** An error or a warning about a page, a setup or a suite: collected and reported with all the others. */
export interface Problem extends Notice {
  readonly code: Code;
  /** The code again, if it is that of a lint rule. */
  readonly rule?: string;
  /** The name that it is about, where one line may hold several. */
  readonly subject?: string;
  /** A known-failures file lists it. */
  readonly known?: boolean;
}

export function noticeAt(at: Location, message: string): Notice {
  return { page: at.file, line: at.line, message };
}

export function withCode(notice: Notice, code: Code): Problem {
  return { ...notice, code, ...(isRuleName(code) && { rule: code }) };
}

export function problemAt(at: Location, code: Code, message: string): Problem {
  return withCode(noticeAt(at, message), code);
}

/** Unwinds a parser to the place that collects Problems. */
export class ProblemError extends Error {
  constructor(
    readonly at: Location,
    readonly code: Code,
    message: string,
    readonly subject?: string,
  ) {
    super(message);
  }
}

/** Runs `work`, and adds a ProblemError from it to `problems`. */
export function collecting<T>(problems: Problem[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    const { at, code, message, subject } = error;
    problems.push({ ...problemAt(at, code, message), ...(subject !== undefined && { subject }) });
    return undefined;
  }
}

/** By code unit, so that the order is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

export function inPageOrder(a: Pick<Problem, "page" | "line">, b: Pick<Problem, "page" | "line">): number {
  return compareText(a.page, b.page) || a.line - b.line;
}

export function problemKey({ page, line, message }: Notice): string {
  return `${page}\n${line}\n${message}`;
}

/** In page order, each once: a problem in a setup comes up with every test that uses it. */
export function distinct(problems: readonly Problem[]): Problem[] {
  const byText = new Map(problems.map((problem) => [problemKey(problem), problem]));
  return [...byText.values()].sort(inPageOrder);
}
