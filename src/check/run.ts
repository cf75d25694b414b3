import fs from "node:fs";
import path from "node:path";
import type { ApiTable } from "../api/api-table.js";
import { countApis, serverApis } from "../coverage/count-apis.js";
import { ClusterError, UsageError } from "../errors.js";
import { KnownFailures } from "../gate/known-failures.js";
import { type KnownEntry, readKnownFailures, writeKnownFailures } from "../gate/known-failures-file.js";
import { lintErrors } from "../lint/lint.js";
import { volatilePaths } from "../match/volatile.js";
import type { Test } from "../plan/test.js";
import { type Problems, reportedProblems, unconvertedIn, untestedIn } from "../project/problems.js";
import type { Page } from "../project/project.js";
import { pathInRepository } from "../project/repository.js";
import type { Selected, Selection } from "../project/selection.js";
import { describeVerdict, listed } from "../report/describe.js";
import { type Report, summarize, type TestResult, type Update } from "../report/report.js";
import type { RunSettings } from "../run/context.js";
import type { Job } from "../schedule/pool.js";
import { runTests } from "../schedule/scheduler.js";
import type { Verdict } from "../schedule/verdict.js";
import { distinct, inPageOrder } from "../text/problem.js";
import { counted } from "../text/wording.js";
import type { Clusters } from "./clusters.js";
import { doubtSettings, doubtsOf } from "./doubts.js";
import { type CheckOptions, reproduction } from "./options.js";
import { gatherWork, type Narrowing, type Work, withClusterValues } from "./work.js";

/** One pass over a selection: plan, run, perhaps update, report. */
export class Run {
  private readonly began = performance.now();
  private readonly given = new Map<Test, Verdict>();
  private readonly entries: readonly KnownEntry[];
  private readonly apis?: ApiTable;
  private work: Work = { selected: [] };
  private pages = new Map<string, Page>();
  private problems: Problems = { errors: [], warnings: [] };
  private known?: KnownFailures;
  private updates?: readonly Update[];
  private finished = false;
  /** In a watch, only the first run waits for the server. */
  private readonly isFirst: boolean;

  /** Throws a UsageError. */
  constructor(
    private readonly selection: Selection,
    private readonly options: CheckOptions,
    private readonly clusters: Clusters,
  ) {
    this.isFirst = clusters.info === undefined;
    // The merge of shards may be written as HTML.
    if (options.apis || options.shard !== undefined) this.apis = serverApis(selection.project.config);
    const file = this.knownFile;
    if (file && !fs.existsSync(file) && !options.updateKnownFailures) {
      throw new UsageError(`there is no file ${options.knownFailures}. Add --update-known-failures to write it.`);
    }
    this.entries = file && fs.existsSync(file) ? readKnownFailures(file, options.knownFailures ?? file) : [];
  }

  /** An interrupt ends it early. So does a ClusterError, which it gives back instead of throwing: there is a report. */
  async perform(scope?: Narrowing | Work): Promise<ClusterError | undefined> {
    const { selection, options, clusters } = this;
    try {
      await this.adopt(typeof scope === "object" ? scope : await gatherWork(selection, options, clusters, scope));
      const planned = await withClusterValues(this.work, selection, options, clusters);
      if (this.work.selected.some(({ page }) => page.awaitsCluster)) await this.adopt(planned);
      await this.runSelected();
      options.signal?.throwIfAborted();
      if (options.update) await this.update();
      this.finished = true;
      if (options.updateKnownFailures) await this.recordFailures();
    } catch (error) {
      if (error instanceof ClusterError && !options.signal?.aborted) return error;
      if (!options.signal?.aborted) throw error;
    }
    return undefined;
  }

  /** In page order. */
  verdicts(selected = this.work.selected): Verdict[] {
    return selected.flatMap(({ tests }) => tests.flatMap((test) => this.given.get(test) ?? []));
  }

  report(): Report {
    const { selected, shard } = this.work;
    const { known, options, clusters } = this;
    const { config } = this.selection.project;
    const hasPassed = (test: Test): boolean => this.given.get(test)?.status === "passed";
    const wanted = selected.flatMap(({ tests }) => tests);
    const verdicts = this.verdicts();
    const tests = verdicts.map((verdict) => this.describe(verdict));
    const errors = this.problems.errors.map((error) => (known?.hasError(error) ? { ...error, known: true } : error));
    return {
      version: 1,
      tests,
      errors,
      warnings: distinct([...this.problems.warnings, ...doubtsOf(verdicts), ...(known?.outdated(verdicts) ?? [])]),
      summary: summarize(tests, errors),
      unconverted: selected.flatMap(({ page }) => unconvertedIn(page)),
      untested: selected.flatMap(({ page }) => untestedIn(page)),
      ...(this.apis && { apis: countApis(this.apis, config, wanted, hasPassed).apis }),
      ...((!this.finished || tests.length < wanted.length) && { incomplete: true }),
      ...(shard && { shard }),
      ...(clusters.server && { server: clusters.server }),
      ...(clusters.distribution && { distribution: clusters.distribution }),
      root: pathInRepository(config.root),
      durationMs: Math.round(performance.now() - this.began),
      ...(this.isFirst && clusters.coldWaitMs > 0 && { serverStartMs: clusters.coldWaitMs }),
      ...(options.shuffle && { seed: options.seed }),
      ...(this.updates && { updates: this.updates }),
    };
  }

  private get knownFile(): string | undefined {
    const { knownFailures, cwd = "." } = this.options;
    return knownFailures === undefined ? undefined : path.resolve(cwd, knownFailures);
  }

  private get settings(): RunSettings {
    const { signal = new AbortController().signal, verbose, onEvent } = this.options;
    const { match, volatile } = this.selection.project.config;
    return {
      signal,
      doubts: doubtSettings(this.selection.project.config, this.options.strict),
      rules: {
        subset: match === "subset",
        shape: match === "shape",
        volatile: volatile.length > 0 ? volatilePaths(volatile) : undefined,
      },
      pastWrongResults: this.knownFile !== undefined,
      onExchange: verbose ? (request, response) => onEvent?.({ type: "exchange", request, response }) : undefined,
    };
  }

  private async adopt(work: Work, entries = this.entries): Promise<void> {
    const { project } = this.selection;
    const pages = work.selected.map(({ page }) => page);
    this.work = work;
    this.pages = new Map(pages.map((page) => [page.file.name, page]));
    this.problems = reportedProblems([...pages, await lintErrors(pages, project)], project.config);
    if (this.knownFile) this.known = new KnownFailures(entries, pages, this.problems.errors, project.config.root);
  }

  private async runSelected(): Promise<void> {
    const { onEvent, bail, keep, shuffle, seed } = this.options;
    const tests = this.work.selected.flatMap((selected) => selected.tests);
    onEvent?.({ type: "planned", tests: tests.map(listed) });
    const schedule = {
      ...this.options,
      tests,
      service: this.selection.project.config.service,
      pageOf: (test: Test): readonly Test[] => this.pages.get(test.page)?.tests ?? [],
      shuffleSeed: shuffle ? seed : undefined,
      stopsAt: (verdict: Verdict): boolean =>
        Boolean(bail || keep) && verdict.status === "failed" && !this.known?.covers(verdict),
    };
    await runTests(schedule, this.clusters.ready, this.settings, (verdict) => {
      this.given.set(verdict.test, verdict);
      onEvent?.({ type: "test", result: this.describe(verdict) });
    });
  }

  private async update(): Promise<void> {
    const failing = this.work.selected.filter((selected) =>
      this.verdicts([selected]).some(({ status }) => status === "failed"),
    );
    const updates: Update[] = [];
    this.updates = updates;
    if (failing.length === 0) return;
    const { updatePage } = await import("../update/update-page.js");
    this.options.onEvent?.({ type: "notice", message: `Updating the results of ${counted(failing.length, "page")}` });
    const { settings } = this;
    const rewrite = async (before: Selected, job: Job): Promise<void> => {
      const after = await updatePage(before, this.verdicts([before]), {
        project: this.selection.project,
        job,
        settings,
      });
      for (const verdict of after.verdicts) this.given.set(verdict.test, verdict);
      updates.push(...after.updates);
      this.work = {
        ...this.work,
        selected: this.work.selected.map((selected) => (selected === before ? after.selected : selected)),
      };
    };
    try {
      await (await this.clusters.ready()).each(failing, rewrite, () => settings.signal.aborted);
    } finally {
      updates.sort(inPageOrder);
      await this.adopt(this.work);
    }
  }

  private async recordFailures(): Promise<void> {
    const entries = this.known?.updated(this.verdicts()) ?? [];
    await writeKnownFailures(this.knownFile ?? "", entries);
    await this.adopt(this.work, entries);
  }

  private describe(verdict: Verdict): TestResult {
    const page = this.pages.get(verdict.test.page) ?? { tests: [], snippets: [] };
    const surroundings = {
      page,
      project: this.selection.project,
      server: this.clusters.info,
      rules: this.settings.rules,
    };
    if (verdict.status !== "failed") return describeVerdict(verdict, surroundings);
    const { test, flaky = false } = verdict;
    return describeVerdict(this.known?.withNewFailureFirst(verdict) ?? verdict, {
      ...surroundings,
      known: this.known?.covers(verdict),
      reproduce: reproduction(test, this.options, this.selection.project.config, flaky),
    });
  }
}
