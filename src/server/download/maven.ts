import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { create } from "xmlbuilder2";
import { ClusterError, codeOf } from "../../errors.js";
import { runToEnd } from "../process/run-to-end.js";
import type { Watchdog } from "../process/watchdog.js";
import type { Waiting } from "./cache-entry.js";

export interface Artifact {
  readonly group: string;
  readonly name: string;
  readonly version: string;
  readonly type: string;
  readonly classifier?: string;
  /** Also fetch what it needs at run time, apart from the server itself. */
  readonly withDependencies?: boolean;
}

export interface MavenContext extends Waiting {
  readonly watchdog: Watchdog;
  /** The JDK to run Maven with, where the environment names none. */
  readonly javaHome?: string;
}

/** Old enough for Maven 3.2 and Java 8. */
const GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:build-classpath";
const RESULT = "files.txt";
const NOT_THERE = /Could not find artifact|was not found in|Failure to find/;
const NOT_REACHED = /Could not transfer|failed to transfer|offline mode|Checksum validation failed/i;
export const BROKEN_DOWNLOAD = "The download is broken: delete that file and run again.";

/**
 * Gives each artifact's files in Maven's local repository, or `undefined` where the repositories answer that they do
 * not have it. Any other failure rejects, so a bad connection is never taken for absence.
 */
export async function fetchArtifacts(
  artifacts: readonly Artifact[],
  context: MavenContext,
): Promise<(readonly string[] | undefined)[]> {
  const folder = context.watchdog.temporaryFolder(os.tmpdir());
  // One project for each artifact, so that one run of Maven can fail for some and succeed for the others.
  const projects = artifacts.map((artifact, index) => ({ id: `artifact-${index}`, artifact }));
  writePom(folder, "all", { modules: { module: projects.map(({ id }) => id) } });
  for (const { id, artifact } of projects) {
    writePom(path.join(folder, id), id, { dependencies: { dependency: dependencyOn(artifact) } });
  }

  const output = await runMaven(folder, context);
  const errors = output.split(/\r?\n/).filter((line) => line.startsWith("[ERROR]"));
  return projects.map(({ id, artifact }) => {
    const result = path.join(folder, id, RESULT);
    if (fs.existsSync(result)) return fs.readFileSync(result, "utf8").trim().split(path.delimiter).map(verified);
    const reason = reasonFor(id, errors);
    if (NOT_THERE.test(reason) && !NOT_REACHED.test(reason)) return undefined;
    throw downloadFailure(artifact, reason || errors[0] || output.trim().slice(-1000));
  });
}

export function coordinatesOf({ group, name, version }: Artifact): string {
  return `${group}:${name}:${version}`;
}

function dependencyOn({ group, name, version, type, classifier, withDependencies }: Artifact): object {
  const exclusion = withDependencies
    ? ["elasticsearch", "opensearch"].map((product) => ({ groupId: `org.${product}`, artifactId: product }))
    : { groupId: "*", artifactId: "*" };
  return { groupId: group, artifactId: name, version, type, classifier, exclusions: { exclusion } };
}

function writePom(folder: string, artifactId: string, content: object): void {
  const project = { modelVersion: "4.0.0", groupId: "docs-test", artifactId, version: "0", packaging: "pom" };
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, "pom.xml"), create({ project: { ...project, ...content } }).end());
  // Maven takes options from the nearest .mvn folder above, and anyone can make one in the temporary folder.
  fs.mkdirSync(path.join(folder, ".mvn"));
}

async function runMaven(folder: string, { watchdog, signal, javaHome }: MavenContext): Promise<string> {
  // Not --strict-checksums: some mirrors have none, and whether that is allowed is for the user's settings to say.
  const args = ["--batch-mode", "--quiet", "--fail-at-end", "--update-snapshots", GOAL];
  const { ending, output } = await runToEnd(
    "mvn",
    [...args, "-DincludeScope=runtime", `-Dmdep.outputFile=${RESULT}`, "-DoutputEncoding=UTF-8"],
    // On Windows `mvn` is a batch file, which only a shell can start.
    {
      cwd: folder,
      shell: process.platform === "win32",
      env: { ...process.env, JAVA_HOME: process.env.JAVA_HOME || javaHome },
    },
    { watchdog, signal },
  );
  if (codeOf(ending.error) === "ENOENT" || /'mvn' is not recognized/.test(output)) {
    throw new ClusterError(
      "There is no `mvn` on the PATH. Install Maven, or do without it: use a container or `home:` for the server, " +
        "and zip files for plugins.",
    );
  }
  return stripVTControlCharacters(ending.error?.message ?? output);
}

/** Maven 3.8 gives a project's failure one line, and later versions several. */
function reasonFor(project: string, errors: readonly string[]): string {
  const start = errors.findIndex((line) => line.includes(`on project ${project}:`));
  const end = errors.findIndex((line, index) => index >= start && line.includes("[Help "));
  return start < 0 ? "" : errors.slice(start, Math.max(start, end) + 1).join("\n");
}

function downloadFailure(artifact: Artifact, reason: string): ClusterError {
  const advice = /No space left|not enough space/i.test(reason)
    ? "The disk is full: free some space and run again."
    : "Check the network, and the mirror and proxy in Maven's settings.xml, then run again.";
  const withoutPasswords = reason.replaceAll(/\/\/[^/\s]*@/g, "//");
  return new ClusterError(`Maven could not download ${coordinatesOf(artifact)}. ${advice}\n${withoutPasswords}`);
}

/** By default Maven only warns of a wrong checksum, and only as the file arrives. */
function verified(file: string): string {
  const checksum = fs.existsSync(`${file}.sha1`) ? fs.readFileSync(`${file}.sha1`, "utf8") : "";
  const expected = /\b[0-9a-f]{40}\b/.exec(checksum.toLowerCase())?.[0];
  if (expected === undefined || createHash("sha1").update(fs.readFileSync(file)).digest("hex") === expected)
    return file;
  throw new ClusterError(`${file} does not match its checksum. ${BROKEN_DOWNLOAD}`);
}
