import type { ApiTable } from "./api-table.js";

interface Template {
  readonly name: string;
  readonly methods: readonly string[];
  /** A segment with a `{placeholder}` is the text before it and the text after the last one. */
  readonly segments: readonly (string | readonly [before: string, after: string])[];
}

/**
 * Gives the name of the API that a request calls. Of several that fit, a path that is spelled out further to the left
 * wins. In a search cluster a name never starts with `_`; in a service the last placeholder may hold slashes.
 */
export function apiFinder(
  table: ApiTable,
  isSearch: boolean,
): (method: string, path: readonly string[]) => string | undefined {
  const templates = [...table]
    .flatMap(([name, paths]) =>
      paths.map(({ path, methods }): Template => ({ name, methods, segments: segmentsOf(path) })),
    )
    .sort((a, b) => vagueness(a).localeCompare(vagueness(b), "en"));
  return (method, written) => {
    const path = written.filter((segment) => segment !== "");
    const fits = ({ methods, segments }: Template): boolean =>
      methods.includes(method) &&
      segments.every((segment, index) => {
        const text = path[index] ?? "";
        if (typeof segment === "string") return segment === text;
        const isApiWord = isSearch && index === 0 && /^_(?!all\b)/.test(text);
        return text !== "" && !isApiWord && text.startsWith(segment[0]) && text.endsWith(segment[1]);
      });
    const exact = templates.find((template) => template.segments.length === path.length && fits(template));
    if (exact || isSearch) return exact?.name;
    const open = templates.filter((template) => typeof template.segments.at(-1) === "object" && fits(template));
    return open.sort((a, b) => b.segments.length - a.segments.length)[0]?.name;
  };
}

function segmentsOf(path: string): Template["segments"] {
  return path
    .split("/")
    .filter((segment) => segment !== "")
    .map((segment) =>
      segment.includes("{")
        ? [segment.slice(0, segment.indexOf("{")), segment.slice(segment.lastIndexOf("}") + 1)]
        : segment,
    );
}

function vagueness({ segments }: Template): string {
  return segments.map((segment) => (typeof segment === "string" ? 0 : segment.join("") === "" ? 2 : 1)).join("");
}

/** The built-in table is Elasticsearch's. OpenSearch shares the groups of APIs that it was forked with. */
export function isPublicApiOf(product: string | undefined, name: string): boolean {
  if (product !== "opensearch") return !name.startsWith("_");
  return /^(?:(?:cat|cluster|dangling_indices|indices|ingest|nodes|snapshot|tasks)\.(?!ml_|transforms)\w+|\w+)$/.test(
    name,
  );
}
