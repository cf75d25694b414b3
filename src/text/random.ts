import { createHash } from "node:crypto";

/** Whole numbers below a bound. The same seed gives the same ones on every machine. */
export type Random = (bound: number) => number;

export function seeded(seed: string | number): Random {
  let block = createHash("sha512").update(String(seed)).digest();
  let used = 0;
  return (bound) => {
    if (used === block.length) [block, used] = [createHash("sha512").update(block).digest(), 0];
    used += 4;
    return block.readUInt32BE(used - 4) % bound;
  };
}

export function shuffled<T>(items: readonly T[], random: Random): T[] {
  return items
    .map((item) => ({ item, key: random(2 ** 32) }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}
