import fs from "node:fs";
import path from "node:path";
import { UsageError } from "../errors.js";
import { isRuleName, RULE_NAMES } from "../text/codes.js";
import { isInside } from "../text/read-file.js";
import { didYouMean } from "../text/wording.js";
import { attachments } from "./attach-config.js";
import { asText, type ClusterOptions, clusterConfig, milliseconds } from "./cluster-config.js";
import type { Config } from "./config.js";
import { NO_CONFIG, type ReadConfig, readConfigFile } from "./config-file.js";
import { headersConfig } from "./headers.js";
import { serviceConfig } from "./service-config.js";

export const CONFIG_NAME = "docs-test.yml";
const DEFAULT_INCLUDE = "**/*.{asciidoc,adoc,asc,md,mdx}";

export interface ConfigOptions extends ClusterOptions {
  /** By default `docs-test.yml` is looked for upwards from the first path, then from the working folder. */
  readonly config?: string;
  /** Relative paths start here. By default, the process's working folder. */
  readonly cwd?: string;
}

/** `firstPath` is absolute, and exists. Throws a UsageError. */
export function loadConfig(options: ConfigOptions, firstPath?: string): Config {
  const cwd = path.resolve(options.cwd ?? ".");
  const start = firstPath && (fs.statSync(firstPath).isDirectory() ? firstPath : path.dirname(firstPath));
  const file =
    options.config === undefined
      ? ((start && findUpwards(start)) ?? findUpwards(cwd))
      : path.resolve(cwd, options.config);
  if (file && !fs.existsSync(file)) throw new UsageError(`there is no configuration at ${options.config}.`);
  const root = file ? path.dirname(file) : start && !isInside(cwd, start) ? start : cwd;
  const read = file ? readConfigFile(file, isInside(cwd, file) ? path.relative(cwd, file) : file) : NO_CONFIG;
  return withDefaults(read, root, options, file);
}

/** What holds in `root` with no configuration, whatever the folders above it have. */
export function defaultConfig(root: string): Config {
  return withDefaults(NO_CONFIG, root, {});
}

function withDefaults(read: ReadConfig, root: string, options: ClusterOptions, file?: string): Config {
  const { values } = read;
  checkNames(read, root);
  return {
    root,
    file,
    include: values.include ?? [DEFAULT_INCLUDE],
    exclude: values.exclude ?? [],
    suites: values.suites ?? [],
    setups: path.resolve(root, values.setups ?? "setups"),
    attach: attachments(read, path.resolve(root, values.setups ?? "setups")),
    apiSpec: values.apiSpec ? path.resolve(root, values.apiSpec) : undefined,
    attributes: asText(values.attributes),
    attributeFiles: (values.attributeFiles ?? []).map((name) => path.resolve(root, name)),
    substitutions: asText(values.substitutions),
    infer: values.infer ?? false,
    isolation: values.isolation ?? "snippet",
    match: values.match ?? "exact",
    hosts: values.hosts ?? [],
    headers: headersConfig(read),
    strict: values.strict ?? false,
    volatile: values.volatile ?? [],
    timeoutMs: milliseconds(values.timeout ?? "60s"),
    lint: { rules: values.lint?.rules ?? {}, allowUnconverted: values.lint?.allowUnconverted ?? [] },
    service: serviceConfig(read, root, options),
    cluster: clusterConfig(read, root, options),
  };
}

function findUpwards(folder: string): string | undefined {
  const found = [CONFIG_NAME, "docs-test.yaml"]
    .map((name) => path.join(folder, name))
    .find((file) => fs.existsSync(file));
  return found ?? (path.dirname(folder) === folder ? undefined : findUpwards(path.dirname(folder)));
}

function checkNames({ values, problem }: ReadConfig, root: string): void {
  const missing = (name: string): boolean => !fs.existsSync(path.resolve(root, name));
  if (values.apiSpec && missing(values.apiSpec))
    throw problem(["apiSpec"], `there is no folder or file "${values.apiSpec}".`);
  values.attributeFiles?.forEach((name, index) => {
    if (missing(name)) throw problem(["attributeFiles", index], `there is no file "${name}".`);
  });
  for (const rule of Object.keys(values.lint?.rules ?? {})) {
    if (!isRuleName(rule)) {
      throw problem(["lint", "rules", rule], `no lint rule is named "${rule}".${didYouMean(rule, RULE_NAMES)}`);
    }
  }
}
