import fs from "node:fs";
import path from "node:path";
import { collecting } from "../../text/problem.js";
import { isInside, readFile } from "../../text/read-file.js";
import type { Call, Host } from "../groovy/run.js";
import { callMethod, File, textOf, Unknown, type Value } from "../groovy/values.js";

export const BUILD_SCRIPT = "build.gradle";

export type Role = "setup" | "teardown";

/** Something of the build that the configuration lacks. */
export interface LeftOut {
  readonly line: number;
  readonly message: string;
}

/** Gradle runs the block of each of these once, whatever happens. */
const RUNS_ONCE =
  /(?:^|\.)(?:ext|configure|configureEach|all|with|fileTree|getByName|buildRestTests|integTestCluster|integTest|yamlRestTest|testClusters)$|^testClusters\.(?!matching$)\w+$/;

/** As in a plain build of the default distribution. */
const FACTS = new Map<string, Value>([
  ["testDistribution", "DEFAULT"],
  ["DEFAULT", "DEFAULT"],
  ["inFipsJvm", false],
]);

/** Stands in for Gradle and its docs-test plugin, and records what a script asks of them. */
export class GradleStandIn implements Host {
  readonly file = BUILD_SCRIPT;
  readonly steps: Readonly<Record<Role, Map<string, Value>>> = { setup: new Map(), teardown: new Map() };
  readonly calls: Call[] = [];
  /** By role and name, the first line on which the text became unknown. No name stands for any. */
  readonly losses: Readonly<Record<Role, Map<string | undefined, number>>> = { setup: new Map(), teardown: new Map() };

  /** `folder` holds the script. No file outside `repository` is read. */
  constructor(
    private readonly folder: string,
    private readonly repository: string,
  ) {}

  lookUp(target: Value | undefined, name: string, values?: readonly Value[]): Value | undefined {
    if (target instanceof File) return this.ofFile(target, name, values ?? []);
    if (target !== undefined && !(target instanceof Unknown)) return undefined;
    if (values) return this.fileOf(name, values);
    if (name === "setups" || name === "teardowns") return this.steps[name === "setups" ? "setup" : "teardown"];
    if (name === "projectDir" && /^(project)?$/.test(target?.name ?? "")) return new File(this.folder);
    return name === "rootDir" ? new File(this.repository) : FACTS.get(name);
  }

  whenRuns(name: string): "now" | "last" | undefined {
    return /(^|\.)(doFirst|afterEvaluate)$/.test(name) ? "last" : RUNS_ONCE.test(name) ? "now" : undefined;
  }

  called(call: Call): void {
    this.calls.push(call);
  }

  lost(map: Map<string, Value>, key: string | undefined, line: number): void {
    for (const role of ["setup", "teardown"] as const)
      if (map === this.steps[role] && !this.losses[role].has(key)) this.losses[role].set(key, line);
  }

  /** The project `:a:b` is the folder a/b of the repository. */
  private fileOf(name: string, values: readonly Value[]): Value | undefined {
    const parts = values.flatMap((value) => textOf(value) ?? []);
    if (parts.length === 0 || parts.length < values.length) return undefined;
    if (name === "file" || name === "File") return new File(path.resolve(this.folder, ...parts));
    const base = { project: "", xpackProject: "x-pack" }[name as string];
    return typeof base === "string"
      ? new File(path.join(this.repository, base, ...parts.join().split(":")))
      : undefined;
  }

  private ofFile(file: File, name: string, values: readonly Value[]): Value | undefined {
    const [first] = values;
    if (name === "file" && typeof first === "string") return new File(path.resolve(file.path, first));
    if (name === "projectDir") return file;
    if (!/^(text|getText|readLines|eachLine)$/.test(name) || !isFileIn(this.repository, file.path)) return undefined;
    const text = collecting([], () => readFile(file.path, file.path).text);
    return text === undefined || /text$/i.test(name) ? text : callMethod(text, name, values);
  }
}

/** A link may not lead out, and a checkout keeps its access token in `.git`. */
export function isFileIn(repository: string, file: string): boolean {
  if (!fs.existsSync(file) || !fs.statSync(file).isFile()) return false;
  const real = fs.realpathSync(file);
  return isInside(fs.realpathSync(repository), real) && !real.split(path.sep).includes(".git");
}
