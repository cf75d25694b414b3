import type { ApiPath, ApiTable } from "../api/api-table.js";
import { JsonError } from "../json/json-scanner.js";
import { nodeValue } from "../json/node.js";
import { parseValue } from "../json/parse-value.js";
import { parseYaml } from "../json/parse-yaml.js";
import { isList, isMap, member, toText, type Value } from "../json/value.js";
import { MappedText } from "../text/mapped-text.js";
import { ProblemError } from "../text/problem.js";
import { placeOfOffset, type SourceFile } from "../text/source-file.js";

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch"];

/** The operations of an OpenAPI 3 or Swagger 2 file, by their ids or else as `GET /path`. Throws a ProblemError. */
export function openApiTable(source: SourceFile): ApiTable {
  const spec = specOf(source);
  const paths = member(spec, "paths");
  const invalid = (message: string): Error => new ProblemError(placeOfOffset(source, 0), "invalid-api-spec", message);
  if (!isMap(paths)) throw invalid('an OpenAPI file has "paths", and this one has none.');
  const base = basePathOf(spec);
  const table = new Map<string, ApiPath[]>();
  for (const [path, written] of [...paths].filter(([key]) => key.startsWith("/"))) {
    const reference = member(written, "$ref");
    const item = reference === undefined ? written : referredTo(spec, toText(reference));
    if (item === undefined)
      throw invalid(
        `${path} refers to ${toText(reference ?? "")}, which is not in this file. Bundle the files into one.`,
      );
    for (const method of METHODS.filter((name) => isMap(member(item, name)))) {
      const route = { path: base + path, methods: [method.toUpperCase()] };
      // OpenSearch has an operation for each path of an API, and says in this way which belong together.
      const id = member(item, method, "x-operation-group") ?? member(item, method, "operationId");
      const name = typeof id === "string" ? id : `${method.toUpperCase()} ${route.path}`;
      table.set(name, [...(table.get(name) ?? []), route]);
    }
  }
  return table;
}

function specOf(source: SourceFile): Value | undefined {
  if (!/\.json$/i.test(source.name)) return parseYaml(MappedText.of(source)).map(({ root }) => nodeValue(root))[0];
  try {
    return parseValue(source.text);
  } catch (error) {
    throw error instanceof JsonError
      ? new ProblemError(placeOfOffset(source, error.offset), "invalid-api-spec", `this is not JSON: ${error.message}`)
      : error;
  }
}

function basePathOf(spec: Value | undefined): string {
  const servers = member(spec, "servers");
  const server = isList(servers) ? servers[0] : undefined;
  const url = toText(member(spec, "basePath") ?? member(server, "url") ?? "").replace(
    /\{([^{}]+)\}/g,
    (whole, name: string) => toText(member(server, "variables", name, "default") ?? whole),
  );
  return url.replace(/^(?:[^/]*\/\/)?[^/]*/, "").replace(/\/$/, "");
}

function referredTo(spec: Value | undefined, reference: string): Value | undefined {
  const keys = reference.split("/").slice(1);
  return reference.startsWith("#/")
    ? member(spec, ...keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~")))
    : undefined;
}
