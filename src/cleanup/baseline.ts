import { stringify } from "lossless-json";
import type { Identity } from "../api/identity.js";
import { type Api, ApiError, itemsAt, parseExactly } from "./admin-client.js";
import type { Baseline, Holdings, Kind } from "./kind.js";
import { KINDS } from "./kinds.js";

/** How servers answer for a feature that is missing, switched off, unlicensed or closed to this user. */
const UNAVAILABLE = [400, 403, 405, 410, 500];

export async function takeBaseline(api: Api, identity: Identity): Promise<Baseline> {
  const kinds = KINDS.filter((kind) => kind.existsOn?.(identity) ?? true);
  const found = await Promise.all(
    kinds.map(async (kind) => [kind.name, await holdingsOf(kind, api, identity)] as const),
  );
  return new Map(found.flatMap(([name, holdings]) => (holdings === undefined ? [] : [[name, holdings]])));
}

async function holdingsOf(kind: Kind, api: Api, identity: Identity): Promise<Holdings | undefined> {
  try {
    return (await kind.read?.(api, identity)) ?? new Map();
  } catch (error) {
    if (kind.optional && error instanceof ApiError && UNAVAILABLE.includes(error.status)) return undefined;
    throw error;
  }
}

export function baselineToText(baseline: Baseline): string {
  return stringify([...baseline].map(([kind, holdings]) => [kind, [...holdings]])) ?? "[]";
}

export function baselineFromText(text: string): Baseline {
  const pairs = (list: unknown): [string, unknown][] =>
    itemsAt(list).map((pair) => [String(itemsAt(pair)[0]), itemsAt(pair)[1]]);
  return new Map(pairs(parseExactly(text)).map(([kind, holdings]) => [kind, new Map(pairs(holdings))]));
}
