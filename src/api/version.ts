import type { ServerName } from "./product.js";

/** Inclusive. An absent end is open. */
export interface VersionRange {
  readonly from?: readonly number[];
  readonly to?: readonly number[];
}

export function versionNumbers(version: string): number[] {
  return version.split(/[.-]/, 3).map((part) => Number.parseInt(part, 10) || 0);
}

function compareVersions(a: readonly number[], b: readonly number[]): number {
  return [0, 1, 2].map((index) => (a[index] ?? 0) - (b[index] ?? 0)).find((difference) => difference !== 0) ?? 0;
}

/** OpenSearch forked from Elasticsearch 7.10 and counts from 1 again, so to it the majors 5 to 7 are all older. */
export function inRanges(version: string, ranges: readonly VersionRange[], isOpenSearch: boolean): boolean {
  const numbers = versionNumbers(version);
  const against = (bound: readonly number[]): number => {
    const inherited = isOpenSearch && [5, 6, 7].includes(bound[0] ?? 0) && (numbers[0] ?? 0) < 5;
    return inherited ? 1 : compareVersions(numbers, bound);
  };
  return ranges.some(({ from, to }) => (!from || against(from) >= 0) && (!to || against(to) <= 0));
}

/** A number that `least` leaves out counts as 0: 7.6.2 is at least "7.6". */
export function isAtLeast(version: string, least: string): boolean {
  return compareVersions(versionNumbers(version), versionNumbers(least)) >= 0;
}

/** Whether a server has what Elasticsearch got in `version`. OpenSearch branched off at 7.10.2. */
export function hasFeaturesOf(server: ServerName, version: string): boolean {
  return isAtLeast(server.product === "opensearch" ? "7.10.2" : server.version, version);
}

/** For what OpenSearch never got. */
export function isElasticsearchFrom(server: ServerName, version: string): boolean {
  return server.product === "elasticsearch" && isAtLeast(server.version, version);
}

/** Whether mappings have types that the server shows only when it is asked to. */
export function hasOptionalTypes({ product, version }: ServerName): boolean {
  return product === "opensearch" ? !isAtLeast(version, "2") : isAtLeast(version, "7") && !isAtLeast(version, "8");
}
