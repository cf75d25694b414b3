import path from "node:path";
import { fileURLToPath } from "node:url";

/** A class as the JVM's `class+load` log describes it. */
export interface LoadedClass {
  readonly name: string;
  /** The superclass, then the interfaces. `undefined` stands for one that the log does not have. */
  readonly parents: readonly (LoadedClass | undefined)[];
  /** `jdk` takes in the boot class path. A `module` may be a plugin: each has a class loader of its own. */
  readonly place: "jdk" | "lib" | "module" | "elsewhere";
  /** Relative to the server's home. */
  readonly jar?: string;
}

/** The JVM cannot read the longest lines that it writes. */
const LONGEST_LINE = 4000;

/** Reads a log of level `debug` with the decorator `tid`. Each class has two lines, and threads write in turn. */
export function loadedClasses(log: string, home: string, paths = path): LoadedClass[] {
  const classes: LoadedClass[] = [];
  const byAddress = new Map<string, LoadedClass>();
  const begun = new Map<string, { name: string; source: string }>();
  const jars = new Map<string, string | undefined>();
  for (const [, thread = "", line = ""] of log.matchAll(/^\[(\d+) *\] (.*?)\r?\n/gm)) {
    const [, name, source] = /^(\S+) source: (.*)/.exec(line) ?? [];
    if (name && source) begun.set(thread, { name: name.replaceAll(".", "/"), source });
    const [, address, parents = "", loader = ""] = /^ *klass: (\S+) super: (.*?) loader: (.*)/.exec(line) ?? [];
    const first = begun.get(thread);
    if (!address || !first) continue;
    begun.delete(thread);
    if (!jars.has(first.source)) jars.set(first.source, jarIn(home, first.source, paths));
    const jar = jars.get(first.source);
    const loaded: LoadedClass = {
      name: first.name,
      parents: (parents.match(/0x0*[1-9a-f]\w*/g) ?? []).map((parent) => byAddress.get(parent)),
      place: placeOf(first, loader, jar),
      jar,
    };
    byAddress.set(address, loaded);
    classes.push(loaded);
  }
  return classes;
}

function jarIn(home: string, source: string, paths: typeof path): string | undefined {
  if (!source.endsWith(".jar") || !source.startsWith("file:") || !URL.canParse(source)) return undefined;
  const jar = paths.relative(home, fileURLToPath(source, { windows: paths.sep !== "/" })).replaceAll(paths.sep, "/");
  return /^(lib|modules|plugins)\/\S+$/.test(jar) ? jar : undefined;
}

function placeOf({ name, source }: { name: string; source: string }, loader: string, jar?: string) {
  // The JVM makes these as it runs, and gives them an address for a name.
  if (/\/0x|\$\$Lambda/.test(name)) return "elsewhere";
  if (/^(jrt:|shared objects file)/.test(source)) return loader.includes("AppClassLoader") ? "elsewhere" : "jdk";
  if (loader.includes("'bootstrap'") && source.endsWith(".jar")) return "jdk";
  if (jar === undefined) return "elsewhere";
  return loader.includes("AppClassLoader") ? "lib" : "module";
}

/**
 * The input of `-Xshare:dump`: the JDK's classes and those in `jars`. A class of a module must name its parents, and
 * the JVM gives up on a list that lacks one, or has a name twice. `hints` is what `-XX:DumpLoadedClassList` wrote.
 */
export function classList(classes: readonly LoadedClass[], jars: ReadonlySet<string>, hints: string): string {
  const ids = new Map<LoadedClass | undefined, number>();
  const names = new Set<string>();
  const lines: string[] = [];
  for (const loaded of classes) {
    const { name, place, jar = "", parents } = loaded;
    if (names.has(name) || place === "elsewhere" || (place !== "jdk" && !jars.has(jar))) continue;
    if (!parents.every((parent) => ids.has(parent))) continue;
    const [superclass, ...interfaces] = parents.map((parent) => ids.get(parent));
    const implemented = interfaces.length > 0 ? ` interfaces: ${interfaces.join(" ")}` : "";
    const origin = place === "module" ? ` super: ${superclass}${implemented} source: ${jar}` : "";
    lines.push(`${name} id: ${ids.size}${origin}`);
    ids.set(loaded, ids.size);
    names.add(name);
  }
  // Only the JVM's own list has the lambdas. Its last line may be cut short.
  const lambdas = hints.match(/^@lambda-.*(?=\r?\n)/gm) ?? [];
  return `${[...lines, ...lambdas.filter((line) => line.length < LONGEST_LINE)].join("\n")}\n`;
}
