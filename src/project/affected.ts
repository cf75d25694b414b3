import fs from "node:fs";
import type { Config } from "../config/config.js";
import { isInside } from "../text/read-file.js";
import type { Page, Project } from "./project.js";

/** The files and folders that bear on every test. */
export function configurationPaths({ file, apiSpec, cluster, service }: Config): string[] {
  const plugins = cluster.plugins.flatMap((plugin) => (plugin.kind === "zip" ? [plugin.path] : []));
  return [file, apiSpec, cluster.configDir, ...plugins, ...(service?.sources ?? [])].filter(
    (path) => path !== undefined,
  );
}

export function changesConfiguration(config: Config, changed: ReadonlySet<string>): boolean {
  return configurationPaths(config).some((path) => [...changed].some((file) => isInside(path, file)));
}

/** A service may be built from the same repository as its docs, and a change to it can break any page. */
export function mayChangeService({ config, finder }: Project, changed: ReadonlySet<string>): boolean {
  const isOutsideDocs = (file: string): boolean => !finder.named(file) && !isInside(config.setups, file);
  return config.service?.hasUnknownSources === true && [...changed].some(isOutsideDocs);
}

/** Whether a page, or something that its tests are made from, is among the `changed` absolute paths. */
export function affectedBy(changed: ReadonlySet<string>): (page: Page) => boolean {
  // A changed submodule or link is named once, for all that is under it.
  const folders = [...changed].filter((file) => fs.statSync(file, { throwIfNoEntry: false })?.isDirectory());
  const real = new Set([...changed].map(realPath));
  const isChanged = (file: string): boolean =>
    changed.has(file) || real.has(realPath(file)) || folders.some((folder) => isInside(folder, file));
  return (page) => [page.file.path, ...page.dependencies].some(isChanged);
}

function realPath(file: string): string {
  return fs.existsSync(file) ? fs.realpathSync.native(file) : file;
}
