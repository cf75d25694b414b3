import type { Config } from "../config/config.js";
import { UsageError } from "../errors.js";
import { stepsOf, type Test } from "../plan/test.js";
import { detached } from "../project/outline.js";
import type { Selected } from "../project/selection.js";
import type { Shard } from "../report/report.js";
import { costAlone } from "../schedule/batches.js";
import { digest } from "../text/digest.js";
import { groupBy } from "../text/group-by.js";
import type { SourceFile } from "../text/source-file.js";

export type ShardChoice = Pick<Shard, "index" | "total">;

export function parseShard(text: string): ShardChoice {
  const [, index, total] = (/^(\d{1,4})\/(\d{1,4})$/.exec(text) ?? []).map(Number);
  if (!index || !total || index > total)
    throw new UsageError(`--shard takes I/N with I from 1 to N, such as 2/3, not "${text}".`);
  return { index, total };
}

/** Tests that go to one shard together: one test, or a page that runs in order. */
interface Unit {
  readonly key: string;
  readonly cost: number;
  readonly runs: boolean;
}

function keyOf({ inOrder, page, name }: Test): string {
  return inOrder ? page : `${page}\n${name}`;
}

/** Deals the tests of a selection out to shards. It keeps no page, so they can be added a few at a time. */
export class Dealer {
  private readonly units: Unit[] = [];
  private readonly pages: string[] = [];

  add(selected: readonly Selected[]): void {
    const runs = ({ skip, conditions }: Test): boolean =>
      skip === undefined && !conditions.some(({ fact }) => fact.kind === "xpack");
    const digests = new Map<SourceFile, string>();
    for (const { page, tests } of selected) {
      for (const unit of groupBy(tests, keyOf)) {
        const cost = unit.reduce((sum, test) => sum + 1 + costAlone(test), 0);
        this.units.push({ key: detached(keyOf(unit[0])), cost, runs: unit.some(runs) });
      }
      const sources = new Set([page.source, ...tests.flatMap(stepsOf).map(({ at }) => at.source)]);
      for (const source of sources)
        if (!digests.has(source)) digests.set(source, `${source.name} ${digest(source.text)}`);
      const own = tests.map((test) => [test.name, test.digests.whole]);
      this.pages.push(digest(JSON.stringify([own, Array.from(sources, (source) => digests.get(source))])));
    }
  }

  /** The longest go first, each to the shard that has least so far. */
  share({ index, total }: ShardChoice, config: Config): { shard: Shard; has: (test: Test) => boolean } {
    const chosen = new Set<string>();
    // Whether a test is skipped may depend on the cluster, so those that may be are dealt out evenly among themselves.
    for (const units of groupBy(this.units, ({ runs }) => String(runs))) {
      const loads = Array<number>(total).fill(0);
      for (const { key, cost } of units.sort((a, b) => b.cost - a.cost)) {
        const lightest = loads.indexOf(Math.min(...loads));
        loads[lightest] = (loads[lightest] ?? 0) + cost;
        if (lightest === index - 1) chosen.add(key);
      }
    }
    return { shard: { index, total, run: runDigest(this.pages, config) }, has: (test) => chosen.has(keyOf(test)) };
  }
}

/** The same on every machine that has the same docs, configuration and selection. */
function runDigest(pages: readonly string[], config: Config): string {
  const { infer, isolation, match, strict, volatile, substitutions, attributes, lint, cluster, service, attach } =
    config;
  // Each shard may well have a cluster at an address of its own.
  const origin =
    cluster.origin.kind === "image" ? cluster.origin.image : "server" in cluster.origin && cluster.origin.server;
  return digest(
    JSON.stringify([
      [infer, isolation, match, strict, volatile, substitutions, attributes, lint, attach],
      [origin, cluster.distribution, cluster.nodes, cluster.settings, cluster.systemProperties, cluster.plugins.length],
      pages,
      ...(service ? [service.origin.kind === "url" ? service.origin.writes : [service.origin, service.env]] : []),
    ]),
  );
}
