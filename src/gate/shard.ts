import type { Config } from "../config/config.js";
import { UsageError } from "../errors.js";
import { stepsOf, type Test } from "../plan/test.js";
import type { Selected } from "../project/selection.js";
import type { Shard } from "../report/report.js";
import { costAlone } from "../schedule/batches.js";
import { digest } from "../text/digest.js";
import { groupBy } from "../text/group-by.js";

export type ShardChoice = Pick<Shard, "index" | "total">;

export function parseShard(text: string): ShardChoice {
  const [, index, total] = (/^(\d{1,4})\/(\d{1,4})$/.exec(text) ?? []).map(Number);
  if (!index || !total || index > total)
    throw new UsageError(`--shard takes I/N with I from 1 to N, such as 2/3, not "${text}".`);
  return { index, total };
}

/** The tests of one shard. The longest go first, each to the shard that has least so far. A page run in order stays whole. */
export function testsOfShard(tests: readonly Test[], { index, total }: ShardChoice): Set<Test> {
  const runs = ({ skip, conditions }: Test): boolean =>
    skip === undefined && !conditions.some(({ fact }) => fact.kind === "xpack");
  const chosen = new Set<Test>();
  // Whether a test is skipped may depend on the cluster, so those that may be are dealt out evenly among themselves.
  for (const kind of groupBy(
    groupBy(tests, (test) => (test.inOrder ? test.page : `${test.page}\n${test.name}`)),
    (unit) => String(unit.some(runs)),
  )) {
    const loads = Array<number>(total).fill(0);
    const units = kind.map((unit) => ({ unit, cost: unit.reduce((sum, test) => sum + 1 + costAlone(test), 0) }));
    for (const { unit, cost } of units.sort((a, b) => b.cost - a.cost)) {
      const lightest = loads.indexOf(Math.min(...loads));
      loads[lightest] = (loads[lightest] ?? 0) + cost;
      if (lightest === index - 1) for (const test of unit) chosen.add(test);
    }
  }
  return chosen;
}

/** The same on every machine that has the same docs, configuration and selection. */
export function runDigest(selected: readonly Selected[], config: Config): string {
  const tests = selected.flatMap((page) => page.tests);
  const sources = new Set([
    ...selected.map(({ page }) => page.source),
    ...tests.flatMap(stepsOf).map(({ at }) => at.source),
  ]);
  const { infer, isolation, match, strict, volatile, substitutions, attributes, lint, cluster, service, attach } =
    config;
  // Each shard may well have a cluster at an address of its own.
  const origin =
    cluster.origin.kind === "image" ? cluster.origin.image : "server" in cluster.origin && cluster.origin.server;
  return digest(
    JSON.stringify([
      [infer, isolation, match, strict, volatile, substitutions, attributes, lint, attach],
      [origin, cluster.distribution, cluster.nodes, cluster.settings, cluster.systemProperties, cluster.plugins.length],
      tests.map(({ page, name, digests }) => [page, name, digests.whole]),
      Array.from(sources, ({ name, text }) => `${name} ${digest(text)}`).sort(),
      ...(service ? [service.origin.kind === "url" ? service.origin.writes : [service.origin, service.env]] : []),
    ]),
  );
}
