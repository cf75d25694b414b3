import type { Identity } from "../api/identity.js";
import { entriesAt } from "../json/access.js";
import { parseValue } from "../json/parse-value.js";
import { toJson, type Value } from "../json/value.js";
import { type AdminClient, ApiError } from "./admin-client.js";
import type { Baseline, Cleanup, Inventory, Kind } from "./kind.js";
import { KINDS } from "./kinds.js";

/** How servers answer for a feature that is missing, switched off, unlicensed or closed to this user. */
const UNAVAILABLE = [400, 403, 405, 410, 500];

/** Under this name a baseline holds the kinds that the user may not list, though they may be there. */
export const FORBIDDEN = "forbidden";

export async function takeBaseline(
  api: AdminClient,
  identity: Identity,
  { shared }: Pick<Cleanup, "shared">,
): Promise<Baseline> {
  const kinds = KINDS.filter((kind) => (kind.existsOn?.(identity) ?? true) && !(shared && kind.ownOnly));
  const forbidden = new Map<string, Value>();
  const baseline = new Map<string, Inventory>([[FORBIDDEN, forbidden]]);
  const read = async (kind: Kind): Promise<void> => {
    try {
      baseline.set(kind.name, (await kind.read?.(api, identity)) ?? new Map());
    } catch (error) {
      if (!(kind.optional && error instanceof ApiError && UNAVAILABLE.includes(error.status))) throw error;
      if (error.status === 403) forbidden.set(kind.name, true);
    }
  };
  await Promise.all(kinds.map(read));
  return baseline;
}

export function baselineToText(baseline: Baseline): string {
  return toJson(baseline);
}

export function baselineFromText(text: string): Baseline {
  return new Map(entriesAt(parseValue(text)).map(([kind, inventory]) => [kind, new Map(entriesAt(inventory))]));
}
