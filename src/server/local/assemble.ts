import fs from "node:fs";
import path from "node:path";
import type { ServerName } from "../../api/product.js";
import { titleOf } from "../../api/product.js";
import { ClusterError } from "../../errors.js";
import { type Artifact, BROKEN_DOWNLOAD, coordinatesOf, fetchArtifacts, type MavenContext } from "../download/maven.js";
import { readZip, withoutTopFolder } from "../download/zip.js";
import { type FileContent, namesIn, textFile, writeTree } from "../file-tree.js";
import { artifactOf, classNamesOf, descriptorOf, type Module, modulesOf, policyOf } from "./modules.js";

/** Lays out a server in `home`: the core that the product publishes for its own tests, and each module to be had. */
export async function assemble(server: ServerName, home: string, context: MavenContext): Promise<void> {
  const { product, version } = server;
  const core: Artifact = { group: `org.${product}.distribution.integ-test-zip`, name: product, version, type: "zip" };

  context.observer.progress(`Downloading ${titleOf(server)} with Maven`);
  const zip = (await fetchArtifacts([core], context))[0]?.[0];
  if (zip === undefined) {
    throw new ClusterError(
      `Maven has no ${titleOf(server)} (${coordinatesOf(core)}). Check the version, or use a container or \`home:\`.`,
    );
  }
  writeTree(home, withoutTopFolder(readZip(zip, BROKEN_DOWNLOAD)));

  const shipped = namesIn(path.join(home, "modules"));
  const wanted = modulesOf(server).flatMap((module) => {
    const artifact = artifactOf(module, server);
    return artifact && !shipped.includes(module.name) ? [{ module, artifact }] : [];
  });
  if (wanted.length === 0) return;

  context.observer.progress(`Downloading the modules of ${titleOf(server)}`);
  const artifacts = wanted.flatMap(({ module, artifact }) => (module.data ? [artifact, module.data] : [artifact]));
  const fetched = await fetchArtifacts(artifacts, context);
  const filesOf = (artifact: Artifact): readonly string[] | undefined => fetched[artifacts.indexOf(artifact)];
  const extendingLast = wanted.toSorted((a, b) => Number("extends" in a.module) - Number("extends" in b.module));
  for (const { module, artifact } of extendingLast) {
    const jars = filesOf(artifact);
    const data = module.data ? filesOf(module.data) : [];
    if (jars && data) addModule(module, { jars, data }, server, home);
  }
}

interface ModuleFiles {
  /** Its own comes first. */
  readonly jars: readonly string[];
  readonly data: readonly string[];
}

/** A module is left out if it would keep the server from starting. */
function addModule(module: Module, { jars, data }: ModuleFiles, server: ServerName, home: string): void {
  const parent = module.extends === undefined ? [] : namesIn(path.join(home, "modules", module.extends));
  if (module.extends !== undefined && parent.length === 0) return;
  const className = classNamesOf(module, server).find((name) => holdsClass(jars[0] ?? "", name));
  if (className === undefined) return;

  // The server refuses a class that it can already reach.
  const provided = new Set([...namesIn(path.join(home, "lib")), ...parent].map(libraryName));
  const files = new Map<string, FileContent>();
  for (const jar of jars.filter((file) => !provided.has(libraryName(path.basename(file))))) {
    readZip(jar, BROKEN_DOWNLOAD, () => false);
    files.set(path.basename(jar), { bytes: fs.readFileSync(jar) });
  }
  for (const jar of data) {
    for (const [name, file] of readZip(jar, BROKEN_DOWNLOAD, (entry) => !entry.includes("/"))) files.set(name, file);
  }
  files.set("plugin-descriptor.properties", textFile(descriptorOf(module, className, server)));
  const policy = policyOf(module, server);
  if (policy) files.set("plugin-security.policy", textFile(policy));
  writeTree(path.join(home, "modules", module.name), files);
}

function holdsClass(jar: string, className: string): boolean {
  const entry = `${className.replaceAll(".", "/")}.class`;
  return readZip(jar, BROKEN_DOWNLOAD, (name) => name === entry).size > 0;
}

function libraryName(jar: string): string {
  return jar.replace(/-\d.*\.jar$/, "");
}
