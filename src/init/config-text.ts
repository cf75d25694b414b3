import { stringify } from "yaml";
import { isAtLeast } from "../api/version.js";
import { VOLATILE_PATHS } from "../api/volatile.js";
import type { DocsBuild } from "./gradle/build.js";
import type { ServerChoice } from "./server.js";

export interface Choices {
  readonly infer: boolean;
  /** No page has a test. */
  readonly suitesOnly: boolean;
  readonly suites: readonly string[];
  readonly apiSpec?: string;
  readonly server: ServerChoice;
  readonly service?: { readonly port?: number };
  readonly configDir?: string;
  readonly build?: DocsBuild;
}

/** A `docs-test.yml` that holds only what differs from the defaults, each with its reason. */
export function configText(choices: Choices): string {
  const { infer, suitesOnly, suites, apiSpec, service, build } = choices;
  const allowUnconverted = entry(
    "allowUnconverted",
    build?.allowUnconverted,
    "Pages that may hold blocks which do not say whether they are tests.",
  );
  return [
    "# The configuration of docs-test. Paths are relative to this file.\n",
    suitesOnly ? "# No page here has a test.\ninclude: []\n" : entry("include", build?.include, "The pages."),
    entry("exclude", build?.exclude, "Files to leave out."),
    entry("suites", suites, "YAML REST test files."),
    entry("apiSpec", apiSpec, "Spec files that add to the built-in API names."),
    ...(infer
      ? [
          entry(
            "infer",
            true,
            "The pages have no directives: a block that opens with a request is a test, and the next JSON block its result.",
          ),
          entry("isolation", "page", "The examples of a page run in order and share their data."),
          entry("match", "subset", "A result may leave keys out."),
          service ? SERVICE_HINTS : volatileEntry(),
        ]
      : []),
    entry(
      "strict",
      build || suitesOnly ? undefined : true,
      "A pass that proves little, such as a bulk whose items failed, is a failure.",
    ),
    service ? serviceSection(service.port) : clusterSection(choices),
    section("lint", allowUnconverted),
  ]
    .filter((paragraph) => paragraph !== "")
    .join("\n");
}

function clusterSection({ server, configDir, build }: Choices): string {
  const version = server.statedIn
    ? `The version is from ${server.statedIn}.`
    : "Set the version that the docs describe.";
  const entries = [
    entry("server", `${server.product}:${server.version}`, `The server to start. ${version}`),
    entry("distribution", "full", "Without Docker too, it has all that the official image has."),
    entry("nodes", build?.cluster.nodes),
    entry("security", build?.cluster.security && { ...build.cluster.security }, "docs-test signs in as this user.") ||
      entry("security", build?.cluster.security && true),
    entry("configDir", configDir, "Copied into the server's config folder."),
    entry(
      "settings",
      build && typed(new Map([...impliedSettings(build, server), ...build.cluster.settings])),
      "The first two are what Gradle gives every test cluster.",
    ),
    entry("systemProperties", typed(build?.cluster.systemProperties)),
  ];
  return section("cluster", entries.join(""));
}

/** Gradle names a cluster after the task that runs the tests. */
function impliedSettings({ clusterName }: DocsBuild, { product, version }: ServerChoice): [string, string][] {
  const task = product === "elasticsearch" && isAtLeast(version, "7.17") ? "yamlRestTest" : "integTest";
  return [
    ["cluster.name", clusterName ?? task],
    ["node.attr.testattr", "test"],
  ];
}

const SERVICE_HINTS = `# If the results are only illustrations, write "match: shape" above.
# volatile: [id, "**.created_at"]   # values that change from run to run
# hosts: [api.example.com]          # what the pages call this server, beside localhost
# headers: { Authorization: "Bearer \${API_TOKEN}" }
`;

function serviceSection(port = 8080): string {
  return `service:
  # FILL IN: the command that starts your server. {port} is a free port, and {dir} a fresh folder.
  command: [YOUR-SERVER, --port, "{port}", --data, "{dir}"]
  # A path that answers 2xx once it is up.
  # ready: /health
  # Or, instead of command, a container:
  # image: your/server:latest
  # port: ${port}
  # Or a server that is running. Only reads are sent to it.
  # url: http://localhost:${port}
`;
}

function entry(key: string, value: string | number | boolean | object | undefined, comment?: string): string {
  if (value === undefined || (typeof value === "object" && Object.keys(value).length === 0)) return "";
  return `${comment ? `# ${comment}\n` : ""}${stringify({ [key]: value }, { lineWidth: 0 })}`;
}

function volatileEntry(): string {
  const groups = Object.entries(VOLATILE_PATHS).map(([kind, paths]) => `# ${kind}\n${stringify(paths)}`);
  const comment =
    "# Values that are not compared. A path starts at the response's root.\n# * is any text in one key, ** is any depth, and ! makes an exception.";
  return `${comment}\n${section("volatile", groups.join(""))}`;
}

function section(key: string, entries: string): string {
  return entries && `${key}:\n${entries.replace(/^(?=.)/gm, "  ")}`;
}

/** Gradle writes a value into the server's YAML as it is, so there `[ "a" ]` is a list. */
function typed(pairs: ReadonlyMap<string, string> = new Map()): Record<string, unknown> {
  const isJson = (text: string): boolean =>
    /^(true|false|\[\s*"[^"\\\p{Cc}]*"(\s*,\s*"[^"\\\p{Cc}]*")*\s*\])$/u.test(text);
  return Object.fromEntries(Array.from(pairs, ([key, text]) => [key, isJson(text) ? JSON.parse(text) : text]));
}
