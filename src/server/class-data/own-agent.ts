import path from "node:path";
import { textOf } from "../file-tree.js";

const AGENT = /^-javaagent:(agent\/[^=]+\.jar)$/;
const MANIFEST = "META-INF/MANIFEST.MF";

/** Java 17 crashes when an agent looks at an archived class. This is the first version that was seen to work. */
const SAFE_SINCE_JAVA = 25;

/**
 * OpenSearch 3 has its sandbox in an agent. An archive is made without the agent, but fits only if it is made with the
 * module and the boot class path that the agent adds. `flags` are the distribution's own.
 */
export async function withAgentAsBootPath(flags: readonly string[], home: string, java: number): Promise<string[]> {
  const replaced = flags.map((flag) => {
    const agent = AGENT.exec(flag)?.[1];
    return agent === undefined || java < SAFE_SINCE_JAVA ? flag : flagsAddedBy(agent, home);
  });
  return (await Promise.all(replaced)).flat();
}

async function flagsAddedBy(agent: string, home: string): Promise<string[]> {
  // Loaded only now, so that a server with no agent does not wait for it.
  const { readZip } = await import("../download/zip.js");
  const files = readZip(path.join(home, agent), "The server cannot start without it.", (name) => name === MANIFEST);
  // A long line of a manifest goes on after a line break and a space.
  const manifest = textOf(files.get(MANIFEST)).replace(/\r?\n /g, "");
  const jars = /^Boot-Class-Path:(.*)/m.exec(manifest)?.[1]?.match(/\S+/g) ?? [];
  const paths = jars.map((jar) => path.posix.join(path.posix.dirname(agent), jar));
  return ["--add-modules=java.instrument", `-Xbootclasspath/a:${paths.join(path.delimiter)}`];
}
