import path from "node:path";
import type { SecurityConfig } from "../../config/config.js";
import type { Call } from "../groovy/run.js";
import { textOf, type Value } from "../groovy/values.js";
import { isFileIn, type LeftOut } from "./stand-in.js";

export interface ConfigFile {
  /** Within the server's config folder. */
  readonly name: string;
  /** Absolute. */
  readonly from: string;
}

export interface TestCluster {
  readonly settings: Map<string, string>;
  readonly systemProperties: Map<string, string>;
  readonly configFiles: ConfigFile[];
  nodes?: number;
  security?: SecurityConfig;
  readonly leftOut: LeftOut[];
}

/** A server that docs-test starts has its own addresses and folders. */
const OWN_SETTING =
  /^(?:path\.(?:data|home|logs|repo)$|discovery\.|(?:network|http|transport)\.(?:\w+_)?(?:host|port)$)/;
const SECURITY = "xpack.security.enabled";
/** What Gradle's `user` has unless it says otherwise. */
const DEFAULT_USER = { username: "test_user", password: "x-pack-test-password" };

/** What the `testClusters` or `integTestCluster` blocks of a build script ask for. `folder` holds the script. */
export function testCluster(all: readonly Call[], folder: string, repository: string): TestCluster {
  const cluster: TestCluster = { settings: new Map(), systemProperties: new Map(), configFiles: [], leftOut: [] };
  const calls = all.filter(isAboutCluster).map((call) => ({ ...call, name: call.name.replace(/.*\./, "") }));
  const settingOf = ({ name, values }: Call): string => (name === "setting" && textOf(values[0])) || "";
  const security = calls.findLast((call) => settingOf(call) === SECURITY && !call.isUncertain);
  if (textOf(security?.values[1]) === "true") cluster.security = {};
  const sourceOf = ({ values }: Call): string | undefined =>
    textOf(values[1]) && path.resolve(folder, textOf(values[1]) ?? "");
  const lacksFiles = calls.some(
    (call) => call.name === "extraConfigFile" && !isFileIn(repository, sourceOf(call) ?? ""),
  );
  const whyNot = (call: Call): string | undefined => {
    const { name, values } = call;
    const [key, value] = values.map(textOf);
    if (name === "plugin" || name === "module") return 'name the plugins that the pages need under "cluster.plugins"';
    if (call.isUncertain) return "it depends on a condition or a loop that only Gradle can decide";
    if (OWN_SETTING.test(settingOf(call))) return "docs-test gives its server addresses and folders of its own";
    // A server does not start with a realm whose files are missing.
    if (lacksFiles && /\.realms\.(?!file\.|native\.)/.test(key ?? "")) return "a file that a realm may need is missing";
    if (/^(keystore|keystorePassword|user)$/.test(name)) return addSecurity(cluster, name, values);
    if (/^(numNodes|numberOfNodes)$/.test(name) && typeof values[0] === "number") {
      cluster.nodes = values[0];
      return undefined;
    }
    if (!/^(setting|systemProperty|extraConfigFile)$/.test(name)) return "init does not carry this over";
    if (key === undefined || value === undefined) return "only Gradle can compute its value";
    if (name === "extraConfigFile")
      return addFile(cluster, { name: key, from: sourceOf(call) ?? "" }, folder, repository);
    if (name === "systemProperty") cluster.systemProperties.set(key, value);
    else if (key !== SECURITY) cluster.settings.set(key, value);
    return undefined;
  };
  for (const call of calls) {
    const reason = whyNot(call);
    const subject = call.name === "keystorePassword" ? undefined : textOf(call.values[0]);
    if (reason)
      cluster.leftOut.push({ line: call.line, message: `${call.name}${subject ? ` "${subject}"` : ""}: ${reason}` });
  }
  return cluster;
}

/** A call that only opens a block, or asks something of another object, says nothing of the cluster. */
function isAboutCluster({ name, within, values }: Call): boolean {
  const isCluster = (text: string): boolean => /\b(testClusters|integTestCluster)\b(?!\.matching$)/.test(text);
  if (values.length === 1 && typeof values[0] === "function") return false;
  return isCluster(name) || (within.some(isCluster) && !name.includes("."));
}

function addSecurity(cluster: TestCluster, name: string, [first, second]: readonly Value[]): string | undefined {
  const { security } = cluster;
  if (!security) return "the server has no security, and so no users and no keystore";
  const [key, value] = [textOf(first), textOf(second)];
  if (name === "user" && first instanceof Map) {
    if (security.username) return "docs-test signs in as one user. Make others in a setup";
    const username = textOf(first.get("username")) ?? DEFAULT_USER.username;
    cluster.security = { ...security, username, password: textOf(first.get("password")) ?? DEFAULT_USER.password };
  } else if (name === "keystorePassword" && key) cluster.security = { ...security, keystorePassword: key };
  else if (key && typeof second === "string" && value)
    cluster.security = { ...security, keystore: { ...security.keystore, [key]: value } };
  else return "only Gradle can compute its value";
  return undefined;
}

function addFile(
  { configFiles }: TestCluster,
  file: ConfigFile,
  folder: string,
  repository: string,
): string | undefined {
  if (path.isAbsolute(file.name) || path.normalize(file.name).startsWith(".."))
    return "it would land outside the config folder";
  if (!isFileIn(repository, file.from)) return `${path.relative(folder, file.from)} is not a file of this repository`;
  configFiles.push(file);
  return undefined;
}
