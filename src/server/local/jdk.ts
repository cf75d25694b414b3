import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Product, ServerName } from "../../api/product.js";
import { titleOf } from "../../api/product.js";
import { isAtLeast } from "../../api/version.js";
import { ClusterError } from "../../errors.js";
import { namesIn } from "../file-tree.js";

export interface Jdk {
  readonly home: string;
  readonly major: number;
}

interface JavaRange {
  readonly least: number;
  readonly most: number;
}

/** Newest first. Java 18 needs a flag for the security manager, and Java 24 has none. */
const RANGES: Readonly<Record<Product, readonly (JavaRange & { readonly since: string })[]>> = {
  elasticsearch: [
    { since: "9", least: 21, most: Infinity },
    { since: "8.18", least: 17, most: Infinity },
    { since: "8", least: 17, most: 23 },
    { since: "7.17", least: 8, most: 21 },
    { since: "0", least: 8, most: 17 },
  ],
  opensearch: [
    { since: "3", least: 21, most: Infinity },
    { since: "2.12", least: 11, most: 23 },
    { since: "2", least: 11, most: 17 },
    { since: "0", least: 8, most: 17 },
  ],
};

export function javaCommand(home: string): string {
  return path.join(home, "bin", process.platform === "win32" ? "java.exe" : "java");
}

/** A JDK that can run the server: `javaHome` if there is one, else the first that suits, starting with `bundled`. */
export function findJdk(server: ServerName, javaHome?: string, bundled: readonly string[] = []): Jdk {
  const ranges = RANGES[server.product];
  const { least, most } = ranges.find(({ since }) => isAtLeast(server.version, since)) ?? { least: 8, most: 17 };
  const needs = `${titleOf(server)} needs Java ${least} ${most === Infinity ? "or later" : `to ${most}`}`;

  if (javaHome !== undefined) {
    const jdk = jdkAt(javaHome);
    if (jdk && jdk.major >= least && jdk.major <= most) return jdk;
    const found = jdk ? `is Java ${jdk.major}` : "has no bin/java";
    throw new ClusterError(`${needs}, but cluster.javaHome (${javaHome}) ${found}. Correct it, or remove it.`);
  }
  const others = new Set<string>();
  for (const home of [...bundled, ...usualHomes()]) {
    const jdk = jdkAt(home);
    // A server's own JDK suits it, whatever the table says.
    if (jdk && (bundled.includes(home) || (jdk.major >= least && jdk.major <= most))) return jdk;
    if (jdk) others.add(`Java ${jdk.major} in ${jdk.home}`);
  }
  throw new ClusterError(
    `${needs}, and ${others.size > 0 ? `this machine has only ${[...others].join(", ")}` : "no Java was found"}. ` +
      "Install such a JDK and set JAVA_HOME or cluster.javaHome, or use a container.",
  );
}

function jdkAt(folder: string): Jdk | undefined {
  if (!fs.existsSync(javaCommand(folder))) return undefined;
  const home = path.dirname(path.dirname(fs.realpathSync(javaCommand(folder))));
  const release = path.join(home, "release");
  if (fs.existsSync(release)) return described(home, /^JAVA_VERSION="(.*)"/m, fs.readFileSync(release, "utf8"));
  // A shim, such as macOS's or a version manager's, has to be asked.
  const args = ["-XshowSettings:properties", "-XX:-UsePerfData", "-version"];
  const answer = spawnSync(javaCommand(folder), args, { encoding: "utf8", timeout: 10_000, windowsHide: true }).stderr;
  return described(/java\.home = (.*)/.exec(answer ?? "")?.[1]?.trim() ?? home, /java\.version = (.*)/, answer ?? "");
}

function described(home: string, version: RegExp, text: string): Jdk | undefined {
  const major = Number.parseInt(version.exec(text)?.[1]?.replace(/^1\./, "") ?? "", 10);
  return Number.isNaN(major) ? undefined : { home, major };
}

function usualHomes(): string[] {
  const { JAVA_HOME, PATH = "", ProgramFiles } = process.env;
  const vendors = ["Java", "Eclipse Adoptium", "Microsoft", "Amazon Corretto", "Zulu"];
  const parents = [
    "/usr/lib/jvm",
    "/usr/java",
    "/Library/Java/JavaVirtualMachines",
    ...["Library/Java/JavaVirtualMachines", ".sdkman/candidates/java", ".jdks", ".gradle/jdks"].map((folder) =>
      path.join(os.homedir(), folder),
    ),
    ...(ProgramFiles ? vendors.map((vendor) => path.join(ProgramFiles, vendor)) : []),
  ];
  const installed = parents.flatMap((parent) => namesIn(parent).map((name) => path.join(parent, name)));
  const brewed = ["/opt/homebrew/opt", "/usr/local/opt"].flatMap((parent) =>
    namesIn(parent).flatMap((name) => (/^openjdk/.test(name) ? [path.join(parent, name, "libexec/openjdk.jdk")] : [])),
  );
  return [
    ...(JAVA_HOME ? [JAVA_HOME] : []),
    ...PATH.split(path.delimiter).flatMap((folder) => (path.isAbsolute(folder) ? [path.dirname(folder)] : [])),
    // GitHub's runners name their JDKs like JAVA_HOME_17_X64.
    ...Object.entries(process.env).flatMap(([name, home]) => (/^JAVA_HOME_\d/.test(name) && home ? [home] : [])),
    ...[...installed, ...brewed].flatMap((home) => [home, path.join(home, "Contents", "Home")]),
  ];
}
