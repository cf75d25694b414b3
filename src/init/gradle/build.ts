import fs from "node:fs";
import path from "node:path";
import { collecting, type Problem } from "../../text/problem.js";
import { nameWithin, readDocsFile } from "../../text/read-file.js";
import { parseScript } from "../groovy/parse.js";
import { type Call, runScript } from "../groovy/run.js";
import { tokensOf } from "../groovy/tokens.js";
import { BUILD_SCRIPT, GradleStandIn, type LeftOut, type Role } from "./stand-in.js";
import { type TestCluster, testCluster } from "./test-cluster.js";

/** What a build with Elasticsearch's docs-test plugin says, as far as that shows without Gradle. */
export interface DocsBuild {
  readonly steps: Readonly<Record<Role, ReadonlyMap<string, string>>>;
  readonly cluster: Omit<TestCluster, "leftOut">;
  /** The name that the script gives its test cluster, if it gives one. */
  readonly clusterName?: string;
  /** The test class that defines the cluster, where the script does not. */
  readonly clusterClass?: string;
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly allowUnconverted: readonly string[];
  readonly leftOut: readonly LeftOut[];
}

const FILE_NAME = /^[\w-][\w.-]*$/;
const CLUSTER_NAME =
  /\btestClusters\W+(?:matching\W+it\.name\W+(?:equals\W+)?|named\W+)?(?!configureEach|all\b|matching)(\w+)/;

/** Undefined unless `folder` has such a build. */
export function readDocsBuild(folder: string, repository: string): DocsBuild | undefined {
  const file = path.join(folder, BUILD_SCRIPT);
  if (!fs.existsSync(file)) return undefined;
  const problems: Problem[] = [];
  const script = collecting(problems, () => readDocsFile(folder, file).text);
  if (script !== undefined && !/\bbuildRestTests\b|(elastic|open)search\.docs-test/.test(script)) return undefined;
  const ran = new GradleStandIn(folder, repository);
  collecting(problems, () => runScript(parseScript(tokensOf(script ?? "", BUILD_SCRIPT)), ran));
  // A script that was cut short may have left any setup half made.
  const gradle = problems.length === 0 ? ran : new GradleStandIn(folder, repository);
  const leftOut = problems.map(
    ({ line, message }): LeftOut => ({ line, message: `all of it, since it cannot be read: ${message}` }),
  );
  const { calls } = gradle;
  const inTree = calls.filter(({ within }) =>
    within.some((name, index) => /^docs/.test(name) && /\bfileTree$/.test(within[index + 1] ?? "")),
  );
  const cluster = testCluster(calls, folder, repository);
  for (const { name, values, line } of calls) {
    if (name === "apply" && values.some((value) => value instanceof Map && value.has("from")))
      leftOut.push({ line, message: "the script that this line applies: init reads no other" });
    if (/\bdefaultSubstitutions\b/.test(name))
      leftOut.push({ line, message: 'defaultSubstitutions: give their values under "substitutions"' });
  }
  return {
    include: listed(inTree, "include", leftOut),
    exclude: listed(inTree, "exclude", leftOut).filter((glob) => glob !== BUILD_SCRIPT),
    allowUnconverted: listed(calls, "expectedUnconvertedCandidates", leftOut),
    steps: { setup: namedSteps(gradle, "setup", leftOut), teardown: namedSteps(gradle, "teardown", leftOut) },
    cluster,
    clusterName: CLUSTER_NAME.exec(script ?? "")?.[1] ?? /\b(yamlRestTest|integTest)\b/.exec(script ?? "")?.[1],
    clusterClass: clusterClassIn(folder),
    leftOut: [...leftOut, ...cluster.leftOut],
  };
}

/** One that anything unknown has a part in is left out whole. */
function namedSteps({ steps, losses }: GradleStandIn, role: Role, leftOut: LeftOut[]): Map<string, string> {
  const known = new Map<string, string>();
  for (const [name, text] of steps[role]) {
    const reason = FILE_NAME.test(name)
      ? "a part of it needs Gradle, or a file that is not there"
      : "its name cannot be a file's";
    if (typeof text === "string" && FILE_NAME.test(name)) known.set(name, text);
    else leftOut.push({ line: losses[role].get(name) ?? 1, message: `the ${role} "${name}": ${reason}` });
  }
  const line = losses[role].get(undefined);
  const message = `${role}s with computed names. If this code extends one that was written, that file is incomplete`;
  if (line !== undefined) leftOut.push({ line, message });
  return known;
}

/** The strings that calls give to the property or method `name`. */
function listed(calls: readonly Call[], name: string, leftOut: LeftOut[]): string[] {
  return calls
    .filter((call) => call.name.split(".").includes(name))
    .flatMap(({ values, isUncertain, line }) => {
      const strings = values.flat().filter((value) => typeof value === "string");
      if (!isUncertain && strings.length === values.flat().length) return strings;
      const reason = isUncertain ? "it depends on a condition or a loop" : "it is computed";
      leftOut.push({ line, message: `${name}${strings.length === 1 ? ` "${strings[0]}"` : ""}: ${reason}` });
      return [];
    });
}

/** From 9.x, the cluster is a rule of the class that runs the tests. */
function clusterClassIn(folder: string): string | undefined {
  const sources = path.join(folder, "src");
  if (!fs.statSync(sources, { throwIfNoEntry: false })?.isDirectory()) return undefined;
  const found = fs
    .readdirSync(sources, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.(java|groovy)$/.test(name))
    .sort()
    .map((name) => path.join(sources, name))
    .find((file) =>
      /\bElasticsearchCluster\s*\.\s*local\b/.test(collecting([], () => readDocsFile(folder, file).text) ?? ""),
    );
  return found && nameWithin(folder, found);
}
