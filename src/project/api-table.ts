import fs from "node:fs";
import path from "node:path";
import type { ApiPath, ApiTable } from "../api/api-table.js";
import { UsageError } from "../errors.js";
import { JsonError } from "../json/json-scanner.js";
import { parseValue } from "../json/parse-value.js";
import { isList, isMap, member, toText, type Value } from "../json/value.js";
import { ProblemError } from "../text/problem.js";
import { readDocsFile } from "../text/read-file.js";
import { placeOfOffset } from "../text/source-file.js";
import { openApiTable } from "./openapi.js";

/** The build derives it from @elastic/request-converter's schema, which is too slow to load for each run. */
const BUILT_IN = new URL("../../dist/api-table.json", import.meta.url);

/** The built-in API names, with those of `spec` added or put in their place. Throws a UsageError. */
export function readApiTable(root: string, spec?: string): ApiTable {
  const builtIn: [string, ApiPath[]][] = JSON.parse(fs.readFileSync(BUILT_IN, "utf8"));
  return new Map([...builtIn, ...(spec === undefined ? [] : readApiSpec(root, spec))]);
}

/** `spec` is an OpenAPI file, or a folder of Elasticsearch's REST API spec files. Throws a UsageError. */
export function readApiSpec(root: string, spec: string): ApiTable {
  try {
    if (!fs.statSync(spec).isDirectory()) return openApiTable(readDocsFile(root, spec));
    const names = fs.readdirSync(spec, { recursive: true, encoding: "utf8" }).sort();
    const files = names.filter((file) => /\.json$/i.test(file) && !path.basename(file).startsWith("_"));
    return new Map(files.flatMap((name) => readSpec(root, path.join(spec, name))));
  } catch (error) {
    throw error instanceof ProblemError ? new UsageError(`${error.at.file}:${error.at.line}: ${error.message}`) : error;
  }
}

function readSpec(root: string, file: string): [string, ApiPath[]][] {
  const source = readDocsFile(root, file);
  try {
    const spec = parseValue(source.text);
    const apis = isMap(spec) ? Array.from(spec, ([name, api]): [string, ApiPath[]] => [name, pathsOf(api)]) : [];
    if (apis.length > 0 && apis.every(([, paths]) => paths.length > 0)) return apis;
    throw new ProblemError(
      placeOfOffset(source, 0),
      "invalid-api-spec",
      'an API spec is { "NAME": { "url": { "paths": [...] } } }, and this is not.',
    );
  } catch (error) {
    throw error instanceof JsonError
      ? new ProblemError(placeOfOffset(source, error.offset), "invalid-api-spec", `this is not JSON: ${error.message}`)
      : error;
  }
}

/** Before 7.4, paths were plain strings, and methods belonged to the whole API. */
function pathsOf(api: Value): ApiPath[] {
  const list = (value: Value | undefined): readonly Value[] => (isList(value) ? value : []);
  const entries = [...list(member(api, "url", "paths")), ...list(member(api, "url", "deprecated_paths"))];
  const current = (entry: Value): number => Number(member(entry, "deprecated") === undefined);
  return entries
    .sort((a, b) => current(b) - current(a))
    .map((entry) => ({
      path: toText(member(entry, "path") ?? entry),
      methods: list(member(entry, "methods") ?? member(api, "methods")).map(toText),
    }));
}
