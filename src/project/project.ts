import type { ApiTable } from "../api/api-table.js";
import type { Config } from "../config/config.js";
import type { Snippet } from "../extract/snippet.js";
import { LIMITS } from "../limits.js";
import { withAttachedSetups } from "../plan/attached-setups.js";
import type { Plan, PlanContext } from "../plan/plan.js";
import { planPage } from "../plan/plan-page.js";
import { CLUSTER_PLACEHOLDERS, hasPlaceholder, type Placeholders } from "../plan/substitute.js";
import { planSuite } from "../plan/suite.js";
import { Budget, PageTooCostly } from "../text/budget.js";
import { decodeAsLatin1 } from "../text/encoding.js";
import { collecting, type Problem, problemAt } from "../text/problem.js";
import { readDocsFile } from "../text/read-file.js";
import { placeOfLine, type SourceFile, sourceFile } from "../text/source-file.js";
import { counted } from "../text/wording.js";
import { readApiTable } from "./api-table.js";
import { type DocsFile, FileFinder } from "./find-files.js";
import { httpExamplesOf } from "./http-examples.js";
import { untestedInclusions } from "./included-examples.js";
import { LeadInFinder } from "./lead-ins.js";
import type { Outline } from "./outline.js";
import { PageReader } from "./read-page.js";
import { Setups } from "./setups.js";

/** A page or a suite, read and planned. */
export interface Page extends Plan {
  readonly file: DocsFile;
  /** Empty if the file could not be read. */
  readonly source: SourceFile;
  /** Every code block, whether it takes part in a test or not. */
  readonly blocks: readonly Snippet[];
  /** The absolute paths of the other files that its tests are made from. */
  readonly dependencies: readonly string[];
  /** It uses a placeholder such as `{version}` whose value only the cluster knows. */
  readonly awaitsCluster: boolean;
}

/** The docs under one configuration. It remembers the setups that it has read, so it serves one run. */
export class Project {
  readonly finder: FileFinder;
  readonly setups: Setups;
  /** Of the pages that a selection has read so far, by their names. */
  readonly outlines = new Map<string, Outline>();
  readonly reader: PageReader;
  private apiTable?: ApiTable;
  private placeholders: Placeholders;

  constructor(readonly config: Config) {
    this.finder = new FileFinder(config);
    this.reader = new PageReader(config, this.finder, (name) => this.comesFromCluster(name));
    this.setups = new Setups(config, this.apis);
    const { origin } = config.cluster;
    const version = ("server" in origin && origin.server?.version) || "0.0.0";
    const standIns = {
      version,
      version_qualified: version,
      lucene_version: "0.0.0",
      build_flavor: "default",
      build_type: "tar",
    };
    this.placeholders = { ...(config.service ? {} : standIns), ...config.substitutions };
  }

  private readonly apis = (): ApiTable => {
    this.apiTable ??= readApiTable(this.config.root, this.config.apiSpec);
    return this.apiTable;
  };

  /** Pages loaded from now on get these values instead of stand-ins. */
  usePlaceholders(fromCluster: Placeholders): void {
    this.placeholders = { ...fromCluster, ...this.config.substitutions };
  }

  /** With `text`, plans that in the place of what the file holds. */
  async load(file: DocsFile, text?: SourceFile): Promise<Page> {
    const errors: Problem[] = [];
    const source =
      text ?? collecting(errors, () => readDocsFile(this.config.root, file.path)) ?? sourceFile(file.name, "");
    const empty = {
      file,
      source,
      tests: [],
      snippets: [],
      blocks: [],
      errors,
      warnings: [],
      dependencies: [],
      awaitsCluster: false,
    };
    if (errors.length > 0) return (await this.isHarmless(file, errors)) ? { ...empty, errors: [] } : empty;
    if (file.kind === "suite") return { ...empty, ...planSuite(source, this.apis) };
    try {
      return await this.plan(file, source);
    } catch (error) {
      if (!(error instanceof PageTooCostly)) throw error;
      return { ...empty, errors: [problemAt(error.at, "over-limit", error.message)] };
    }
  }

  /** A page in a legacy encoding matters only if it has an example, and the ASCII in it tells. */
  private async isHarmless(file: DocsFile, errors: readonly Problem[]): Promise<boolean> {
    if (file.kind !== "page" || errors[0]?.code !== "bad-encoding") return false;
    const source = collecting([], () => readDocsFile(this.config.root, file.path, decodeAsLatin1));
    if (!source) return false;
    const page = await this.load(file, source);
    return page.snippets.length + page.errors.length + page.warnings.length === 0;
  }

  private async plan(file: DocsFile, source: SourceFile): Promise<Page> {
    const { reader, finder } = this;
    const dependencies = new Set<string>();
    const extraction = await reader.read(source, dependencies);
    const surplus = extraction.snippets[LIMITS.blocks];
    if (surplus) {
      const message = `this page is not tested: it has more than the limit of ${counted(LIMITS.blocks, "block")}.`;
      throw new PageTooCostly(placeOfLine(source, surplus.line), message);
    }
    const { leadIns, warnings } = await new LeadInFinder(reader, dependencies).find({ ...extraction, path: file.path });
    const inclusions = reader.books.inclusionsIn(file.path, extraction.outline, dependencies, false);
    const included = untestedInclusions(source, inclusions, reader.books, finder, dependencies);
    const reading = { ...this.config, placeholders: this.placeholders, budget: new Budget() };
    const context: PlanContext = {
      ...reading,
      isSearchCluster: this.config.service === undefined,
      httpExamples: await httpExamplesOf(extraction.snippets, this.config, reading, dependencies),
      apis: this.apis,
      named: (role, name, at) => {
        for (const dependency of this.setups.dependencies(role, name)) dependencies.add(dependency);
        return this.setups.named(role, name, at);
      },
    };
    const plan = withAttachedSetups(planPage(extraction, leadIns, context), this.config.attach, context.named);
    return {
      ...plan,
      errors: extraction.errors.concat(plan.errors),
      warnings: extraction.warnings.concat(plan.warnings, warnings, included),
      file,
      source,
      blocks: extraction.snippets,
      dependencies: [...dependencies],
      awaitsCluster: plan.snippets
        .flatMap((planned) => [planned, ...(planned.leadIn ?? [])])
        .some(({ snippet }) => hasPlaceholder(snippet.content.text, (name) => this.comesFromCluster(name))),
    };
  }

  private comesFromCluster(name: string): boolean {
    if (this.config.service) return false;
    return CLUSTER_PLACEHOLDERS.some((known) => known === name) && !Object.hasOwn(this.config.substitutions, name);
  }
}
