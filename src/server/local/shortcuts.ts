import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { zipSync } from "fflate";
import { hasFeaturesOf } from "../../api/version.js";
import { readZip } from "../download/zip.js";
import { type FileContent, type FileTree, namesIn, readTree, textFile, textOf } from "../file-tree.js";
import { runToEnd, type Supervision } from "../process/run-to-end.js";
import { withConstant, withEmptyMethod } from "./class-file.js";
import type { Installation } from "./installation.js";
import { QUICK_MAIN, quickMainSource, SHARED_LOOKUPS, sharedLookupsSource } from "./java-sources.js";
import { type Jdk, javacCommand } from "./jdk.js";
import { SHORTCUTS } from "./node-command.js";

interface Skipped {
  /** Under the product's package. */
  readonly className: string;
  readonly method: string;
  readonly before?: string;
}

/** Work whose result no request can see, in a node that is never started twice. */
const SKIPPED: readonly Skipped[] = [
  // Reads the index of every jar again for each module. It would also refuse the classes that shadow the server's.
  { className: "bootstrap/JarHell", method: "checkJarHell" },
  // A Lucene commit for each change of the cluster state, which only a restart would read.
  { className: "gateway/PersistedClusterStateService$Writer", method: "writeIncrementalStateAndCommit" },
  // Inflates the server's whole jar to find log layouts that the console does not use.
  { className: "common/logging/LogConfigurator", method: "loadLog4jPlugins" },
  // Each sets up every logger again, several times for each new index. Later versions need the field that they set.
  { className: "index/SearchSlowLog", method: "setLevel", before: "7.7" },
  { className: "index/IndexingSlowLog", method: "setLevel", before: "7.7" },
];

/**
 * The server grants this itself, but in a list with an entry for every jar, which it searches on each file access.
 * The policy file is asked first. From 7.10 on the server has such a short cut of its own.
 */
const DATA_GRANT = `
grant {
  permission java.io.FilePermission "\${docs-test.data}\${/}-", "read,readlink,write,delete";
};
`;

/** Jars to lay over the server's home. What a version does not have is left as it is. */
export async function shortcutsFor(installation: Installation, jdk: Jdk, supervision: Supervision): Promise<FileTree> {
  const compile = (name: string, source: string): Promise<FileTree> =>
    compiled({ name, source }, installation, jdk, supervision);
  const main = await compile(QUICK_MAIN, quickMainSource(installation.server.product));
  const files = new Map([[SHORTCUTS, jarOf([...main, ...shadowingFiles(installation)])]]);

  const painless = namesIn(path.join(installation.home, "modules", "lang-painless"))
    .map((name) => `modules/lang-painless/${name}`)
    .find((name) => /\/lang-painless-[^/]*\.jar$/.test(name));
  if (painless === undefined) return files;
  const classes = new Map(readZip(path.join(installation.home, painless), `Delete ${installation.home}.`));
  const prefix = `org/${installation.server.product}/painless`;
  const engine = classes.get(`${prefix}/PainlessScriptEngine.class`);
  const call = `(Ljava/util/List;)L${prefix}/lookup/PainlessLookup;`;
  if (!engine || ![call, "buildFromWhitelists"].every((text) => Buffer.from(engine.bytes).includes(text))) return files;

  const bytes = withConstant(
    engine.bytes,
    `${prefix}/lookup/PainlessLookupBuilder`,
    `${prefix}/lookup/${SHARED_LOOKUPS}`,
  );
  classes.set(`${prefix}/PainlessScriptEngine.class`, { bytes });
  const lookups = await compile(SHARED_LOOKUPS, sharedLookupsSource(installation.server.product));
  return files.set(painless, jarOf([...classes, ...lookups]));
}

/** Changed copies of the server's own classes and policy, for the front of the class path. */
function shadowingFiles({ home, server }: Installation): FileTree {
  const prefix = `org/${server.product}`;
  const policy = `${prefix}/bootstrap/security.policy`;
  const skipped = SKIPPED.filter(({ before }) => before === undefined || !hasFeaturesOf(server, before));
  const methods = new Map(skipped.map(({ className, method }) => [`${prefix}/${className}.class`, method]));
  const wanted = (name: string): boolean => methods.has(name) || (name === policy && !hasFeaturesOf(server, "7.10"));

  const files = new Map<string, FileContent>();
  for (const jar of namesIn(path.join(home, "lib")).filter((name) => name.startsWith(`${server.product}-`))) {
    for (const [name, file] of readZip(path.join(home, "lib", jar), `Delete ${home}.`, wanted)) {
      const method = methods.get(name);
      const bytes = method === undefined ? undefined : withEmptyMethod(file.bytes, method);
      if (bytes) files.set(name, { bytes });
      if (name === policy) files.set(name, textFile(textOf(file) + DATA_GRANT));
    }
  }
  return files;
}

async function compiled(
  { name, source }: { readonly name: string; readonly source: string },
  { home }: Installation,
  jdk: Jdk,
  supervision: Supervision,
): Promise<FileTree> {
  const folder = supervision.watchdog.temporaryFolder(os.tmpdir());
  fs.writeFileSync(path.join(folder, `${name}.java`), source);
  const jars = ["lib", "modules/lang-painless"].flatMap((parent) =>
    namesIn(path.join(home, parent)).flatMap((file) => (file.endsWith(".jar") ? [path.join(parent, file)] : [])),
  );
  const quick = ["-J-XX:TieredStopAtLevel=1", "-J-XX:-UsePerfData", "-proc:none", "-nowarn"];
  const args = [...quick, "-cp", jars.join(path.delimiter), "-d", folder, path.join(folder, `${name}.java`)];
  const { ending, output } = await runToEnd(javacCommand(jdk.home), args, { cwd: home }, supervision);
  if (ending.code !== 0) throw new Error(`javac failed: ${ending.error?.message ?? output}`);
  return readTree(folder, (file) => file.endsWith(".class"));
}

function jarOf(files: readonly (readonly [string, FileContent])[]): FileContent {
  return { bytes: zipSync(Object.fromEntries(files.map(([name, { bytes }]) => [name, bytes])), { level: 0 }) };
}
