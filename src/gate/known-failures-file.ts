import fs from "node:fs";
import { readYamlFile } from "../config/config-file.js";
import { messageOf, UsageError } from "../errors.js";
import { YamlReader } from "../plan/yaml-reader.js";
import { collecting, compareText, ProblemError } from "../text/problem.js";
import { readFile } from "../text/read-file.js";

interface Entry {
  readonly page: string;
  /** For people. */
  readonly about: string;
}

/** A test that is known to fail, with the digests of its first block, of all of it, and of each way in which it fails. */
export interface TestEntry extends Entry {
  readonly test: string;
  readonly content: string;
  /** Separated by spaces. Version 1 has none. */
  readonly failures?: string;
}

/** A test, an error with the digest of what the page says there, or an error as version 1 wrote it. */
export type KnownEntry =
  TestEntry | (Entry & { readonly code: string; readonly content: string }) | (Entry & { readonly error: string });

/** A file of version 2 may hold entries of version 1, for pages that no run has checked since. */
const VERSIONS = ["1", "2"];
const HEADER = "# Failures that do not fail the gate. docs-test check --update-known-failures rewrites this file.";

/** `name` is how messages refer to the file. Throws a UsageError. */
export function readKnownFailures(file: string, name: string): KnownEntry[] {
  const tree = readYamlFile(file, name);
  if (!tree) return [];
  const yaml = new YamlReader(tree.text);
  try {
    const stated = yaml.entries(tree.root, "a known-failures file").find(({ key }) => key === "version")?.value;
    const version = yaml.text(
      yaml.required(stated, tree.root, 'a known-failures file starts with "version: 2".'),
      "version",
    );
    if (!VERSIONS.includes(version))
      throw yaml.problem(
        stated ?? tree.root,
        `this release reads versions ${VERSIONS.join(" and ")}, not ${version}. Upgrade docs-test.`,
      );
    const { failures } = yaml.fields(tree.root, "a known-failures file", ["version", "failures"]);
    return yaml.items(failures).map((node) => {
      const fields = yaml.fields(node, "an entry", ["page", "about", "test", "content", "failures", "code", "error"]);
      const field = (key: keyof typeof fields): string =>
        yaml.text(yaml.required(fields[key], node, `this entry has no "${key}".`), key);
      const shared = { page: field("page"), about: fields.about ? field("about") : "" };
      if (fields.error) return { ...shared, error: field("error") };
      if (fields.code) return { ...shared, code: field("code"), content: field("content") };
      const test = { ...shared, test: field("test"), content: field("content") };
      return fields.failures ? { ...test, failures: field("failures") } : test;
    });
  } catch (error) {
    throw error instanceof ProblemError ? new UsageError(`${name}:${error.at.line}: ${error.message}`) : error;
  }
}

/** The pages whose entries are not as in the text `before`. Undefined if that cannot be told line by line. */
export function pagesWithChangedEntries(file: string, name: string, before = ""): string[] | undefined {
  const [old, now] = [before, collecting([], () => readFile(file, name).text) ?? ""].map(
    (text) => new Set(text.split(/\r?\n/).filter((line) => !/^(#|version:|failures:|\s*$)/.test(line))),
  ) as [Set<string>, Set<string>];
  const changed = [...old, ...now].filter((line) => old.has(line) !== now.has(line));
  const pages = changed.flatMap((line) => /^ *- \{ page: "([^"\\]*)"/.exec(line)?.[1] ?? []);
  return pages.length === changed.length ? pages : undefined;
}

/** One entry to a line, sorted, so that branches which change different entries merge. */
export async function writeKnownFailures(file: string, entries: readonly KnownEntry[]): Promise<void> {
  const lines = entries.map(({ page, about, ...identity }) => {
    const pairs = Object.entries({ page, about, ...identity }).map(
      ([key, value]) => `${key}: ${JSON.stringify(value)}`,
    );
    return `  - { ${pairs.join(", ")} }`;
  });
  const text = [HEADER, `version: ${VERSIONS.at(-1)}`, "failures:", ...lines.sort(compareText), ""].join("\n");
  const { default: writeFileAtomic } = await import("write-file-atomic");
  try {
    const crlf = fs.existsSync(file) && fs.readFileSync(file).includes("\r\n");
    await writeFileAtomic(file, crlf ? text.replaceAll("\n", "\r\n") : text);
  } catch (error) {
    throw new UsageError(`cannot write ${file}: ${messageOf(error)}`);
  }
}
