import path from "node:path";
import type { Config } from "../config/config.js";
import { isInside } from "../text/read-file.js";
import { Links } from "./links.js";
import type { Page, Project } from "./project.js";

/** The files and folders that bear on every test. */
export function configurationPaths({ file, apiSpec, cluster, service }: Config): string[] {
  const plugins = cluster.plugins.flatMap((plugin) => (plugin.kind === "zip" ? [plugin.path] : []));
  const home = cluster.origin.kind === "home" ? cluster.origin.home : undefined;
  return [file, apiSpec, cluster.configDir, home, ...plugins, ...(service?.sources ?? [])].filter(
    (name) => name !== undefined,
  );
}

export function changesConfiguration(config: Config, changed: ReadonlySet<string>): boolean {
  const links = new Links();
  const files = new Set(Array.from(changed, (file) => links.inRealFolder(file)));
  const root = links.follow(config.root).real;
  // With one of these gone or moved, another configuration holds, or none.
  const isOtherConfiguration = (file: string): boolean =>
    /^docs-test\.ya?ml$/.test(path.basename(file)) && (isInside(path.dirname(file), root) || isInside(root, file));
  const trails = configurationPaths(config)
    .flatMap((name) => [name, ...links.under(name)])
    .map((name) => links.follow(name));
  return [...files].some(
    (file) =>
      isOtherConfiguration(file) || trails.some(({ real, stops }) => stops.includes(file) || isInside(real, file)),
  );
}

/** A service may be built from the same repository as its docs, and a change to it can break any page. */
export function mayChangeService({ config, finder }: Project, changed: ReadonlySet<string>): boolean {
  const isOutsideDocs = (file: string): boolean => !finder.named(file) && !isInside(config.setups, file);
  return config.service?.hasUnknownSources === true && [...changed].some(isOutsideDocs);
}

/** Whether a page, or something that its tests are made from, is among the `changed` absolute paths. */
export function affectedBy(changed: ReadonlySet<string>, root: string): (page: Page) => boolean {
  const links = new Links();
  // A changed submodule or link is named once, for all that is under it. A .gitignore decides what its folder shows.
  const files = new Set(
    Array.from(changed, (file) => links.inRealFolder(file)).flatMap((file) =>
      path.basename(file) === ".gitignore" && isInside(links.follow(root).real, file)
        ? [file, path.dirname(file)]
        : [file],
    ),
  );
  const isChanged = (file: string): boolean => links.follow(file).stops.some((stop) => files.has(stop));
  // The reading of a page that is over a limit ends before its other files are known.
  const isUnread = ({ blocks, errors }: Page): boolean =>
    blocks.length === 0 && errors.some(({ code }) => code === "over-limit");
  return (page) => [page.file.path, ...page.dependencies].some(isChanged) || (files.size > 0 && isUnread(page));
}
