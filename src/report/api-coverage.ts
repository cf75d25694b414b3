import type { PageLine } from "../text/problem.js";

/** How well the examples cover one API of the server. */
export interface ApiCoverage {
  readonly name: string;
  /** As `GET /{index}/_search`. */
  readonly routes: readonly string[];
  /** The tests that call it, skipped ones too. */
  readonly examples: number;
  /** How many of those passed. Absent if there was no run to tell. */
  readonly passed?: number;
}

export interface Coverage {
  readonly version: 1;
  /** By name. */
  readonly apis: readonly ApiCoverage[];
  /** The requests of examples that call none of them. */
  readonly unmatched: readonly (PageLine & { readonly request: string })[];
  readonly summary: { readonly apis: number; readonly withExample: number; readonly withPassingExample?: number };
}

export function summarizeApis(apis: readonly ApiCoverage[]): Coverage["summary"] {
  const wasRun = apis.some(({ passed }) => passed !== undefined);
  return {
    apis: apis.length,
    withExample: apis.filter(({ examples }) => examples > 0).length,
    ...(wasRun && { withPassingExample: apis.filter(({ passed }) => passed).length }),
  };
}

export function apisLine(apis: readonly ApiCoverage[]): string {
  const { withExample, withPassingExample } = summarizeApis(apis);
  const have = (count: number): string => `${count} ${count === 1 ? "has" : "have"}`;
  const passing = withPassingExample === undefined ? "" : `, and ${have(withPassingExample)} one that passed`;
  return `Of ${apis.length} ${apis.length === 1 ? "API" : "APIs"}, ${have(withExample)} an example${passing}.`;
}

/** The APIs in groups, with the most work left first. */
export function apisByState(apis: readonly ApiCoverage[]): { heading: string; apis: ApiCoverage[] }[] {
  const headingOf = ({ examples, passed }: ApiCoverage): string =>
    examples === 0 ? "No example" : passed === 0 ? "No example that passed" : "Covered";
  return ["No example", "No example that passed", "Covered"]
    .map((heading) => ({ heading, apis: apis.filter((api) => headingOf(api) === heading) }))
    .filter((group) => group.apis.length > 0);
}

/** Adds up the counts of several parts of a run, each of which has counted its own tests. */
export function mergedApis(counts: readonly ApiCoverage[]): ApiCoverage[] {
  const merged = new Map<string, ApiCoverage>();
  for (const api of counts) {
    const { examples = 0, passed = 0 } = merged.get(api.name) ?? {};
    merged.set(api.name, { ...api, examples: examples + api.examples, passed: passed + (api.passed ?? 0) });
  }
  return [...merged.values()];
}
