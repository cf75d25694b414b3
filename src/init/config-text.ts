import { stringify } from "yaml";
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
  readonly configDir?: string;
  readonly build?: DocsBuild;
}

/** A `docs-test.yml` that holds only what differs from the defaults, each with its reason. */
export function configText({ infer, suitesOnly, suites, apiSpec, server, configDir, build }: Choices): string {
  const version = server.statedIn
    ? `The version is from ${server.statedIn}.`
    : "Set the version that the docs describe.";
  const cluster = [
    entry("server", server.name, `The server to start. ${version}`),
    entry("configDir", configDir, "Copied into the server's config folder."),
    entry("settings", typed(build?.cluster.settings)),
    entry("systemProperties", typed(build?.cluster.systemProperties)),
  ];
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
          volatileEntry(),
        ]
      : []),
    section("cluster", cluster.join("")),
    section("lint", allowUnconverted),
  ]
    .filter((paragraph) => paragraph !== "")
    .join("\n");
}

function entry(key: string, value: string | boolean | object | undefined, comment?: string): string {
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
