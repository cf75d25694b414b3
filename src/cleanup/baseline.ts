import type { Identity } from "../api/identity.js";
import { entriesAt } from "../json/access.js";
import { parseValue } from "../json/parse-value.js";
import { toJson } from "../json/value.js";
import { type AdminClient, ApiError } from "./admin-client.js";
import type { Baseline, Inventory, Kind } from "./kind.js";
import { KINDS } from "./kinds.js";

/** How servers answer for a feature that is missing, switched off, unlicensed or closed to this user. */
const UNAVAILABLE = [400, 403, 405, 410, 500];

export async function takeBaseline(api: AdminClient, identity: Identity): Promise<Baseline> {
  const kinds = KINDS.filter((kind) => kind.existsOn?.(identity) ?? true);
  const found = await Promise.all(
    kinds.map(async (kind) => [kind.name, await inventoryOf(kind, api, identity)] as const),
  );
  return new Map(found.flatMap(([name, inventory]) => (inventory === undefined ? [] : [[name, inventory]])));
}

async function inventoryOf(kind: Kind, api: AdminClient, identity: Identity): Promise<Inventory | undefined> {
  try {
    return (await kind.read?.(api, identity)) ?? new Map();
  } catch (error) {
    if (kind.optional && error instanceof ApiError && UNAVAILABLE.includes(error.status)) return undefined;
    throw error;
  }
}

export function baselineToText(baseline: Baseline): string {
  return toJson(baseline);
}

export function baselineFromText(text: string): Baseline {
  return new Map(entriesAt(parseValue(text)).map(([kind, inventory]) => [kind, new Map(entriesAt(inventory))]));
}
