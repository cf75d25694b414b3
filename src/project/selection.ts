import fs from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { type ConfigOptions, loadConfig } from "../config/load-config.js";
import { UsageError } from "../errors.js";
import type { Test } from "../plan/test.js";
import { compareText, type Problem } from "../text/problem.js";
import { didYouMean } from "../text/wording.js";
import type { DocsFile } from "./find-files.js";
import { outlineOf } from "./outline.js";
import { leavesUntested } from "./problems.js";
import { type Page, Project } from "./project.js";

export interface SelectOptions extends ConfigOptions {
  /** Folders, pages and `PAGE:LINE`. By default, everything that the configuration includes. */
  readonly paths?: readonly string[];
  /** Globs on a test's page, name and id. `*` is any text, slashes too. */
  readonly tests?: readonly string[];
}

/** A page, and those of its tests that were asked for. */
export interface Selected {
  readonly page: Page;
  readonly tests: readonly Test[];
}

interface Target {
  readonly written: string;
  readonly path: string;
  readonly line?: number;
}

/** What the paths and globs of a command pick out. Only those files are ever read. Throws a UsageError. */
export class Selection {
  readonly project: Project;
  files: readonly DocsFile[];
  /** For each file that was only named with lines. */
  private readonly lines = new Map<string, Target[]>();
  private readonly globs: readonly RegExp[];
  private firstUntested?: Problem;

  constructor(readonly options: SelectOptions) {
    const targets = (options.paths ?? []).map((written) => targetOf(written, options.cwd ?? "."));
    this.project = new Project(loadConfig(options, targets[0]?.path));
    this.globs = (options.tests ?? []).map(globPattern);
    const files = new Map<string, DocsFile>();
    const whole = new Set<string>();
    for (const target of targets) {
      for (const file of this.filesOf(target)) {
        files.set(file.name, file);
        if (target.line === undefined) whole.add(file.name);
        else this.lines.set(file.name, [...(this.lines.get(file.name) ?? []), target]);
      }
    }
    for (const name of whole) this.lines.delete(name);
    this.files =
      targets.length === 0
        ? this.project.finder.under()
        : [...files.values()].sort((a, b) => compareText(a.name, b.name));
  }

  /** Whether every page and test of the docs is selected. */
  get isWhole(): boolean {
    return (
      this.globs.length === 0 &&
      this.lines.size === 0 &&
      (!this.options.paths?.length || this.files.length === this.project.finder.under().length)
    );
  }

  /** Leaves the other files unread. */
  narrowTo(keep: (file: DocsFile) => boolean): void {
    this.files = this.files.filter(keep);
  }

  /** In page order. With globs, a page that they do not touch is left out, and so are its problems. */
  async *pages(): AsyncGenerator<Selected> {
    let busySince = performance.now();
    for (const file of this.files) {
      const page = await this.project.load(file);
      this.project.outlines.set(file.name, outlineOf(page));
      const tests = this.testsOf(page);
      this.firstUntested ??= page.warnings.find(leavesUntested);
      if (this.globs.length === 0 || tests.length > 0 || this.matches([file.name])) yield { page, tests };
      if (performance.now() - busySince < 10) continue;
      // Servers are starting meanwhile, and signals want an answer.
      await setImmediate();
      busySince = performance.now();
    }
  }

  async all(): Promise<Selected[]> {
    const selected: Selected[] = [];
    for await (const page of this.pages()) selected.push(page);
    return selected;
  }

  testsOf(page: Page): Test[] {
    const targets = this.lines.get(page.file.name);
    const covers = (test: Test, { line = 0 }: Target): boolean => test.firstLine <= line && line <= test.lastLine;
    const missed = targets?.find((target) => !page.tests.some((test) => covers(test, target)));
    if (missed && page.errors.length === 0) {
      const lines = page.tests.map(({ line }) => line);
      const advice = lines.length > 0 ? `Its tests start on lines ${lines.join(", ")}.` : "The page has no tests.";
      throw new UsageError(`${missed.written} is not inside a test. ${advice}`);
    }
    return page.tests
      .filter((test) => !targets || targets.some((target) => covers(test, target)))
      .filter((test) => this.globs.length === 0 || this.matches(namesOf(test)));
  }

  /** For a selection that came to no test and no error. */
  nothingSelected(): UsageError {
    const { paths = [], tests = [] } = this.options;
    const where = paths.length > 0 ? paths.join(", ") : this.project.config.root;
    if (tests.length > 0) {
      const advice = tests.some((glob) => glob.includes("*")) ? "" : ` To match part of a name, write "*${tests[0]}*".`;
      return new UsageError(`no test in ${where} matches ${tests.map((glob) => `"${glob}"`).join(" or ")}.${advice}`);
    }
    const advice = this.project.config.infer ? "" : ' For docs with no directives, run "docs-test init".';
    const { firstUntested: first } = this;
    const example = first ? `\n${first.page}:${first.line}: ${first.message}` : "";
    return new UsageError(
      this.files.length === 0
        ? `there are no pages in ${where}.`
        : `there are no tests in ${where}.${advice}${example}`,
    );
  }

  private matches(names: readonly string[]): boolean {
    return this.globs.some((glob) => names.some((name) => glob.test(name)));
  }

  private filesOf(target: Target): DocsFile[] {
    const isFolder = fs.statSync(target.path).isDirectory();
    if (isFolder && target.line !== undefined) throw new UsageError(`${target.written}: a folder has no lines.`);
    const files = isFolder
      ? this.project.finder.under(target.path)
      : [this.project.finder.named(target.path) ?? []].flat();
    if (files.length > 0) return files;
    const what = isFolder ? "holds no pages or suites" : "is not a page or a suite";
    throw new UsageError(`${target.written} ${what}. See "include", "exclude" and "suites" in the configuration.`);
  }
}

function namesOf({ page, name, ids }: Test): string[] {
  return [
    page,
    path.posix.basename(page),
    ...[name, ...ids].flatMap((own) => [own, `${page}:${own}`, `${page} ${own}`, `${page}/${own}`]),
  ];
}

/** As in Gradle's `--tests`, and unlike a file glob, `*` crosses slashes and brackets are plain text. */
function globPattern(glob: string): RegExp {
  const escaped = glob.replace(/[.+^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${escaped.replaceAll("?", ".").replace(/\*\*\/|\*+/g, ".*")}$`, "s");
}

function targetOf(written: string, cwd: string): Target {
  const whole = path.resolve(cwd, written);
  if (fs.existsSync(whole)) return { written, path: whole };
  const [, name = written, line] = /^(.+?):(?:line_)?(\d+)(?::\d+)?$/.exec(written) ?? [];
  const file = path.resolve(cwd, name);
  if (line !== undefined && fs.existsSync(file)) return { written, path: file, line: Number(line) };
  const folder = path.dirname(file);
  const beside = fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder) : [];
  throw new UsageError(`there is no file or folder ${name}.${didYouMean(path.basename(file), beside)}`);
}
