import type { ApiTable } from "../api/api-table.js";
import type { Config } from "../config/config.js";
import { extractAsciidoc } from "../extract/asciidoc.js";
import { type Extraction, markupOf, type Snippet } from "../extract/snippet.js";
import { LIMITS } from "../limits.js";
import type { Plan, PlanContext } from "../plan/plan.js";
import { planPage } from "../plan/plan-page.js";
import { markedRole, mayBeInferred } from "../plan/roles.js";
import { CLUSTER_PLACEHOLDERS, hasPlaceholder, type Placeholders } from "../plan/substitute.js";
import { planSuite } from "../plan/suite.js";
import { Budget, PageTooCostly } from "../text/budget.js";
import { collecting, type Problem, problemAt } from "../text/problem.js";
import { readDocsFile } from "../text/read-file.js";
import { placeOfLine, type SourceFile, sourceFile } from "../text/source-file.js";
import { counted } from "../text/wording.js";
import { readApiTable } from "./api-table.js";
import { type DocsFile, FileFinder } from "./find-files.js";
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
  private apiTable?: ApiTable;
  private placeholders: Placeholders;

  constructor(readonly config: Config) {
    this.finder = new FileFinder(config);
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
    if (errors.length > 0) return empty;
    if (file.kind === "suite") return { ...empty, ...planSuite(source, this.apis) };
    try {
      return await this.plan(file, source);
    } catch (error) {
      if (!(error instanceof PageTooCostly)) throw error;
      return { ...empty, errors: [problemAt(error.at, "over-limit", error.message)] };
    }
  }

  private async plan(file: DocsFile, source: SourceFile): Promise<Page> {
    const extraction = await this.extract(source);
    const surplus = extraction.snippets[LIMITS.blocks];
    if (surplus) {
      const message = `this page is not tested: it has more than the limit of ${counted(LIMITS.blocks, "block")}.`;
      throw new PageTooCostly(placeOfLine(source, surplus.line), message);
    }
    const dependencies = new Set(extraction.dependencies);
    const context: PlanContext = {
      ...this.config,
      placeholders: this.placeholders,
      budget: new Budget(),
      apis: this.apis,
      named: (role, name, at) => {
        for (const dependency of this.setups.dependencies(role, name)) dependencies.add(dependency);
        return this.setups.named(role, name, at);
      },
    };
    const plan = planPage(extraction.snippets, context);
    return {
      ...plan,
      errors: extraction.errors.concat(plan.errors),
      warnings: extraction.warnings.concat(plan.warnings),
      file,
      source,
      blocks: extraction.snippets,
      dependencies: [...dependencies],
      awaitsCluster: plan.snippets.some(({ snippet }) =>
        hasPlaceholder(snippet.content.text, (name) => this.comesFromCluster(name)),
      ),
    };
  }

  private comesFromCluster(name: string): boolean {
    if (this.config.service) return false;
    return CLUSTER_PLACEHOLDERS.some((known) => known === name) && !Object.hasOwn(this.config.substitutions, name);
  }

  private async extract(source: SourceFile): Promise<Extraction & { readonly dependencies?: readonly string[] }> {
    if (markupOf(source.name) !== "asciidoc") return (await import("../extract/markdown.js")).extractMarkdown(source);
    const extraction = extractAsciidoc(source);
    const wanted = new Set(extraction.snippets.filter((snippet) => this.needsAsciidoctor(snippet)));
    if (wanted.size === 0) return extraction;
    const { resolveSnippets } = await import("../extract/resolve.js");
    const { snippets, errors, dependencies } = await resolveSnippets(extraction.snippets, wanted, this.config);
    return { snippets, errors: extraction.errors.concat(errors), warnings: extraction.warnings, dependencies };
  }

  /** Asciidoctor is slow to load, and most docs ask it for nothing but the default placeholders. */
  private needsAsciidoctor(snippet: Snippet): boolean {
    const { attributes, attributeFiles, infer } = this.config;
    if (snippet.problem || !(markedRole(snippet) || (infer && mayBeInferred(snippet)))) return false;
    if (/^\\?include::/m.test(snippet.content.text)) return true;
    if (!snippet.wantsAttributes) return false;
    const mayBeAttribute = (name: string): boolean =>
      !this.comesFromCluster(name) ||
      attributeFiles.length > 0 ||
      Object.hasOwn(attributes, name) ||
      snippet.source.text.includes(`:${name}:`);
    return /\\\{|\\\}/.test(snippet.content.text) || hasPlaceholder(snippet.content.text, mayBeAttribute);
  }
}
