import path from "node:path";
import type { Config } from "../config/config.js";
import { ClusterError, UsageError } from "../errors.js";
import { changesConfiguration } from "../project/affected.js";
import { Selection } from "../project/selection.js";
import { changedOnly } from "./changed.js";
import { Changes } from "./changes.js";
import { withSeed } from "./check.js";
import { Clusters } from "./clusters.js";
import { type CheckOptions, checkOptions } from "./options.js";
import { Run } from "./run.js";
import { WatchState } from "./watch-state.js";
import type { Narrowing } from "./work.js";

type WatchOptions = CheckOptions & { readonly signal: AbortSignal; readonly watching?: boolean };

/** Checks the selection, then again whatever a saved file affects, on the same clusters, until the signal aborts. */
export async function watch(selection: Selection, options: WatchOptions): Promise<void> {
  checkOptions(options, selection.project.config);
  if (options.keep || options.shard) throw new UsageError("--watch cannot go with --keep or --shard.");
  await new Watch(selection, { ...options, ...withSeed(options), watching: true }).run();
}

class Watch {
  private readonly changes: Changes;
  private seen = new WatchState();
  private clusters: Clusters;

  constructor(
    private selection: Selection,
    private readonly options: WatchOptions,
  ) {
    this.changes = new Changes(selection.project, this.notify);
    this.clusters = new Clusters(selection.project.config, options);
  }

  private readonly notify = (message: string): void => this.options.onEvent?.({ type: "notice", message });

  async run(): Promise<void> {
    const { signal } = this.options;
    try {
      await this.changes.ready;
      await this.pass(changedOnly(this.selection, this.options) ?? ((selected) => selected));
      while (!signal.aborted) await this.react(await this.changes.next(signal));
    } finally {
      await Promise.all([this.changes.close(), this.clusters.close()]);
    }
  }

  /** A half-saved configuration, or a server that will not start with it, must not end the watch. */
  private async react(changed: ReadonlySet<string>): Promise<void> {
    const { config, finder } = this.selection.project;
    const everything = changesConfiguration(config, changed);
    const relevant = [...changed].filter((file) => everything || finder.named(file) || this.seen.dependsOn(file));
    if (relevant.length === 0) return;
    try {
      this.selection = new Selection(this.options);
      const names = new Set(relevant.flatMap((file) => this.seen.pagesOf(file)));
      if (!everything) this.selection.narrowTo((file) => changed.has(file.path) || names.has(file.name));
      if (this.selection.files.length === 0) return;
      this.notify(
        `\n${relevant
          .slice(0, 3)
          .map((file) => path.relative(this.options.cwd ?? ".", file))
          .join(", ")} changed`,
      );
      if (everything)
        await this.reconfigure(serverSettings(config), changed.size > 1 || !changed.has(config.file ?? ""));
      await this.pass((selected) => this.seen.news(selected));
    } catch (error) {
      if (!(error instanceof UsageError || error instanceof ClusterError)) throw error;
      this.notify(error.message);
      if (error instanceof ClusterError) await this.reconfigure("", true);
    }
  }

  private async reconfigure(before: string, serverFilesChanged: boolean): Promise<void> {
    const { config } = this.selection.project;
    this.seen = new WatchState();
    if (!serverFilesChanged && before === serverSettings(config)) return;
    await this.clusters.close();
    this.clusters = new Clusters(config, this.options);
  }

  private async pass(narrow: Narrowing): Promise<void> {
    const run = new Run(this.selection, this.options, this.clusters);
    const trouble = await run.perform((selected) => {
      this.changes.include(this.seen.learn(selected.page));
      return narrow(selected);
    });
    if (trouble) throw trouble;
    const report = run.report();
    this.seen.remember(run.verdicts());
    if (report.tests.length + report.errors.length + report.warnings.length > 0)
      this.options.onEvent?.({ type: "end", report });
    else this.notify("No test is affected.");
    if (this.options.signal.aborted) return;
    const failing = this.seen.failing - report.summary.failed;
    this.notify(
      `${failing > 0 ? `Still failing on other pages: ${failing}. ` : ""}Watching for changes. Press Ctrl-C to stop.`,
    );
  }
}

/** The part of a configuration that running servers were started with. */
function serverSettings({ cluster, service, headers, timeoutMs }: Config): string {
  return JSON.stringify([cluster, service, headers, timeoutMs]);
}
