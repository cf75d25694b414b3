import fs from "node:fs";
import path from "node:path";
import { componentOfSetting } from "../api/components.js";
import type { Config } from "../config/config.js";
import { CONFIG_NAME, defaultConfig } from "../config/load-config.js";
import { UsageError } from "../errors.js";
import { Project } from "../project/project.js";
import { counted } from "../text/wording.js";
import { type CarriedOver, CONFIG_DIR, carryOver, createFile } from "./carry-over.js";
import { configText } from "./config-text.js";
import { type DocsBuild, readDocsBuild } from "./gradle/build.js";
import { chooseServer, repositoryAround, type ServerChoice } from "./server.js";
import { type FoundSuites, findSuites } from "./suites.js";
import { type Survey, serviceOf, surveyPages } from "./survey.js";

export interface InitOptions {
  readonly cwd: string;
  /** The file to write. Its folder is the one that is looked at. */
  readonly config?: string;
  readonly signal?: AbortSignal;
}

export interface Initialized extends Readonly<CarriedOver> {
  /** Absolute. */
  readonly file: string;
  readonly survey: Survey;
  readonly infer: boolean;
  readonly suites: FoundSuites;
  readonly server: ServerChoice;
  /** The docs are about another server than a search cluster, so `server` is not used. */
  readonly service?: { readonly port?: number };
  /** The test class that defines the build's cluster. */
  readonly clusterClass?: string;
  /** The settings that were carried over, and that only a server with some module knows. */
  readonly moduleSettings: readonly string[];
  /** The setups and teardowns that pages ask for and that have no file, as the files that they would be. */
  readonly missing: readonly string[];
  /** The Gradle plugin's build is in `docs/`, where it was not read. */
  readonly buildBelow: boolean;
}

/** Writes a configuration for the docs that it finds, and overwrites nothing. Rejects with a UsageError. */
export async function init({ cwd, config: named, signal }: InitOptions): Promise<Initialized> {
  const file = path.resolve(cwd, named ?? CONFIG_NAME);
  const root = path.dirname(file);
  const taken = (name: string): UsageError =>
    new UsageError(`${name} exists already, and init overwrites nothing. Edit it, or move it away.`);
  for (const name of named === undefined ? [CONFIG_NAME, "docs-test.yaml"] : [named]) {
    if (fs.lstatSync(path.resolve(cwd, name), { throwIfNoEntry: false })) throw taken(name);
  }
  if (!fs.existsSync(root)) throw new UsageError(`there is no folder ${path.dirname(named ?? root)}.`);
  const defaults = defaultConfig(root);
  const repository = repositoryAround(root);
  const build = await withMarkdownPages(readDocsBuild(root, repository), defaults, signal);
  const config = {
    ...defaults,
    include: build?.include.length ? build.include : defaults.include,
    exclude: build?.exclude ?? [],
    infer: true,
  };
  const survey = await surveyPages(new Project(config), signal);
  const suites = findSuites(config);
  const server = chooseServer(root, survey.mentions);
  const service = build || suites.count > 0 ? undefined : serviceOf(survey);
  const infer = !build && survey.unmarked + survey.http > survey.marked;
  const carried = build ? carryOver(build, new Project(config)) : { written: [], kept: [], leftOut: [] };
  const text = configText({
    infer,
    suitesOnly: suites.count > 0 && survey.marked + survey.unmarked + survey.http === 0,
    suites: suites.globs,
    apiSpec: suites.specFolders[0],
    server,
    service,
    configDir: [...carried.written, ...carried.kept].some((name) => name.startsWith(`${CONFIG_DIR}/`))
      ? CONFIG_DIR
      : undefined,
    build,
  });
  if (!createFile(file, text)) throw taken(named ?? CONFIG_NAME);
  const missing = missingSteps(survey, new Project(config));
  return {
    ...carried,
    file,
    survey,
    infer,
    suites,
    server,
    service,
    clusterClass: build?.clusterClass,
    moduleSettings: [...(build?.cluster.settings.keys() ?? [])].filter((key) =>
      componentOfSetting(key, server.product),
    ),
    missing,
    buildBelow: !build && readDocsBuild(path.join(root, "docs"), repository) !== undefined,
  };
}

/** The plugin cannot read `.md`, so a build leaves such pages out even where they have directives. */
async function withMarkdownPages(
  build: DocsBuild | undefined,
  defaults: Config,
  signal?: AbortSignal,
): Promise<DocsBuild | undefined> {
  const glob = "**/*.md";
  if (!build || build.include.length === 0 || build.include.includes(glob)) return build;
  const { hasDirectives, marked } = await surveyPages(
    new Project({ ...defaults, include: [glob], exclude: build.exclude }),
    signal,
  );
  if (hasDirectives) return { ...build, include: [...build.include, glob] };
  const message = `Markdown pages have ${counted(marked, "console block")} and no directive. To test them, add "${glob}" to "include"`;
  return marked > 0 ? { ...build, leftOut: [...build.leftOut, { line: 1, message }] } : build;
}

function missingSteps({ wanted }: Survey, { setups }: Project): string[] {
  return (["setup", "teardown"] as const).flatMap((role) =>
    [...wanted[role]]
      .filter((name) => !setups.files(role).has(name.normalize()))
      .sort()
      .map((name) => `setups/${role === "setup" ? "" : "teardowns/"}${name}.yml`),
  );
}
