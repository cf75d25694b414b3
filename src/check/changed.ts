import fs from "node:fs";
import path from "node:path";
import { type Comparison, compareWithBase } from "../gate/git.js";
import { pagesWithChangedEntries } from "../gate/known-failures-file.js";
import { affectedBy, changesConfiguration, mayChangeService } from "../project/affected.js";
import type { Project } from "../project/project.js";
import type { Selection } from "../project/selection.js";
import { isInside } from "../text/read-file.js";
import type { CheckOptions } from "./options.js";
import type { Narrowing } from "./work.js";

/** What `--changed` leaves of the selection. Throws a UsageError. */
export function changedOnly({ project }: Selection, options: CheckOptions): Narrowing | undefined {
  const { changed: base, onEvent } = options;
  if (base === undefined || base === false) return undefined;
  const comparison = compareWithBase(project.config.root, base === true || base === "" ? undefined : base);
  const { differing, untracked, ignored } = comparison;
  const notify = (message: string): void => onEvent?.({ type: "notice", message });
  const isInDocs = (file: string): boolean =>
    isInside(project.config.root, file) && project.finder.named(file) !== undefined;
  if (comparison.baseHoldsHead && differing.length === 0 && !untracked.some(isInDocs)) {
    const state = `HEAD has no commit that ${comparison.base} lacks, and no file is edited, so --changed has nothing to compare.`;
    notify(`${state} ${comparison.isOnBase ? "All tests run." : "To run all tests, leave it out."}`);
    if (comparison.isOnBase) return (selected) => selected;
  }
  const changed = [...differing, ...untracked];
  // git cannot tell whether a file that it ignores has changed: a plugin that the build makes, or a generated setup.
  const mayDiffer = new Set([...changed, ...ignored, ...withChangedEntries(project, comparison, options)]);
  if (changesConfiguration(project.config, mayDiffer) || mayChangeService(project, new Set(changed))) {
    notify("The configuration or the server may have changed, so all tests run.");
    return (selected) => selected;
  }
  const isAffected = affectedBy(mayDiffer, project.config.root);
  return (selected) => (isAffected(selected.page) ? selected : undefined);
}

/** A test whose known failure was taken off the list has to pass now. */
function withChangedEntries({ config }: Project, { textAtBase }: Comparison, options: CheckOptions): string[] {
  const file =
    options.knownFailures === undefined ? undefined : path.resolve(options.cwd ?? ".", options.knownFailures);
  if (file === undefined || !fs.existsSync(file)) return [];
  const pages = pagesWithChangedEntries(file, options.knownFailures ?? file, textAtBase(file));
  return pages ? pages.map((page) => path.resolve(config.root, page)) : [config.root];
}
